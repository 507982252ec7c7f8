import { centreOf } from '../core/model/physical/placement.ts';
import { range } from '../core/model/util/collections.ts';
import { expect, moduleIn, test } from './app.ts';
import { constrain } from './constraints.ts';

function segmentsOf({ value, phase, bus, from, to }) {
  const [first, last] = [Math.min(from, ...to), Math.max(from, ...to)];
  return range(last - first + 1).map((offset) => `${value} ${phase} ${bus} ${first + offset}`);
}

async function lit(page) {
  const text = await page.getByRole('application').getAttribute('data-lit');
  return text.split(',').filter(Boolean).sort();
}

/** Runs in the page: the cells that are not under the heading of their step and phase. */
function underWrongHeads(cells) {
  return cells
    .filter((cell) => {
      const [, step, phase] = /: step (\d+), (\w+)/.exec(cell.ariaLabel);
      const { left, right } = [...document.querySelectorAll(`[aria-label="Step ${step}"] span`)]
        .find(({ innerText }) => innerText === phase)
        .getBoundingClientRect();
      const box = cell.getBoundingClientRect();
      return box.left < left - 1 || box.right > right + 1;
    })
    .map(({ ariaLabel }) => ariaLabel);
}

test('the grid and the lanes show the reported transfers', async ({ app }) => {
  const page = await app.openExample('on two buses', 'elliptic.c');
  const report = await app.report();
  const { transfers } = report.bus;
  const reported = (wanted) => transfers.filter(wanted).flatMap(segmentsOf).sort();
  await page.getByRole('tab', { name: 'Buses' }).click();
  for (const index of range(report.steps)) {
    await page.keyboard.press('.');
    await expect.poll(() => lit(page)).toEqual(reported(({ step }) => step === index + 1));
  }
  const grid = page.getByRole('group', { name: 'Bus occupancy' });
  const cells = grid.getByRole('button', { name: /: step \d+, \w+, bus \d/ });
  await expect(cells).toHaveCount(transfers.length);
  const words = (await cells.allInnerTexts()).map((text) => text.replaceAll(/\s/g, ''));
  expect(words).toContain('centre*k1');
  expect(words.filter((word) => /^(t\d+)?$/.test(word))).toEqual([]);
  expect(await cells.evaluateAll(underWrongHeads)).toEqual([]);
  const [filled, panel] = [await grid.boundingBox(), await grid.locator('..').boundingBox()];
  expect(filled.width).toBeGreaterThanOrEqual(panel.width - 1);
  expect(filled.height).toBeGreaterThan(0.9 * panel.height);

  const heightOf = (bus) =>
    centreOf(report.modules.find(({ id, kind }) => kind === 'switch' && id.startsWith(`bus${bus}`)))
      .yUm;
  await expect(grid.getByText(/^Bus \d$/)).toHaveText(
    [0, 1].sort((a, b) => heightOf(b) - heightOf(a)).map((bus) => `Bus ${bus}`),
  );

  await grid
    .getByRole('button', { name: /^centre = / })
    .first()
    .click();
  await expect.poll(() => lit(page)).toEqual(reported(({ value }) => value === 'centre'));
  await expect(page.getByRole('list', { name: 'Route' })).toContainText('write');
  await page.getByRole('button', { name: 'Stick diagram' }).click();
  await expect(page.locator('.traced').first()).toHaveAttribute('data-value', 'centre');
});

test('a drag along the row keeps the routes and the next drag, and offers new routes', async ({
  app,
}) => {
  const page = await app.openExample('on two buses', 'elliptic.c');
  const before = await app.report();
  const { blocks } = before.bus;
  const [first, last] = [blocks[0], blocks.at(-1)].map((id) => moduleIn(before, id));
  const offer = page.getByRole('button', { name: /^Route Again/ });
  const drop = async (from, to) => {
    await app.grab(from, to);
    await page.mouse.up();
  };

  // The second drag begins without waiting for the first one's answer.
  await drop(first, last);
  await drop(moduleIn(before, 'r0'), moduleIn(before, 'r10'));
  const dropped = await app.report();
  for (const id of [first.id, 'r0'])
    expect(moduleIn(dropped, id).xUm).toBeGreaterThan(moduleIn(before, id).xUm + first.widthUm);
  expect(dropped.bus.blocks).toEqual(blocks);
  expect(dropped.bus.transfers).toEqual(before.bus.transfers);

  await app.run('Undo');
  await app.run('Undo');
  await expect(page.getByRole('button', { name: /^Undo/ })).toBeDisabled();
  await drop(first, last);
  const row = (await offer.innerText()).replace('Route Again for ', '').split(', ');
  expect(row.at(-1)).toBe(first.id);
  await offer.click();
  await expect(page.getByText(/^Routed again/)).toBeVisible({ timeout: 60_000 });
  expect((await app.report()).bus.blocks).toEqual(row);
});

test('compares interconnects, and takes one', async ({ app }) => {
  const page = await app.startOnExample();
  await constrain(page, { Buses: '2' });
  await app.run('Compare Interconnects');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('row', { name: /^1 segmented bus/ })).toContainText(
    'it works with “Buses” at 2',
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
