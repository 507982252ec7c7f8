import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RESOURCES } from '../main/service/paths.ts';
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

  // A die that is free would shrink behind the block, and leave it in a corner.
  await page.getByLabel('Lock size').click();
  await expect(page.getByRole('button', { name: /^Undo Lock/ })).toBeEnabled();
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

/** A plan of two blocks, in which the small one has the power. */
function writePlan(app, name, watts) {
  writeFileSync(app.path(`${name}.flp`), 'core 0.001 0.001 0 0\ncache 0.002 0.002 0.001 0');
  writeFileSync(app.path(`${name}.ptrace`), `core cache\n${watts} 0`);
  return app.path(`${name}.flp`);
}

test('shows no transient of the file before, and says when a plan has no power', async ({
  app,
}) => {
  const page = await app.start(writePlan(app, 'hot', 5));
  const transient = page.getByRole('region', { name: 'Transient' });
  await expect(transient.getByRole('img')).toBeVisible();
  const [first, curve] = [await peakC(app), await transient.getByRole('img').innerHTML()];
  // Notes each curve that is ever on the page beside each peak, however briefly.
  await page.evaluate(() => {
    window.seen = [];
    new MutationObserver(() =>
      window.seen.push([
        parseFloat(document.querySelector('[aria-label="Peak"]')?.textContent),
        document.querySelector('[aria-label="Temperature over time"]')?.innerHTML,
      ]),
    ).observe(document.body, { subtree: true, childList: true, characterData: true });
  });
  await app.open(writePlan(app, 'mild', 1));
  await expect(app.figure('Power')).toHaveText('1 W');
  await expect(transient.getByRole('img')).toBeVisible();
  const later = (await page.evaluate(() => window.seen)).filter(([peak]) => peak < first);
  expect(later.length).toBeGreaterThan(0);
  expect(later.map(([, shown]) => shown)).not.toContain(curve);

  await app.open(writePlan(app, 'dead', 0));
  await expect(page.getByRole('region', { name: 'Lower views' })).toContainText('No power');
  await expect(page.getByRole('group', { name: 'Heat legend' })).toContainText('No power');
});

test('shows the heat at the commit, cools down, and compares the two', async ({ app }) => {
  const page = await app.start();
  await expect(app.figure('Peak')).toBeVisible();
  await app.idle();
  await page.keyboard.press('h');
  const legend = page.getByRole('group', { name: 'Heat legend' });
  await expect(legend).toContainText(/K over\s*45 °C/);
  expect(await peakC(app)).toBeGreaterThan(46);

  await app.run('FIR with hot adders');
  await expect(app.figure('Steps')).toHaveText('2');
  await app.idle();
  const hot = await app.report();
  const limitC = Math.floor(10 * (45 + 0.75 * (hot.peakC - 45))) / 10;
  await page.getByRole('tab', { name: 'Package' }).click();
  await page.getByLabel('Limit (°C)').fill(String(limitC));
  await page.keyboard.press('Enter');
  await expect(legend).toContainText(`Limit ${limitC} °C`);
  await page.getByRole('button', { name: 'Commit', exact: true }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('img', { name: 'Thermogram' })).toBeVisible();
  await expect(dialog.getByRole('group', { name: 'Heat scale' })).toBeVisible();
  await expect(dialog).toContainText(`Peak ${hot.peakC.toFixed(2)} °C`);
  await expect(dialog).toContainText(`Limit ${limitC} °C`);
  await expect(dialog).toContainText(`hotter than ${limitC} °C`);
  await page.keyboard.press('Enter');
  const row = page.getByRole('list', { name: 'Commits' }).getByRole('listitem').last();
  for (const name of ['Clock', 'Area', 'Peak'])
    await expect(row).toContainText((await app.figure(name).textContent()).trim());

  await page.getByRole('button', { name: 'Cool down' }).click();
  await expect(dialog.getByLabel('Advice')).toContainText('cheapest that meets', {
    timeout: 60_000,
  });
  await expect(dialog.getByRole('radio', { name: /Recommended$/ })).toBeChecked();
  await page.getByRole('button', { name: 'Take This Design' }).click();
  await expect(app.figure('Peak change')).toHaveText(/^−/);
  const cooled = await app.report();
  expect(cooled.peakC).toBeLessThanOrEqual(limitC);
  expect(moduleIn(cooled, 'add0').temperatureC).toBeLessThan(limitC);
  await page.getByLabel('Heat shown').selectOption('Change since Design 1');
  await expect(legend).toContainText(/Change\s*in K/);

  await row.getByRole('button', { name: 'Compare' }).click();
  await expect(dialog.getByRole('img', { name: 'Thermogram' })).toHaveCount(2);
  await expect(dialog.getByRole('img', { name: 'Change of temperature' })).toBeVisible();
  await expect(dialog.getByRole('group', { name: 'Heat scale' })).toHaveText([/K over/, /Change/]);
  for (const { peakC } of [hot, cooled])
    await expect(dialog).toContainText(`Peak ${peakC.toFixed(2)} °C`);
});

test('Cool down selects nothing on a die that is cold already', async ({ app }) => {
  const source = join(RESOURCES, 'examples', 'diffeq.vhd');
  app.cli('synth', source, ...'--library cmos-1200nm --effort 0 --project p.planform'.split(' '));
  const page = await app.start(app.path('p.planform'));
  await page.keyboard.press('h');
  await page.getByRole('button', { name: 'Cool down' }).click();
  await expect(page.getByLabel('Advice')).toContainText('Nothing is worth buying');
  await expect(page.getByRole('button', { name: 'Take This Design' })).toBeDisabled();
  await page.getByRole('radio').first().check();
  await expect(page.getByRole('button', { name: 'Take This Design' })).toBeEnabled();
});
