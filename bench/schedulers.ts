import { basename, join } from 'node:path';
import { operationsOf } from '../core/model/behaviour/behaviour.ts';
import type { Method } from '../core/model/settings/settings.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { behaviourIn, build, filesIn, geometricMean, table, unitsFor } from './support.ts';

interface Options {
  readonly library: string;
  readonly seed: number;
  readonly ablate?: boolean;
}

export async function benchSchedulers(
  data: string,
  { library: libraryName, seed, ablate }: Options,
): Promise<void> {
  const library = loadLibrary(libraryName);
  const paths = [
    // The FFT is an example of islands, and far larger than the others.
    ...filesIn(join(RESOURCES, 'examples'), /\./).filter((path) => basename(path) !== 'fft.c'),
    ...filesIn(join(data, 'express'), /\.dot$/),
  ];
  const ratios: Record<string, number[]> = {};
  const row = table('Input', 'Operations', '3d (ns)', 'fds (ns)', 'list (ns)', '3d ÷ better');
  for (const path of paths) {
    const behaviour = await behaviourIn(path);
    if (behaviour.clocking || behaviour.interval !== undefined) {
      row(basename(path), 'left out: its source fixes its timing', '', '', '', '');
      continue;
    }
    const constraints = { units: unitsFor(behaviour, library) };
    const latency = (method: Partial<Method>, on = library): number =>
      build(behaviour, on, constraints, { seed, ...method }).analysis.latencyNs;
    const [threeD, fds, list] = [
      latency({}),
      latency({ scheduler: 'fds' }),
      latency({ scheduler: 'list' }),
    ];
    const measured = {
      fds: threeD / fds,
      list: threeD / list,
      'the better of fds and list': threeD / Math.min(fds, list),
      ...(ablate && {
        '3d without wire feedback': threeD / latency({ wireFeedback: false }),
        '3d without wire feedback, both at effort 0':
          latency({ effort: 0 }) / latency({ effort: 0, wireFeedback: false }),
        'list, forbidden to chain':
          threeD / latency({ scheduler: 'list' }, { ...library, chaining: false }),
      }),
    };
    for (const [against, ratio] of Object.entries(measured)) (ratios[against] ??= []).push(ratio);
    row(
      basename(path),
      operationsOf(behaviour).length,
      ...[threeD, fds, list].map((ns) => ns.toPrecision(4)),
      (threeD / Math.min(fds, list)).toFixed(3),
    );
  }
  console.log();
  const summary = table('Latency of 3d against', 'Geometric mean', 'Worst');
  for (const [against, all] of Object.entries(ratios))
    summary(against, geometricMean(all).toFixed(3), Math.max(...all).toFixed(3));
}
