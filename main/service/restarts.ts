import { availableParallelism } from 'node:os';
import type { Method } from '../../core/model/settings/settings.ts';
import { range } from '../../core/model/util/collections.ts';
import type { Result } from '../../core/model/util/errors.ts';
import { Lane } from './lane.ts';

interface Restarter {
  each(name: string, tries: readonly (readonly unknown[])[]): Promise<Result<unknown>[]>;
}

/** Far apart, so that the restarts of one seed are not those of the next. */
const SEED_STRIDE = 0x9e3779b1;

export function seedsOf({ seed, restarts }: Method): number[] {
  return range(restarts).map((restart) => (seed + restart * SEED_STRIDE) % 2 ** 32);
}

/**
 * Runs a job once for each list of parameters, on all cores. This thread takes its share through `here`, so
 * a single try starts no other. The results are in the order given, whatever the number of cores.
 */
export async function onAllCores<Try extends readonly unknown[], Made>(
  name: string,
  tries: readonly Try[],
  here: (own: readonly Try[]) => Promise<Result<Made>[]>,
  cores = availableParallelism(),
): Promise<Result<Made>[]> {
  const threads = Math.min(cores, tries.length);
  const shareOf = (thread: number): typeof tries =>
    tries.filter((_, index) => index % threads === thread);
  const lanes = range(threads - 1).map(() => new Lane<Restarter>());
  try {
    const elsewhere = lanes.map(async (lane, index) => {
      const own = shareOf(index + 1);
      const result = await lane.run('each', name, own);
      return result.ok ? (result.value as Result<Made>[]) : own.map(() => result);
    });
    const shares = await Promise.all([here(shareOf(0)), ...elsewhere]);
    return tries.map((_, index) => shares[index % threads][Math.floor(index / threads)]);
  } finally {
    for (const lane of lanes) lane.close();
  }
}
