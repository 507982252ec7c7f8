import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { enclosing } from '../core/model/physical/placement.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { BYTE_RAM } from '../testing/rams.ts';
import { withNinthTap } from '../testing/system-papers.ts';
import { expect, moduleIn, test } from './app.ts';
import { constrain } from './constraints.ts';

test('an edited source is synthesised onto the floorplan, whose locks stay', async ({ app }) => {
  const page = await app.startOnExample();
  const before = await app.report();
  await app.click(moduleIn(before, 'mul0'));
  await page.keyboard.press('l');
  await expect(page.getByRole('checkbox', { name: 'Locked' })).toBeChecked();
  const text = readFileSync(join(RESOURCES, 'examples', 'fir.c'), 'utf8');
  await page.getByRole('textbox', { name: 'Source' }).click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(withNinthTap(text));
  await page.getByRole('button', { name: 'Synthesise again' }).click();
  await expect(page.getByRole('status').getByText(/modules stay in place/)).toBeVisible();
  await page.getByRole('tab', { name: 'System' }).click();
  await expect(page.getByRole('region', { name: 'Kept and added' })).toContainText('added');
  const after = await app.report();
  const { xUm, yUm } = moduleIn(before, 'mul0');
  expect(moduleIn(after, 'mul0')).toMatchObject({ xUm, yUm, locked: true });
  expect(after.steps).toBe(before.steps + 1);

  await app.run('Synthesise Afresh');
  await page.getByRole('dialog').getByRole('button', { name: 'Synthesise Afresh' }).click();
  await expect(page.getByRole('region', { name: 'Kept and added' })).toBeHidden();
});

test('a clocked RAM is a memory on the floorplan, and is saved', async ({ app }) => {
  writeFileSync(app.path('bytes.vhd'), BYTE_RAM);
  await app.start(app.path('bytes.vhd'));
  await app.page.getByRole('button', { name: 'Synthesise bytes.vhd' }).click();
  await expect(app.figure('Clock')).toBeVisible({ timeout: 60_000 });
  await app.idle();
  await app.saveAs('bytes.planform');
  const page = await app.start(app.path('bytes.planform'));
  await page.getByRole('tab', { name: 'System' }).click();
  await expect(page.getByText('RAM of 1024 × 16 bits, two-port')).toBeVisible();
  await app.click(moduleIn(await app.report(), 'ram_store'));
  await expect(page.getByRole('heading', { name: 'ram_store' })).toBeVisible();
});

test('a module is dragged as one block, and opens to show its inside', async ({ app }) => {
  const page = await app.openExample('Lattice in modules', 'lattice.c');
  await page.getByRole('tab', { name: 'System' }).click();
  await expect(page.getByRole('region', { name: 'Operating point' })).toContainText(
    'of a nominal 5 V',
  );
  const before = await app.report();
  const [{ id, members }] = before.submodules;
  const outline = enclosing(members.map((member) => moduleIn(before, member)));
  // It is dragged toward the edge of the die that is furthest from it.
  const [{ axis, byUm }] = [
    ['xUm', 'widthUm'],
    ['yUm', 'heightUm'],
  ]
    .flatMap(([own, size]) => [
      { axis: own, byUm: -outline[own] },
      { axis: own, byUm: before.die[size] - outline[size] - outline[own] },
    ])
    .sort((a, b) => Math.abs(b.byUm) - Math.abs(a.byUm));
  await app.grab(outline, { ...outline, [axis]: outline[axis] + 0.8 * byUm });
  await page.mouse.up();
  await expect(page.getByRole('heading', { name: `${members.length} modules` })).toBeVisible();
  const after = await app.report();
  const shifts = members.map((member) =>
    (moduleIn(after, member)[axis] - moduleIn(before, member)[axis]).toFixed(2),
  );
  expect(new Set(shifts).size).toBe(1);
  expect(Math.sign(Number(shifts[0]))).toBe(Math.sign(byUm));

  await page
    .getByRole('region', { name: `Module ${id}` })
    .getByRole('button', { name: 'Open' })
    .click();
  await app.click({ xUm: -200, yUm: -200 });
  await app.click(moduleIn(after, members[0]));
  await expect(page.getByRole('heading', { name: members[0] })).toBeVisible();
});

test('a design in modules is rescheduled and built onto, and keeps its modules', async ({
  app,
}) => {
  await app.openExample('Lattice in modules', 'lattice.c');
  const names = ({ submodules }) => submodules.map(({ id }) => id).sort();
  const before = await app.report();
  await app.run('Reschedule for This Floorplan');
  expect(names(await app.report())).toEqual(names(before));
  await app.run('Synthesise onto This Design');
  await expect
    .poll(async () => (await app.report()).reuse?.kept)
    .toContain(before.submodules[0].members[0]);
  expect(names(await app.report())).toEqual(names(before));
});

test('memories are chosen from their curve, and channels show their verdicts', async ({ app }) => {
  const page = await app.openExample('Smoothing', 'smooth.c');
  await page.getByRole('tab', { name: 'Explore' }).click();
  await page.getByRole('tab', { name: 'Memories' }).click();
  await page.getByRole('button', { name: 'Build: raw+once+twice=single-port' }).click();
  await page.getByRole('tab', { name: 'System' }).click();
  await expect(page.getByRole('region', { name: 'Memories' })).toContainText('raw+once+twice');
  await app.saveAs('smooth.planform');

  await app.run('Three processes');
  await expect(page.getByRole('region', { name: 'Channels' })).toContainText(
    /raw_ready, source → trim.*synchronises.*add0\s+is shared by/s,
  );
});

test('a latency cycle shows its gaps, and is verified run by run', async ({ app }) => {
  const page = await app.startOnExample();
  await constrain(page, { Units: '', Interval: '7', Samples: '2', 'Self-loops': 'Fewest' });
  await expect(page.getByRole('textbox', { name: 'Self-loops' })).toHaveValue('fewest');
  await app.run('Synthesise Afresh');
  await page.getByRole('tab', { name: 'Cycles' }).click();
  await expect(page.getByRole('region', { name: 'Pipeline' })).toContainText('3, 4');
  await page.keyboard.press('v');
  await expect(page.getByText(/agree/).first()).toBeVisible();
});
