import { existsSync, writeFileSync } from 'node:fs';
import { Random } from '../core/model/util/random.ts';
import { randomBookshelf } from '../testing/blocks.ts';
import { expect, test } from './app.ts';

test('opens a Bookshelf problem, and places it again around a keep-out', async ({ app }) => {
  for (const [extension, text] of Object.entries(randomBookshelf(new Random(1), 30)))
    writeFileSync(app.path(`chip.${extension}`), text);
  const page = await app.start(app.path('chip.blocks'));
  await expect(app.figure('Wire length')).toBeVisible();
  for (const [label, text] of [
    ['Width (µm)', '220'],
    ['Keep-outs (µm)', '0, 0, 30, 40'],
  ]) {
    await page.getByLabel(label).fill(text);
    await page.keyboard.press('Enter');
  }
  await expect(page.getByRole('button', { name: 'Undo Change Keep-outs' })).toBeEnabled();
  const before = await app.report();

  await app.run('Re-place');
  await expect(page.getByRole('button', { name: 'Undo Re-place' })).toBeEnabled({
    timeout: 60_000,
  });
  const { hpwl, modules, keepOuts } = await app.report();
  expect(hpwl).toBeLessThan(before.hpwl);
  expect(keepOuts).toEqual([{ xUm: 0, yUm: 0, widthUm: 30, heightUm: 40 }]);
  expect(modules.filter(({ xUm, yUm }) => xUm < 30 && yUm < 40)).toEqual([]);
  await app.exportTo('out', 'DEF');
  expect(['chip.pl', 'chip.def'].filter((name) => !existsSync(app.path(`out/${name}`)))).toEqual(
    [],
  );
});
