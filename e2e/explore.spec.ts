import { existsSync } from 'node:fs';
import { expect, test } from './app.ts';
import { constrain } from './constraints.ts';

const dots = (page) => page.getByRole('button', { name: /^Design \d+: / });

test('predicts at once, sweeps, opens a design from the chart, and keeps the sweep', async ({
  app,
}) => {
  let page = await app.startOnExample();
  await page.getByRole('tab', { name: 'Explore' }).click();
  await expect(page.getByRole('img', { name: 'bound, pipelined' })).toBeAttached();
  await page.getByLabel('Interval ≤').fill('5');
  await page.keyboard.press('Enter');
  await expect(page.getByText('non-pipelined: ruled out')).toBeVisible();

  await page.getByLabel('Designs').fill('6');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Explore', exact: true }).click();
  await expect(dots(page)).toHaveCount(6, { timeout: 60_000 });
  await app.idle();
  await dots(page).nth(1).focus();
  const card = page.getByRole('complementary', { name: 'Chosen design' });
  await expect(card.getByRole('img', { name: 'Floorplan' })).toBeVisible();
  const area = await card.getByRole('definition').first().textContent();
  await page.keyboard.press('Enter');
  await expect(dots(page).nth(1)).toHaveAttribute('aria-pressed', 'true', { timeout: 60_000 });
  await expect(page.getByLabel('Figures').getByLabel('Area', { exact: true })).toHaveText(area);

  await app.host.chooseFile(app.path('out'), () => app.run('Export Trade-off'));
  await expect.poll(() => existsSync(app.path('out/explore.svg'))).toBe(true);
  await app.saveAs('swept.planform');
  page = await app.start(app.path('swept.planform'));
  await expect(app.figure('Clock')).toBeVisible();
  await page.getByRole('tab', { name: 'Explore' }).click();
  await expect(dots(page)).toHaveCount(6);
});

test('takes a clock for the floorplan, applies a rewrite, and edits the library', async ({
  app,
}) => {
  const page = await app.startOnExample();
  const before = await app.clockNs();
  await page.getByRole('tab', { name: 'Explore' }).click();
  await page.getByRole('tab', { name: 'Clock' }).click();
  await page
    .getByRole('button', { name: /^Take / })
    .first()
    .click();
  await expect.poll(() => app.clockNs()).toBeLessThan(before / 2);

  await page.getByRole('tab', { name: 'What if' }).click();
  await page.getByRole('button', { name: /^Apply: Rebalance/ }).click();
  await expect(page.getByLabel('Rewrites')).toHaveValue('balance');
  await expect(page.getByRole('button', { name: 'Undo Synthesise' })).toBeEnabled({
    timeout: 60_000,
  });

  await constrain(page, { Library: 'cmos-1200nm' });
  await app.run('Edit Library');
  const multiplier = page.getByRole('group', { name: 'mul', exact: true });
  await multiplier.getByLabel('Delay (ns)').fill('0');
  await page.getByRole('button', { name: 'Use in Project' }).click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('mul, delayNs');
  await multiplier.getByLabel('Delay (ns)').fill('200');
  await page.getByRole('button', { name: 'Use in Project' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
  await app.run('Synthesise');
  await expect.poll(() => app.clockNs(), { timeout: 60_000 }).toBeGreaterThan(200);
});
