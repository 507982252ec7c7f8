import { writeFileSync } from 'node:fs';
import { expect, test } from './app.ts';

const IMAGE = '<img src=x onerror=alert(1)>';
const NAMES = ['</script>', '=1+1', 'a"; DROP', IMAGE, 'module'];

test('names that look like code stay text', async ({ app }) => {
  const nodes = NAMES.map((name) => `${JSON.stringify(name)} [label=add];`);
  writeFileSync(app.path(`${IMAGE}.dot`), `digraph { ${nodes.join(' ')} }`);
  // HotSpot's names end at a space.
  const blocks = NAMES.map((name) => name.replaceAll(' ', '/'));
  writeFileSync(
    app.path('chip.flp'),
    blocks.map((name, index) => `${name} 0.001 0.001 ${index / 1000} 0\n`).join(''),
  );
  writeFileSync(app.path('power.ptrace'), `${blocks.join('\t')}\n1\t2\t3\t4\t5\n`);
  const page = await app.start(`${IMAGE}.dot`);
  const expectText = async (roleOf, names) => {
    for (const name of names) await expect(roleOf(name)).toHaveText(name);
    await expect(page.locator('body script, img:not([alt=Planform])')).toHaveCount(0);
  };

  await expect(page).toHaveTitle(`${IMAGE}.dot – Planform`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(`${IMAGE}.dot`);
  await page.keyboard.press('ControlOrMeta+Enter');
  await expectText((name) => page.getByRole('button', { name: `${name}, step` }), NAMES);

  const commit = NAMES.join(' ');
  await app.commit(commit);
  await expectText((name) => page.getByTitle(name, { exact: true }), [commit]);

  await app.open(app.path('chip.flp'));
  await page.getByRole('button', { name: 'Don’t Save' }).click();
  await expect(page).toHaveTitle(/^chip\.flp/);
  await app.open(app.path('power.ptrace'));
  const table = page.getByRole('table', { name: 'Temperatures' });
  await expectText((name) => table.getByRole('button', { name, exact: true }), blocks);
});

test('operations are named from their source, and a selected unit marks its own', async ({
  app,
}) => {
  writeFileSync(
    app.path('dot.c'),
    'short dot(short a, short b, short c, short d) { return a * b + c * d; }',
  );
  app.cli('synth', 'dot.c', '--units', 'add=1,mul=1', '--steps', '3', '--project', 'dot.planform');
  const page = await app.start('dot.planform');
  const inspector = page.getByRole('region', { name: 'Inspector' });
  const products = [/^\s*(a\*b|c\*d)\s*$/, /^\s*(a\*b|c\*d)\s*$/];
  const expectNoIds = async () =>
    expect(await page.locator('body').innerText()).not.toMatch(/\bt\d+\b/);
  const row = (id) => page.locator('.line .name', { hasText: id });

  await row('r0').click();
  await expect(inspector).toContainText(/Holds\s*(a\*b|c\*d)/);
  await expectNoIds();

  await row('mul0').click();
  await expect(page.locator('.operation.marked')).toHaveText(products);
  await expect(page.locator('.operation:not(.marked)')).toHaveCSS('opacity', '0.3');
  await expect(inspector.getByRole('button', { name: '*' })).toHaveText(products);
  await expectNoIds();

  await page.getByRole('tab', { name: 'Dataflow' }).click();
  const graph = page.getByRole('group', { name: 'Dataflow graph' });
  await expect(graph.locator('[aria-pressed=true] .name')).toHaveText(products);

  await inspector.getByRole('button', { name: 'a*b' }).click();
  await expect(page.getByRole('heading', { name: 'Operation a*b' })).toBeVisible();
  await inspector.getByLabel('Step').fill('9');
  await page.keyboard.press('Enter');
  await expect(page.getByText(/^a\*b cannot go to step 9/i)).toBeVisible();
});
