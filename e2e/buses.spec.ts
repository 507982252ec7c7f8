import { range } from '../core/model/collections.ts';
import { centreOf } from '../core/model/placement.ts';
import { expect, moduleIn, test } from './app.ts';

function segmentsOf({ value, phase, bus, from, to }) {
  const [first, last] = [Math.min(from, ...to), Math.max(from, ...to)];
  return range(last - first + 1).map((offset) => `${value} ${phase} ${bus} ${first + offset}`);
}

async function lit(page) {
  const text = await page.getByRole('application').getAttribute('data-lit');
  return text.split(',').filter(Boolean).sort();
}

test('the lit segments are the reported transfers, and a dragged block changes the row', async ({
  app,
}) => {
  const page = await app.startOnExample();
  await app.run('on two buses');
  await expect(app.figure('Steps')).toHaveText('18');
  await app.idle();
  const report = await app.report();
  const { blocks, transfers } = report.bus;
  const reported = (wanted) => transfers.filter(wanted).flatMap(segmentsOf).sort();
  await page.getByRole('tab', { name: 'Buses' }).click();
  for (const index of range(report.steps)) {
    await page.keyboard.press('.');
    await expect.poll(() => lit(page)).toEqual(reported(({ step }) => step === index + 1));
  }
  const grid = page.getByRole('group', { name: 'Bus occupancy' });
  await expect(grid.getByRole('button', { name: /, bus \d at / })).toHaveCount(
    reported(() => true).length,
  );
  await grid
    .getByRole('button', { name: /^centre: / })
    .first()
    .click();
  await expect.poll(() => lit(page)).toEqual(reported(({ value }) => value === 'centre'));
  await expect(page.getByRole('list', { name: 'Route' })).toContainText('write');

  const [first, last] = [blocks[0], blocks.at(-1)].map((id) => moduleIn(report, id));
  await app.grab(first, { xUm: last.xUm + last.widthUm, yUm: centreOf(first).yUm });
  await page.mouse.up();
  await expect(page.getByText(/^Routed again/)).toBeVisible();
  expect((await app.report()).bus.blocks).toEqual([...blocks.slice(1), blocks[0]]);
});

test('compares interconnects, and takes one', async ({ app }) => {
  const page = await app.startOnExample();
  await page.getByLabel('Buses', { exact: true }).fill('2');
  await page.keyboard.press('Enter');
  await app.run('Compare Interconnects');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('row', { name: /^1 segmented bus/ })).toContainText(
    '--buses 2 works',
    { timeout: 60_000 },
  );
  await dialog.getByRole('button', { name: 'Take 2 unsegmented buses' }).click();
  await expect(page.getByText(/out of date/)).toBeHidden();
  const { bus } = await app.report();
  expect(bus).toMatchObject({ count: 2, segmented: false });

  await page
    .getByRole('button', { name: new RegExp(`^${bus.deferrals[0].operation}, step`) })
    .click();
  await expect(page.getByRole('list', { name: 'Deferrals' })).toContainText('no bus was free');
});
