import { MEMORY_CLASS } from '../library/memories.ts';
import { type Behaviour, operationsOf } from '../model/behaviour.ts';
import { greatest, maxOf, minOf, pushAll, range, sum, unique } from '../model/collections.ts';
import type { Library } from '../model/library.ts';
import type { AreaTime, Outline, Prediction, Style } from '../model/prediction.ts';
import type { Constraints } from '../model/settings.ts';
import { fusedFor } from '../rewrite/fuse.ts';
import { longestRecurrence, shortestInterval, unitsForInterval } from '../schedule/bounds.ts';
import { buildTaskGraph } from '../schedule/task-graph.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { type ModuleSet, moduleSets, modulesIn } from '../select/sets.ts';
import { Bound } from './bound.ts';
import { Estimator } from './estimate.ts';

/** Beyond this period, allocations are taken at steps of a ratio. */
const THINNING = { from: 32, ratio: 1.25 };
const BOUND_SAMPLES = 64;
/** The bound is also taken just before an outline's time, where it steps. */
const JUST_UNDER = 0.9999;
/** Only the best sets are outlined where they would add up to more operations than this. */
const MOST_OPERATIONS = 1500;

/** A behaviour as it reads in each style. */
export interface Styled {
  readonly 'non-pipelined': Behaviour | undefined;
  readonly pipelined: Behaviour | undefined;
}

/** What a behaviour can cost and how fast it can go, without scheduling it. Of the constraints, only the flush rate and multi-cycling count. */
export function predict(
  styled: Styled,
  library: Library,
  { flushRate = 0, multicycle = false }: Constraints,
): Prediction {
  const sets = new Map<string, Prediction['sets'][number]>();
  const outlines: (Omit<Outline, 'set'> & { set: string })[] = [];
  let leastLatencyNs = Infinity;
  const boundsOf = (style: Style): AreaTime[] => {
    const read = styled[style];
    if (!read) return [];
    for (const behaviour of fusedFor(read, library, {})) {
      const all = moduleSets(behaviour, library, {});
      const count = Math.max(2, MOST_OPERATIONS / operationsOf(behaviour).length);
      for (const set of unique([all[0], ...all.toSorted((a, b) => a.areaTime - b.areaTime)]).slice(
        0,
        count,
      )) {
        const graph = buildTaskGraph(behaviour, library, set.pools);
        const modules = modulesIn(set.pools.filter(({ className }) => className !== MEMORY_CLASS));
        const criticalNs = new Bound(
          graph,
          library.modules.filter(({ name }) => modules.includes(name)),
          false,
        ).leastLatencyNs;
        const { clockNs, areaTime, isLean } = set;
        if (!sets.has(modules.join()))
          sets.set(modules.join(), { modules, clockNs, criticalNs, areaTime, isLean });
        pushAll(
          outlines,
          outlinesOf(graph, set, { style, criticalNs, flushRate }).map((outline) => ({
            ...outline,
            set: modules.join(),
          })),
        );
      }
    }
    const bound = Bound.over(read, library, multicycle);
    leastLatencyNs = Math.min(leastLatencyNs, bound.leastLatencyNs);
    const times = outlines.flatMap((one) =>
      one.style === style ? [one.timeNs * JUST_UNDER, one.timeNs, one.estimate.intervalNs] : [],
    );
    return staircase(bound, style === 'pipelined' ? 0 : bound.leastLatencyNs, times);
  };
  const bounds = { 'non-pipelined': boundsOf('non-pipelined'), pipelined: boundsOf('pipelined') };
  const ranked = [...sets].sort(([, a], [, b]) => a.areaTime - b.areaTime);
  return {
    sets: ranked.map(([, set]) => set),
    leastLatencyNs,
    bounds,
    outlines: outlines.map((outline) => ({
      ...outline,
      set: ranked.findIndex(([key]) => key === outline.set),
    })),
  };
}

/** The bound at the given times and between them. Of a run of equal areas, the first and the last are kept. */
function staircase(
  bound: Pick<Bound, 'areaUm2'>,
  leastNs: number,
  times: readonly number[],
): AreaTime[] {
  const [firstNs, lastNs] = [leastNs || minOf(times), 2 * greatest(times, Number)];
  const spread = range(BOUND_SAMPLES + 1).map(
    (index) => firstNs * (lastNs / firstNs) ** (index / BOUND_SAMPLES),
  );
  const points = unique([...times, ...spread])
    .filter((timeNs) => timeNs >= firstNs && timeNs > 0)
    .sort((a, b) => a - b)
    .map((timeNs) => ({ timeNs, areaUm2: bound.areaUm2(timeNs) }))
    .filter(({ areaUm2 }) => areaUm2 < Infinity);
  return points.filter(
    ({ areaUm2 }, index) =>
      areaUm2 !== points[index - 1]?.areaUm2 || areaUm2 !== points[index + 1]?.areaUm2,
  );
}

/** The different allocations that sharing each unit over 1, 2, 3… steps gives, each with its period. */
export function allocationsOf(
  { blocks, pools, tasks }: TaskGraph,
  leastPeriod = 1,
): { period: number; counts: number[] }[] {
  const byCapacity = pools.flatMap(({ candidates }, pool) =>
    blocks.map((block) => shortestInterval(block, pool, candidates.length)),
  );
  const found = new Map<string, { period: number; counts: number[] }>();
  for (let period = maxOf([leastPeriod, ...byCapacity, greatest(tasks, ({ busy }) => busy)]); ;) {
    const counts = pools.map((_, pool) =>
      greatest(blocks, (block) => unitsForInterval(block, pool, period)),
    );
    if (!found.has(counts.join())) found.set(counts.join(), { period, counts });
    if (counts.every((count) => count === 1)) return [...found.values()];
    period = period < THINNING.from ? period + 1 : Math.ceil(period * THINNING.ratio);
  }
}

function outlinesOf(
  graph: TaskGraph,
  { clockNs }: ModuleSet,
  { style, criticalNs, flushRate }: { style: Style; criticalNs: number; flushRate: number },
): Omit<Outline, 'set'>[] {
  const { behaviour, library, pools, blocks } = graph;
  const estimator = new Estimator(graph);
  const isPipelined = style === 'pipelined';
  // At the shortest clock little is chained, so a recurrence takes a step for each operation.
  const recurrence =
    isPipelined && blocks[0].carried.length > 0
      ? longestRecurrence(
          buildTaskGraph(behaviour, { ...library, chaining: false }, pools).blocks[0],
        )
      : undefined;
  return allocationsOf(graph, isPipelined ? recurrence?.interval : 1).map(({ period, counts }) => {
    const cycles = isPipelined ? period : estimator.workOf(counts).cycles;
    const timeNs = Math.max(isPipelined ? 0 : criticalNs, cycles * clockNs);
    const byModule = (figure: (pool: number) => number): Record<string, number> =>
      Object.fromEntries(modulesIn(pools).map((name, pool) => [name, figure(pool)]));
    return {
      style,
      period,
      clockNs: library.chaining && !library.fixedClockNs ? timeNs / cycles : clockNs,
      timeNs,
      areaUm2: sum(
        pools.entries(),
        ([pool, { candidates }]) => counts[pool] * candidates[0].figures.areaUm2,
      ),
      units: byModule((pool) => counts[pool]),
      utilisation: byModule(
        (pool) =>
          sum(blocks, ({ rivals, runs }) => runs * sum(rivals[pool], ({ busy }) => busy)) /
          (cycles * counts[pool]),
      ),
      estimate: estimator.of(counts, isPipelined ? { interval: period, flushRate } : undefined),
    };
  });
}
