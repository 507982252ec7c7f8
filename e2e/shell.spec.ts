import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from './app.ts';
import { Driver } from './driver.ts';

const canvasBox = (page) => page.getByRole('application', { name: 'Floorplan' }).boundingBox();
const tabsOf = (page) => page.getByRole('region', { name: 'Lower views' }).getByRole('tab');
const sourceOf = (page) => page.evaluate(() => window.inside.doc.project.source.text);

/** Makes a field of the open design's analysis throw when it is read, until `window.isMended`. */
const spoil = (page, field) =>
  page.evaluate((name) => {
    const { physics } = window.inside.doc;
    const value = physics[name];
    window.isMended = false;
    Object.defineProperty(physics, name, {
      // Only a view that asks for it by name is to fail.
      enumerable: false,
      get() {
        if (!window.isMended) throw new Error('spoilt on purpose');
        return value;
      },
    });
  }, field);

test('a view or a dialog that throws is contained, and Save still works', async ({ app }) => {
  const { page } = await Driver.start(app, 'multiplexers');
  await spoil(page, 'alternatives');
  await page.keyboard.press('4');
  await expect(page.getByRole('alert')).toContainText('The Shapes view could not be shown');
  await app.commit('Despite the fault');
  await app.saveAs('kept.planform');
  expect(app.cli('log', 'kept.planform')).toContain('Despite the fault');
  await page.evaluate(() => (window.isMended = true));
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(page.getByRole('img', { name: /^Shape curve/ })).toBeVisible();
  await app.expectErrors(/spoilt on purpose/);

  await page.evaluate(() => void window.inside.dialogs.show('question', { title: 'No answers' }));
  await expect(page.getByRole('dialog')).toContainText('This dialog could not be shown');
  await page.keyboard.press('Escape');
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keys and Mouse' })).toContainText('Alt+drag');
  await page.keyboard.press('Escape');
  await app.saveAs('again.planform');
  await app.expectErrors(/TypeError/);

  await page.evaluate(() => void Promise.reject(new Error('nobody caught this')));
  await expect(page.getByRole('alert')).toContainText('internal error: nobody caught this');
  await app.expectErrors(/nobody caught this/);
});

test('undo never empties the window, nor garbles the source', async ({ app }) => {
  const text = 'int f(int a, int b) {\n  return a + b;\n}\n';
  writeFileSync(app.path('f.c'), text);
  const page = await app.start('f.c');
  const source = page.getByRole('textbox', { name: 'Source' });
  await source.press('ControlOrMeta+End');
  await page.keyboard.insertText('// a note');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(app.figure('Clock')).toBeVisible();

  // A key that the table does not know, as on a Cyrillic keyboard, is left to the browser's own undo.
  await page.evaluate(() =>
    addEventListener('keydown', (event) => event.stopPropagation(), { capture: true }),
  );
  await source.press('ControlOrMeta+z');
  await expect.poll(() => sourceOf(page)).toBe(text);
  await expect(page.getByRole('button', { name: 'Undo', exact: true })).toBeDisabled();
  await expect(page.getByText(/out of date/)).toBeVisible();
  await expect(app.figure('Clock')).toBeVisible();
});

test('the floorplan keeps its room', async ({ app }) => {
  const driver = await Driver.start(app, 'multiplexers');
  let { page } = driver;
  const usual = await canvasBox(page);
  expect(usual.height).toBeGreaterThan(400);

  await page.getByRole('textbox', { name: 'Source' }).press(' ');
  await expect(page.getByText(/out of date/)).toBeVisible();
  const long = `${'no such folder/'.repeat(60)}x.planform`;
  await page.evaluate(() => document.activeElement.blur());
  await app.host.chooseFile(app.path(long), () => app.run('Save As'));
  await page.getByRole('button', { name: 'Show all' }).waitFor();
  expect(await canvasBox(page)).toEqual(usual);
  await page.getByRole('button', { name: 'Show all' }).click();
  const notice = await page.getByRole('alert').locator('p').boundingBox();
  expect(notice.y).toBeGreaterThan(usual.y + usual.height);
  expect(notice.y + notice.height).toBeLessThanOrEqual(720);
  await page.getByRole('button', { name: 'Dismiss' }).click();

  for (const leave of [() => page.keyboard.press('1'), () => driver.run('open')]) {
    await page.keyboard.press('0');
    expect((await canvasBox(page)).height).toBeLessThan(usual.height);
    await leave();
    expect(await canvasBox(page)).toEqual(usual);
  }

  await page.keyboard.press('Shift+S');
  await page.keyboard.press('m');
  expect((await canvasBox(page)).width).toBeGreaterThan(1200);
  await expect
    .poll(() => JSON.parse(readFileSync(app.path('.home/preferences.json'), 'utf8')).switches)
    .toMatchObject({ source: false, maximised: true });
  page = await app.start(driver.file);
  await expect.poll(async () => (await canvasBox(page)).height).toBeGreaterThan(600);
  await page.keyboard.press('3');
  await expect(page.getByRole('tab', { name: 'Timing', selected: true })).toBeVisible();
  await expect(page.getByRole('region', { name: 'Source view' })).toBeHidden();
});

test('offers only what applies', async ({ app }) => {
  writeFileSync(app.path('chip.flp'), 'core 0.001 0.001 0 0\ncache 0.001 0.001 0.001 0');
  const page = await app.startOnExample();
  await expect(page.getByRole('button', { name: 'Undo', exact: true })).toBeDisabled();
  await expect(tabsOf(page).filter({ hasText: /Buses|Cycles/ })).toHaveCount(0);
  await page.keyboard.press('7');
  await expect(page.getByRole('tab', { name: 'Control', selected: true })).toBeVisible();

  await app.open(app.path('chip.flp'));
  await expect(tabsOf(page)).toHaveText(['Heat']);
  await expect(page.getByRole('region', { name: 'Source view' })).toBeHidden();
  await expect(page.getByRole('button', { name: /Synthesise|Reschedule|Play/ })).toHaveCount(0);
  await page.keyboard.press('2');
  await expect(tabsOf(page)).toHaveText(['Heat']);
});

test('work can be had back after the connection is lost', async ({ app }, { project }) => {
  test.skip(project.name === 'electron', 'the desktop window restarts its service by itself');
  const driver = await Driver.start(app, 'multiplexers');
  let { page } = driver;
  const type = async (text) => {
    await page.getByRole('textbox', { name: 'Source' }).press('ControlOrMeta+End');
    await page.keyboard.insertText(text);
  };
  await type('// reached it');
  await expect.poll(() => app.recoveryCopies().join()).toContain('// reached it');
  await app.host.stopService();
  await expect(page.getByRole('alert')).toContainText('go to the new address that it prints');
  await type(', and only in the page');
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download a copy' }).click();
  const copy = app.path((await download).suggestedFilename());
  await (await download).saveAs(copy);
  await app.expectErrors(/WebSocket connection .* failed/);

  page = await app.start();
  await page.getByRole('button', { name: 'Recover' }).click();
  await expect(app.figure('Clock')).toBeVisible();
  expect(await sourceOf(page)).toMatch(/reached it$/);
  await app.open(copy);
  await page.getByRole('button', { name: 'Don’t Save' }).click();
  await expect(page.getByText('This is a copy of unsaved work')).toBeVisible();
  await expect(page).toHaveTitle('• sum.c – Planform');
  await expect(app.figure('Clock')).toBeVisible();
  expect(await sourceOf(page)).toMatch(/only in the page$/);
});
