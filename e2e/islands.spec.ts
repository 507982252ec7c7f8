import { join } from 'node:path';
import { centreOf } from '../core/model/physical/placement.ts';
import { leastBy } from '../core/model/util/collections.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { expect, moduleIn, test } from './app.ts';

test('an island drags as one, shows both prices, and is rescheduled', async ({ app }) => {
  // The example's own settings, with less effort.
  const flags =
    '--library scaled-45nm --units add=4,sub=4,mul=4 --effort 0.1 --project fft.planform';
  const start = JSON.parse(
    app.cli('synth', join(RESOURCES, 'examples', 'fft.c'), ...flags.split(' '), '--json'),
  );
  const page = await app.start(app.path('fft.planform'));
  const canvas = page.getByRole('application', { name: 'Floorplan' });
  expect(start.islands.length).toBeGreaterThanOrEqual(3);

  // The cursor lights the transfers of its step, which are cells of the grid too.
  await page.getByRole('tab', { name: 'Links' }).click();
  const { step } = start.transfers[start.transfers.length >> 1];
  const sent = start.transfers.filter((transfer) => transfer.step === step);
  await page.getByRole('button', { name: `Step ${step}`, exact: true }).click();
  const lit = (await canvas.getAttribute('data-lit')).split(',').map((one) => one.split(' ')[0]);
  expect(lit.sort()).toEqual(sent.map(({ value }) => value).sort());
  await expect(page.getByRole('button', { name: `: step ${step}, link` })).toHaveCount(sent.length);

  const island = leastBy(start.islands, ({ xUm, yUm }) => -xUm - yUm / 10);
  const grip = centreOf(moduleIn(start, island.modules.at(-1)));
  await canvas.focus();
  await page.keyboard.press('Escape');
  await page.keyboard.press('Shift+S');
  await page.keyboard.press('Shift+C');
  for (let times = 0; times < 7; times++) await page.keyboard.press('ArrowRight');
  await app.grab(grip, { ...grip, xUm: grip.xUm + 1.5 * start.die.widthUm });
  await expect(page.getByLabel('After Reschedule')).toContainText(/\d+ cycles of [\d.]+ ns/);
  await expect.poll(() => app.clockNs()).toBeGreaterThan(1.1 * start.clockNs);
  await app.picture('islands');
  await page.mouse.up();

  const offer = page.getByRole('status').getByRole('button', { name: 'Reschedule' });
  await expect(offer).toBeVisible();
  const placed = await page.evaluate(() => [...window.inside.doc.placed.values()]);
  const shifts = (ids) =>
    new Set(
      ids.map((id) => (moduleIn({ modules: placed }, id).xUm - moduleIn(start, id).xUm).toFixed(2)),
    );
  expect(shifts(island.modules).size).toBe(1);
  expect(shifts(start.modules.map(({ id }) => id)).size).toBe(2);

  const latencyNs = async () => parseFloat(await app.figure('Latency').textContent());
  const draggedNs = await latencyNs();
  await offer.click();
  await expect(page.getByRole('button', { name: 'Undo Reschedule' })).toBeVisible({
    timeout: 60_000,
  });
  expect(await latencyNs()).toBeLessThan(draggedNs);
});
