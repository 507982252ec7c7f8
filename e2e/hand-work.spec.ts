import { expect, moduleIn, test } from './app.ts';
import { constrain } from './constraints.ts';

test('a lock outlasts other units, and is lost only after asking', async ({ app }) => {
  const page = await app.startOnExample();
  const before = await app.report();
  const { xUm, yUm } = moduleIn(before, 'add1');
  await app.click(moduleIn(before, 'add1'));
  await page.keyboard.press('l');
  await app.run('Synthesise');
  await expect(page.getByRole('status').getByText(/^Nothing has changed/)).toBeVisible();

  await constrain(page, { Units: 'add=3, mul=2' });
  await app.run('Synthesise');
  await expect(page.getByRole('status').getByText(/^Kept 1 lock \(add1\)/)).toBeVisible({
    timeout: 60_000,
  });
  const after = await app.report();
  expect(moduleIn(after, 'add1')).toMatchObject({ xUm, yUm, locked: true });
  expect(after.steps).toBeLessThan(before.steps);

  const dialog = page.getByRole('dialog');
  await constrain(page, { Units: 'add=1, mul=1' });
  await app.run('Synthesise');
  await expect(dialog).toContainText('cannot keep 1 lock (add1)', { timeout: 60_000 });
  await dialog.getByRole('button', { name: 'Cancel' }).click();
  await expect(app.figure('Steps')).toHaveText(String(after.steps));

  await app.run('Synthesise Afresh');
  await expect(dialog).toContainText('This drops 1 lock (add1)');
  await dialog.getByRole('button', { name: 'Synthesise Afresh' }).click();
  await expect(app.figure('Steps')).not.toHaveText(String(after.steps), { timeout: 60_000 });
  expect((await app.report()).modules.filter(({ locked }) => locked)).toEqual([]);
});
