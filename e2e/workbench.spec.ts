import { join } from 'node:path';
import { centreOf } from '../core/model/physical/placement.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { tool } from '../testing/judges.ts';
import { FrameLog, pixelOf } from '../testing/window.ts';
import { expect, moduleIn, test } from './app.ts';

const place = ({ xUm, yUm, widthUm, heightUm }) => ({ xUm, yUm, widthUm, heightUm });

/** The FIR in an old technology, where a long wire costs nanoseconds. */
async function startOnSlowWires(app) {
  const flags = ['--library', 'cmos-1200nm', '--units', 'add=2,mul=1', '--project', 'fir.planform'];
  app.cli('synth', join(RESOURCES, 'examples', 'fir.c'), ...flags);
  const page = await app.start('fir.planform');
  await expect(app.figure('Steps')).toHaveText('10');
  return page;
}

/** Does something with Alt held, so that a drag insists on its exact place. */
async function insisting(page, action) {
  await page.keyboard.down('Alt');
  await action();
  await page.keyboard.up('Alt');
}

test('drags, undoes, locks, re-places, reschedules, commits, compares, saves and restarts', async ({
  app,
}) => {
  let page = await startOnSlowWires(app);
  await app.commit('as synthesised');
  const start = await app.report();
  const startShown = await app.shown();
  const multiplier = moduleIn(start, 'mul0');
  const away = { xUm: start.die.widthUm + multiplier.widthUm * 1.2, yUm: centreOf(multiplier).yUm };
  await app.run('Zoom Out');

  await insisting(page, async () => {
    await app.grab(multiplier, away);
    await expect.poll(() => app.clockNs()).toBeGreaterThan(start.clockNs + 1);
    await expect(app.figure('Slack')).toHaveText(/^−/);
    await expect(app.figure('Wire length change')).toHaveText(/^\+/);
  });
  await page.keyboard.press('Escape');
  await page.mouse.up();
  expect(await app.shown()).toEqual(startShown);

  await insisting(page, () => app.grab(multiplier, away).then(() => page.mouse.up()));
  await expect(page.getByText(/The die grew/)).toBeVisible();
  const dragged = await app.shown();
  await page.keyboard.press('ControlOrMeta+z');
  await expect.poll(() => app.shown()).toEqual(startShown);
  await page.keyboard.press('ControlOrMeta+Shift+z');
  await expect.poll(() => app.shown()).toEqual(dragged);

  await page.keyboard.press('l');
  await expect(page.getByRole('checkbox', { name: 'Locked' })).toBeChecked();
  const far = await app.report();
  await page.getByRole('button', { name: 'Re-place' }).click();
  await expect.poll(() => app.clockNs()).toBeLessThan(far.clockNs - 1);
  const replaced = await app.report();
  expect(place(moduleIn(replaced, 'mul0'))).toEqual(place(moduleIn(far, 'mul0')));
  expect(replaced.operations).toEqual(start.operations);

  await page.getByRole('button', { name: 'Reschedule' }).click();
  await expect(
    page.getByText(/No better schedule/).or(page.getByRole('button', { name: 'Undo Reschedule' })),
  ).toBeVisible();
  const rescheduled = await app.report();
  for (const id of ['mul0', 'ctrl'])
    expect(place(moduleIn(rescheduled, id))).toEqual(place(moduleIn(replaced, id)));

  await app.commit('multiplier <east>');
  await app.run('Compare');
  const comparison = page.getByRole('dialog', { name: 'Compare Designs' });
  await expect(comparison.getByRole('row', { name: /^Area/ })).toContainText('+');
  await expect(comparison.getByRole('list', { name: 'Differences' })).toContainText('mul0');
  await page.keyboard.press('Escape');

  const shown = await app.shown();
  await app.saveAs('work.planform');
  page = await app.start('work.planform');
  await expect(page).toHaveTitle('work.planform – Planform');
  expect(await app.shown()).toEqual(shown);
  expect(await app.report()).toEqual(rescheduled);
  await page.getByRole('tab', { name: 'Commits' }).click();
  await page
    .getByRole('listitem')
    .filter({ has: page.getByText('as synthesised', { exact: true }) })
    .getByRole('button', { name: 'Branch' })
    .click();
  await expect.poll(() => app.shown()).toEqual(startShown);
  expect(await app.report()).toEqual(start);
  await app.commit('sideline');
  await expect(page.getByText('from as synthesised')).toHaveCount(2);
});

