import { readFileSync, readdirSync } from 'node:fs';
import { centreOf } from '../core/model/physical/placement.ts';
import { expect, moduleIn, test } from './app.ts';
import { constrain, constraint } from './constraints.ts';

test('a loop is verified on given inputs, and the cursor follows it through its states', async ({
  app,
}) => {
  let page = await app.openExample('Greatest common divisor', 'gcd.vhd');
  await page.getByRole('tab', { name: 'Verify' }).click();
  await page.getByLabel('Given inputs').fill('a=84, b=oops');
  await app.run('Verify');
  await expect(page.getByText(/1:9: 'oops' is not a whole number/)).toBeVisible();
  await page.getByLabel('Given inputs').fill('a=84, b=36\na=7, b=0');
  await page.getByRole('button', { name: 'Verify', exact: true }).click();
  await expect(page.getByText('The design agrees with the behaviour in 2 runs.')).toBeVisible();
  await expect(page.getByText(/Judge: GHDL .* judged 2 of 2 runs/)).toBeVisible();
  const first = page.getByRole('table', { name: 'Runs' }).getByRole('row').nth(1);
  await expect(first).toContainText('divisor=12');
  const cycles = Number(await first.getByRole('cell').nth(1).textContent());
  const values = page.getByRole('region', { name: 'Values at the cursor' });
  await page.keyboard.press('.');
  await expect(values).toContainText(`Cycle 2 of ${cycles}`);
  await expect(values.getByRole('row', { name: / x 84$/ })).toBeVisible();

  const report = await app.report();
  expect(cycles).toBeGreaterThan(report.steps);
  await page.getByRole('tab', { name: 'Control' }).click();
  const states = page.getByRole('group', { name: 'State diagram' }).getByRole('button');
  await expect(states).toHaveCount(report.controller.states);
  await states.last().click();
  await expect(page.getByLabel('Cycle cursor')).toHaveText(
    `Step ${report.steps} of ${report.steps}`,
  );
  await page.keyboard.press(',');
  await expect(states.last()).toHaveAttribute('aria-pressed', 'false');
  await expect(states.and(page.locator('[aria-pressed=true]'))).toHaveCount(1);

  await app.host.chooseFile(app.path('w.vcd'), () => app.run('Export Waveforms'));
  await expect(page.getByText(`Wrote ${app.path('w.vcd')}`)).toBeVisible();
  expect(readFileSync(app.path('w.vcd'), 'utf8')).toMatch(/\$var wire 16 \S+ divisor /);
  await app.saveAs('gcd.planform');
  page = await app.start(app.path('gcd.planform'));
  await expect(app.figure('Clock')).toBeVisible();
  await page.getByRole('tab', { name: 'Verify' }).click();
  await expect(page.getByLabel('Given inputs')).toHaveValue('a=84, b=36\na=7, b=0');
});

test('a memory is dragged with the heat on, and the loops show their cycles', async ({ app }) => {
  const page = await app.openExample('Histogram equaliser', 'histogram.c');
  const before = await app.report();
  await page.getByRole('tab', { name: 'Cycles' }).click();
  const loops = page.getByRole('table', { name: 'Cycles of paths and loops' });
  for (const { name, cycles } of before.loops)
    await expect(
      loops.getByRole('row', { name: new RegExp(`^${name} .* ${cycles}$`) }),
    ).toBeVisible();
  await page.keyboard.press('h');
  const ram = moduleIn(before, 'ram_counts');
  await app.grab(ram, { xUm: 1.4 * before.die.widthUm, yUm: centreOf(ram).yUm });
  await page.mouse.up();
  await expect(page.getByText(/The die grew/)).toBeVisible();
  const after = await app.report();
  expect(moduleIn(after, ram.id).xUm).toBeGreaterThan(before.die.widthUm);
  expect(after.wireLengthUm).toBeGreaterThan(before.wireLengthUm);
  expect(after.peakC).not.toBe(before.peakC);
  await app.run('Verify');
  await expect(page.getByText(/agrees with the behaviour in 100 runs/)).toBeVisible();
  await app.exportTo('out', 'Control');
  expect(readdirSync(app.path('out'))).toEqual(
    expect.arrayContaining(['histogram.kiss2', 'histogram.pla']),
  );
});

test('an interval makes a pipeline, whose reservation table has every operation', async ({
  app,
}) => {
  const page = await app.startOnExample();
  await constrain(page, { 'Clock (ns)': '6.5' });
  await (await constraint(page, 'Interval')).fill('8');
  await page.keyboard.press('ControlOrMeta+Enter');
  await page.getByRole('tab', { name: 'Cycles' }).click();
  const table = page.getByRole('table', { name: /^Reservation table/ });
  await expect(table).toBeVisible({ timeout: 60_000 });
  const { ii, steps, operations } = await app.report();
  expect([ii, steps > ii]).toEqual([8, true]);
  await expect(table.getByTitle(/, in stage \d/)).toHaveCount(operations.length);
  await table
    .getByTitle(/, in stage 2/)
    .last()
    .click();
  await expect(table.getByRole('columnheader').getByRole('button', { pressed: true })).toHaveText(
    /^\d, \d+$/,
  );
});

test('a clocked design shows its own states, and its controller is split from the window', async ({
  app,
}) => {
  const page = await app.openExample('Polynomial with an elastic wait', 'horner.vhd');
  await page.getByRole('tab', { name: 'Control' }).click();
  await expect(page.getByRole('button', { name: /^State / })).toHaveText([
    /idle/,
    /working/,
    /working\+1/,
    /holding/,
  ]);
  await constrain(page, { Timing: 'asked->answered=3', 'Controller blocks': '2' });
  await app.run('Synthesise');
  await expect(page.getByText('Elastic waits: working=3')).toBeVisible();
  await page.getByRole('button', { name: 'ctrl_1' }).click();
  const report = await app.report();
  expect(report.clocking).toMatchObject({ port: 'clk', waits: { working: 3 } });
  expect(moduleIn(report, 'ctrl_1').kind).toBe('controller');
});
