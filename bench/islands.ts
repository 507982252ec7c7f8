import { basename, join } from 'node:path';
import { operationsOf } from '../core/model/behaviour/behaviour.ts';
import { islandCountOf } from '../core/model/design/islands.ts';
import type { Analysed } from '../core/model/results/analysis.ts';
import type { Constraints, Method } from '../core/model/settings/settings.ts';
import { leastBy, remembered, unique } from '../core/model/util/collections.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { behaviourIn, build, filesIn, geometricMean, table, unitsFor } from './support.ts';

const LIBRARY = 'scaled-45nm';
const LEAST_OPERATIONS = 100;
/** The units of the random graphs, as their notes give them. */
const GIVEN_UNITS: Record<string, Record<string, number>> = {
  'random150.dot': { add: 6, mul: 4 },
  'random400.dot': { add: 16, mul: 8 },
  'random1500.dot': { add: 16, mul: 8 },
};
export const KERNELS = [
  join(RESOURCES, 'examples', 'fft.c'),
  ...filesIn(join(import.meta.dirname, 'kernels'), /\.c$/),
];

interface Options {
  readonly seed: number;
  readonly only?: string;
  readonly ablate?: boolean;
}

interface Variant {
  readonly constraints?: Constraints;
  readonly method?: Partial<Method>;
}

const BASELINES: Record<string, Variant> = {
  fds: { method: { scheduler: 'fds' } },
  list: { method: { scheduler: 'list' } },
};

const ABLATIONS: Record<string, Variant> = {
  'One island': { constraints: { islands: 1 } },
  'No feedback': { method: { wireFeedback: false } },
  'No annealing': { method: { keepsPlan: true } },
  Neither: { method: { wireFeedback: false, keepsPlan: true } },
};

/** Latency and area of `3d` beside the wire-blind schedulers or, with `ablate`, beside itself without one part. */
export async function benchIslands(
  data: string,
  { seed, only = '', ablate }: Options,
): Promise<void> {
  const library = loadLibrary(LIBRARY);
  const variants = ablate ? ABLATIONS : BASELINES;
  const paths = [
    ...['graphs', 'express'].flatMap((folder) => filesIn(join(data, folder), /\.dot$/)),
    ...KERNELS,
  ];
  const ratios = new Map<string, { latency: number; area: number }[]>();
  const row = table(
    'Input',
    'Operations',
    'Islands',
    'Cycles',
    ...['3d', ...Object.keys(variants)].map((name) => `${name}: ns, µm²`),
  );
  for (const path of paths.filter((one) => new RegExp(only).test(basename(one)))) {
    const behaviour = await behaviourIn(path);
    const { length } = operationsOf(behaviour);
    if (length < LEAST_OPERATIONS) continue;
    const units = GIVEN_UNITS[basename(path)] ?? unitsFor(behaviour, library);
    const made = ({ constraints, method }: Variant): Analysed =>
      build(behaviour, library, { units, ...constraints }, { seed, ...method });
    const ours = made({});
    // An ablation keeps the number of islands. Annexes are not counted, since they follow from the schedule.
    const working = operationsOf(ours.design.behaviour).filter(({ copyOf }) => !copyOf);
    const islands = ablate ? unique(working.map(({ island }) => island)).length : undefined;
    const others = Object.entries(variants).map(([name, variant]) => ({
      name,
      ...made({ ...variant, constraints: { islands, ...variant.constraints } }).analysis,
    }));
    const better = { ...leastBy(others, ({ latencyNs }) => latencyNs), name: 'The better of them' };
    for (const { name, latencyNs, areaUm2 } of ablate ? others : [...others, better])
      remembered(ratios, name, () => []).push({
        latency: ours.analysis.latencyNs / latencyNs,
        area: ours.analysis.areaUm2 / areaUm2,
      });
    row(
      basename(path),
      length,
      islandCountOf(ours.design.behaviour),
      ours.analysis.cycles,
      ...[ours.analysis, ...others].map(
        ({ latencyNs, areaUm2 }) => `${latencyNs.toFixed(1)}, ${areaUm2.toFixed(0)}`,
      ),
    );
  }
  console.log();
  const summary = table('3d ÷', 'Latency, geometric mean', 'Area, geometric mean');
  for (const [name, all] of ratios)
    summary(
      name,
      ...(['latency', 'area'] as const).map((figure) =>
        geometricMean(all.map((one) => one[figure])).toFixed(3),
      ),
    );
}