test('moves an operation by hand, and the exported Verilog still simulates', async ({ app }) => {
  const page = await app.startOnExample();
  const start = await app.report();
  const { id, step, unit } = start.operations.find((operation) => operation.id === 'pair');
  const other = unit === 'add0' ? 'add1' : 'add0';
  const hold = async (name) => {
    await page.getByRole('button', { name }).hover();
    await page.mouse.down();
  };
  const over = async (targetUnit, targetStep) => {
    const column = await page
      .getByRole('button', { name: `Step ${targetStep}`, exact: true })
      .boundingBox();
    const row = await page.locator(`[data-unit=${targetUnit}]`).boundingBox();
    await page.mouse.move(column.x + column.width / 2, row.y + row.height / 2, { steps: 4 });
  };

  await hold(`${id}, step ${step} on ${unit}`);
  await over(unit, 9);
  await expect(page.getByTestId('legal cell').first()).toBeVisible();
  await page.mouse.up();
  await expect(page.getByRole('alert')).toContainText('term needs pair first');

  await hold(`${id}, step ${step} on ${unit}`);
  await over(other, step);
  await page.mouse.up();
  await expect(page.getByRole('button', { name: `${id}, step ${step} on ${other}` })).toBeVisible();
  await app.exportTo('out');
  tool(app.path('out'), 'iverilog', '-o', 'bench', 'fir.v', 'fir_tb.v');
  expect(tool(app.path('out'), 'vvp', 'bench')).toContain('PASS');
});

test('selects by box, search and cluster, and edits by keys, fields and handles', async ({
  app,
}) => {
  const page = await startOnSlowWires(app);
  const start = await app.report();
  const inspected = (name) =>
    expect(
      page.getByRole('complementary').getByRole('heading', { name, exact: true }),
    ).toBeVisible();
  const done = (label) =>
    expect(page.getByRole('button', { name: `Undo ${label}`, exact: true })).toBeVisible();

  await app.grab({ xUm: -300, yUm: -100 }, { xUm: start.die.widthUm, yUm: start.die.heightUm });
  await page.mouse.up();
  await inspected(`${start.modules.length} modules`);
  await page.keyboard.press('ControlOrMeta+f');
  await page.keyboard.type('register');
  await page.getByRole('option', { name: /^All \d+ matching/ }).click();
  await inspected(`${start.modules.filter(({ kind }) => kind === 'register').length} modules`);
  await app.click(moduleIn(start, 'mul0'));
  await page.keyboard.press('c');
  await expect(
    page.getByRole('region', { name: 'Inspector' }).getByRole('button', { name: 'mul0_a' }),
  ).toBeVisible();

  await page.keyboard.press('Escape');
  const corner = await pixelOf(page, { xUm: start.die.widthUm, yUm: start.die.heightUm });
  await page.mouse.move(corner.x + 9, corner.y - 9);
  await page.mouse.down();
  await page.mouse.move(corner.x + 150, corner.y - 9, { steps: 4 });
  await page.mouse.up();
  await done('Resize Die');
  const wider = await app.report();
  expect(wider.die.widthUm).toBeGreaterThan(start.die.widthUm * 1.2);

  await app.click(moduleIn(start, 'r0'));
  await page.getByLabel('x (µm)').fill(String(Math.round(start.die.widthUm + 200)));
  await page.keyboard.press('Enter');
  await done('Move');
  await page.getByRole('application').focus();
  for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
  await expect
    .poll(async () => Number(await page.getByLabel('x (µm)').inputValue()))
    .toBeGreaterThan(start.die.widthUm + 201);
  await page.getByLabel('Shape (µm)').selectOption({
    index: moduleIn(start, 'r0').widthUm > moduleIn(start, 'r0').heightUm ? 0 : 4,
  });
  await done('Reshape');
  const reshaped = moduleIn(await app.report(), 'r0');
  await page.keyboard.press('Escape');
  await app.click(reshaped);
  await page.keyboard.press('r');
  await done('Rotate');
  expect(moduleIn(await app.report(), 'r0').widthUm).toBe(reshaped.heightUm);

  const pin = wider.pins.find(({ xUm, yUm }) => xUm === 0 || yUm === 0);
  await app.grab(pin, { xUm: wider.die.widthUm + 50, yUm: wider.die.heightUm / 2 });
  await page.mouse.up();
  await done('Move Pin');
  const moved = await app.report();
  expect(moved.pins.find(({ port }) => port === pin.port).xUm).toBe(moved.die.widthUm);

  await app.click(moduleIn(moved, 'mul0'));
  await page.keyboard.press('l');
  await done('Lock');
  await insisting(page, async () => {
    await app.grab(moduleIn(moved, 'ctrl'), moduleIn(moved, 'mul0'));
    await page.mouse.up();
  });
  await expect(page.getByRole('alert')).toHaveText(/ctrl would overlap mul0, which is locked/);
});

