import { readFileSync, writeFileSync } from 'node:fs';
import { expect, moduleIn, test } from './app.ts';

const peakC = async (app) => parseFloat(await app.figure('Peak').textContent());

async function hotSpot(page) {
  const place = await page
    .getByRole('group', { name: 'Heat legend' })
    .getAttribute('data-hot-spot');
  const [xUm, yUm] = place.split(' ').map(Number);
  return { xUm, yUm };
}

const distanceUm = (a, b) => Math.hypot(a.xUm - b.xUm, a.yUm - b.yUm);

test("opens HotSpot's files, and the peak follows a hot block before it is dropped", async ({
  app,
}) => {
  writeFileSync(app.path('chip.flp'), 'core 0.001 0.001 0 0\ncache 0.002 0.002 0.004 0.004');
  writeFileSync(app.path('chip.ptrace'), 'core cache\n4 1\n6 1');
  writeFileSync(app.path('idle.p'), 'core 1\ncache 1');
  let page = await app.start(app.path('chip.flp'));
  await expect(app.figure('Power')).toHaveText('6 W');
  await expect(page.getByRole('img', { name: 'Temperature over time' })).toBeVisible();
  const [corner, middle] = [
    { xUm: 500, yUm: 500 },
    { xUm: 3000, yUm: 2000 },
  ];
  const inCorner = await peakC(app);
  expect(distanceUm(await hotSpot(page), corner)).toBeLessThan(750);

  await app.grab(corner, middle);
  await expect.poll(async () => distanceUm(await hotSpot(page), middle)).toBeLessThan(300);
  expect(await peakC(app)).toBeLessThan(inCorner - 1);
  await expect(page.getByLabel('Probe')).toHaveText(/°C$/);
  const dragged = await peakC(app);
  await page.mouse.up();
  await expect(page.getByRole('button', { name: 'Undo Move' })).toBeEnabled();
  expect(await peakC(app)).toBeCloseTo(dragged, 0);

  await app.open(app.path('idle.p'));
  await expect(app.figure('Power')).toHaveText('2 W');
  await page.getByLabel('Ambient (°C)').fill('20');
  await page.keyboard.press('Enter');
  await expect.poll(() => peakC(app)).toBeLessThan(45);
  await app.exportTo('out');
  expect(readFileSync(app.path('out/chip.ptrace'), 'utf8')).toMatch(/^core\tcache.*\n1\t1/);

  const shown = await peakC(app);
  await app.saveAs('chip.planform');
  page = await app.start(app.path('chip.planform'));
  await expect.poll(() => peakC(app)).toBe(shown);
  await expect(page.getByLabel('Ambient (°C)')).toHaveValue('20');
});

test('warns of a broken limit at the commit, cools down, and shows the difference', async ({
  app,
}) => {
  const page = await app.startOnExample();
  await app.run('FIR with hot adders');
  await expect(app.figure('Steps')).toHaveText('2');
  await app.idle();
  const hot = await app.report();
  const limitC = Math.floor(10 * (45 + 0.75 * (hot.peakC - 45))) / 10;
  await page.getByLabel('Limit (°C)').fill(String(limitC));
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Commit', exact: true }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('img', { name: 'Thermogram' })).toBeVisible();
  await expect(dialog).toContainText(`hotter than ${limitC} °C`);
  await page.keyboard.press('Enter');

  await page.getByRole('button', { name: 'Cool down' }).click();
  await page.getByRole('button', { name: 'Take This Design' }).click({ timeout: 60_000 });
  await expect(app.figure('Peak change')).toHaveText(/^−/);
  const cooled = await app.report();
  expect(cooled.peakC).toBeLessThanOrEqual(limitC);
  expect(moduleIn(cooled, 'add0').temperatureC).toBeLessThan(limitC);
  await page.getByLabel('Heat shown').selectOption('Change since Design 1');
  await expect(page.getByRole('group', { name: 'Heat legend' })).toContainText(/^\s*K/);
});
