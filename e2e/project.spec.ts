import { copyFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RESOURCES } from '../main/service/paths.ts';
import { tool } from '../testing/judges.ts';
import { expect, test } from './app.ts';
import { constraint } from './constraints.ts';

test('opens the FIR, synthesises, exports, saves, restarts and finds the same design', async ({
  app,
}) => {
  copyFileSync(join(RESOURCES, 'examples', 'fir.c'), app.path('my filter.c'));
  let page = await app.startOnExample();
  await app.open(app.path('my filter.c'));
  await expect(page.getByText('No floorplan yet')).toBeVisible();
  await expect(page.getByText('23 operations')).toBeVisible();
  await page.getByLabel('Units').fill('add-select=2, mul=1');
  await page.getByRole('textbox', { name: 'Steps' }).fill('10');
  await page.getByRole('button', { name: 'Synthesise', exact: true }).click();
  await expect(app.figure('Steps')).toHaveText('10');
  await expect(page).toHaveTitle('• my filter.c – Planform');
  const shown = await app.shown();
  expect(shown.cells).toHaveLength(23);

  await app.exportTo('out', 'SVG', 'PNG', 'CSV', 'HTML');
  expect(readdirSync(app.path('out'))).toHaveLength(10);
  tool(app.path('out'), 'iverilog', '-o', 'bench', 'fir.v', 'fir_tb.v');
  expect(tool(app.path('out'), 'vvp', 'bench')).toContain('PASS');

  await app.saveAs('fir.planform');
  await expect(page).toHaveTitle('fir.planform – Planform');
  page = await app.startOnExample();
  await app.run('Open Recent fir.planform');
  await expect(page).toHaveTitle('fir.planform – Planform');
  expect(await app.shown()).toEqual(shown);
  await expect(page.getByLabel('Units')).toHaveValue('add-select=2, mul=1');

  const fromCommandLine = app.cli(
    'synth',
    'my filter.c',
    '--units',
    'add-select=2,mul=1',
    '--steps',
    '10',
    '--json',
  );
  expect(app.cli('report', 'fir.planform', '--json')).toBe(fromCommandLine);
});

test('shows errors where they are, and limits that work', async ({ app }) => {
  writeFileSync(app.path('f.c'), 'int f(int a) {\n  float b = a;\n  return b;\n}\n');
  const page = await app.start('f.c');
  await expect(page.getByRole('alert')).toHaveText(
    /f\.c:2:3\s+floating point is not supported; use scaled integers/,
  );
  await expect(page.locator('.cm-lintRange-error')).toHaveText('float');

  await page
    .getByRole('textbox', { name: 'Source' })
    .fill('int f(int a, int b) { return a * b * a; }');
  await expect(page.getByText('2 operations')).toBeVisible();
  await page.getByLabel('Units').fill('mull=1');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toContainText("'mull' is unknown; choose from add,");
  await page.getByLabel('Units').fill('mul=1');
  await page.getByRole('textbox', { name: 'Steps' }).fill('1');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('alert')).toHaveText(
    /2 operations on 1 mul unit need at least 2 steps; it works with “Steps” at 2/,
  );
});

test('stays usable during a job, which can be cancelled', async ({ app }) => {
  const page = await app.startOnExample();
  const shown = await app.shown();
  await (await constraint(page, 'Effort')).fill('1000');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByText('Improving…')).toBeVisible();
  await page.getByRole('button', { name: /^term_3, step/ }).click();
  await expect(page.getByRole('heading', { name: 'Operation term #3' })).toBeVisible();
  await app.saveAs('meanwhile.planform');
  await expect(page.getByRole('progressbar')).toBeVisible();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await app.idle();
  expect(await app.shown()).toEqual(shown);

  await (await constraint(page, 'Effort')).fill('0');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByText(/out of date/)).toBeHidden();
});

test('flags a stale design, asks before losing work, and recovers it after a crash', async ({
  app,
}) => {
  let page = await app.startOnExample();
  const shown = await app.shown();
  await page.getByRole('textbox', { name: 'Source' }).click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type('// my note');
  await expect(page.getByText('This design is out of date: the source changed.')).toBeVisible();

  await app.run('New C Function');
  await page
    .getByRole('dialog', { name: 'Save the changes to fir.c?' })
    .getByRole('button', { name: 'Cancel' })
    .click();
  await expect.poll(() => app.recoveryCopies().join()).toContain('// my note');

  page = await app.start();
  await page.getByRole('button', { name: 'Recover' }).click();
  await expect(page.getByText(/out of date/)).toBeVisible();
  expect(await app.shown()).toEqual(shown);
  await page.getByRole('textbox', { name: 'Source' }).click();
  await page.keyboard.press('ControlOrMeta+End');
  await expect(page.getByRole('textbox', { name: 'Source' })).toContainText('// my note');

  await app.run('New C Function');
  await page.getByRole('button', { name: 'Don’t Save' }).click();
  await expect(page).toHaveTitle('untitled.c – Planform');
  await expect.poll(() => app.recoveryCopies().length).toBe(0);
});

test('remembers the theme and the layers', async ({ app }) => {
  let page = await app.startOnExample();
  const theme = await page.locator('html').getAttribute('data-theme');
  await app.run('Dark Theme');
  await app.run('Cluster tree');
  await expect
    .poll(() => readFileSync(app.path('.home/preferences.json'), 'utf8'))
    .toContain('clusters');
  page = await app.startOnExample();
  await expect(page.locator('html')).not.toHaveAttribute('data-theme', theme);
  await page.getByRole('button', { name: 'Layers and Snapping' }).click();
  await expect(page.getByRole('menuitemcheckbox', { name: 'Cluster tree' })).toBeChecked();
});