test('all views share the selection and the cycle cursor', async ({ app }) => {
  const page = await app.startOnExample();
  const { operations, alternatives } = await app.report();
  const term = operations.find(({ id }) => id === 'term_4');
  await page.getByRole('tab', { name: 'Dataflow' }).click();
  await page.getByRole('button', { name: 'term_4', exact: true }).click();
  await expect(page.getByLabel('Cycle cursor')).toHaveText(`Step ${term.step} of 10`);
  await expect(page.locator('.cm-probed')).toHaveText('pair * h[tap]');
  await page.keyboard.press('3');
  await expect(page.getByRole('columnheader', { name: `Path in step ${term.step}` })).toBeVisible();
  await page.keyboard.press('1');
  await expect(page.getByRole('button', { name: 'mul0', exact: true })).toHaveAttribute(
    'aria-pressed',
    'true',
  );
  await page.getByRole('button', { name: 'Play Cycles' }).click();
  await expect(page.getByLabel('Cycle cursor')).toHaveText(`Step ${term.step + 2} of 10`);
  await page.keyboard.press('Escape');

  await page.keyboard.press('g');
  await expect(page.getByRole('group', { name: 'Replay' })).toContainText(
    /goes to step 1 on add\d/,
  );
  await page.keyboard.press('Escape');
  await page.keyboard.press('4');
  await page.getByRole('button', { name: 'Shape 3 : 1' }).click();
  await expect.poll(() => app.clockNs()).toBeCloseTo(alternatives.at(-1).clockNs, 1);
  expect((await app.report()).die).toEqual(alternatives.at(-1).die);
});

test('an idle window draws nothing, and a zoom keeps the point under the pointer', async ({
  app,
}) => {
  const page = await app.startOnExample();
  const frames = await FrameLog.of(page);
  const point = { xUm: 150, yUm: 120 };
  await app.point(point);
  expect(await frames.during(() => page.waitForTimeout(1000))).toEqual([]);
  const [before, origin] = [await pixelOf(page, point), await pixelOf(page, { xUm: 0, yUm: 0 })];
  expect((await frames.during(() => page.mouse.wheel(0, -300))).length).toBeGreaterThan(0);
  const after = await pixelOf(page, point);
  expect(Math.hypot(after.x - before.x, after.y - before.y)).toBeLessThan(1.5);
  expect((await pixelOf(page, { xUm: 0, yUm: 0 })).x).toBeLessThan(origin.x - 20);
});
