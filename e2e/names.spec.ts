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
  const table = page.getByRole('table', { name: 'Temperatures' });
  await expectText((name) => table.getByRole('button', { name, exact: true }), blocks);
});
