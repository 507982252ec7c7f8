import { expect, test } from 'vitest';
import { DEFAULT_METHOD } from '../../core/model/settings/settings.ts';
import { example, read } from '../../testing/fixtures.ts';
import { onAllCores, seedsOf } from './restarts.ts';
import { WORK } from './work.ts';

test('restarts give the same designs on any number of cores', async () => {
  const { source, library, settings } = example('diffeq.vhd');
  const behaviour = await read(source.name, source.text);
  const tries = seedsOf({ ...DEFAULT_METHOD, restarts: 4 }).map((seed) => [
    { ...settings, behaviour, library, method: { ...DEFAULT_METHOD, effort: 0.05, seed } },
  ]);
  const on = (cores) =>
    onAllCores('synthesise', tries, (own) => WORK.each('synthesise', own), cores);
  const alone = await on(1);
  expect(new Set(alone.map(({ value }) => value.analysis.clockNs)).size).toBeGreaterThan(1);
  expect(await on(3)).toEqual(alone);
});
