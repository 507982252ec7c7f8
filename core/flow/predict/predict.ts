import { fusedFor } from '../../frontend/passes/fuse.ts';
import { type Behaviour, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Library } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import type { AreaTime, Outline, Prediction, Style } from '../../model/results/prediction.ts';
import { redundanciesIn } from '../../model/settings/combinations.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { greatest, maxOf, minOf, range, sum, unique } from '../../model/util/collections.ts';
import { cyclesTaken } from '../../schedule/problem/assignment.ts';
import {
  longestRecurrence,
  shortestInterval,
  unitsForInterval,
} from '../../schedule/problem/bounds.ts';
import type { Pool } from '../../schedule/problem/pools.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { type ModuleSet, moduleSets, modulesIn } from '../../schedule/selection/sets.ts';
import { longestChainNs } from '../../schedule/timing/chaining.ts';
import { OperatorDelays } from '../../schedule/timing/delays.ts';
import type { Candidate } from '../synthesis/candidates.ts';
import { Bound } from './bound.ts';
import { Estimator } from './estimate.ts';
import { becomesStateGraph, stateCandidatesOf } from './state-graphs.ts';

/** Beyond `from` steps, the periods that are tried grow geometrically. */
const THINNING = { from: 32, ratio: 1.25 };
const BOUND_SAMPLES = 64;
/** The bound is also taken just before an outline's time, where it steps. */
const JUST_UNDER = 0.9999;
/** Only the best sets are outlined where they would add up to more operations than this. */
const MOST_OPERATIONS = 1500;

/** A behaviour, read without and with pipelining. */
export interface Styled {
  readonly 'non-pipelined': Behaviour | undefined;
  readonly pipelined: Behaviour | undefined;
}

/** What a behaviour can cost and how fast it can go, without building it. Limits on units, time and area do not count. */
export function predict(styled: Styled, library: Library, constraints: Constraints): Prediction {
  const { flushRate = 0, multicycle = false } = constraints;
  const sets = new Map<string, Prediction['sets'][number]>();
  const outlines: (Omit<Outline, 'set'> & { set: string })[] = [];
  let leastLatencyNs = Infinity;
  const add = (set: Prediction['sets'][number], own: readonly Omit<Outline, 'set'>[]): void => {
    const key = set.modules.join();
    if (!sets.has(key)) sets.set(key, set);
    for (const outline of own) outlines.push({ ...outline, set: key });
  };
  /** This and `outlineBlocks` return the behaviour for which the lower bound is computed. */
  const outlineStates = (behaviour: Behaviour): Behaviour => {
    const candidates = stateCandidatesOf({ behaviour, library, constraints });
    for (const { candidate } of candidates) {
      const outline = outlineOfStates(candidate);
      const { clockNs, timeNs: criticalNs, areaUm2 } = outline;
      const modules = modulesIn(candidate.problem.allocation.graph.pools.filter(isUnit));
      const areaTime = areaUm2 * criticalNs;
      add({ modules, clockNs, criticalNs, areaTime, isLean: false }, [outline]);
    }
    return candidates[0].candidate.problem.allocation.graph.behaviour;
  };
  const outlineBlocks = (read: Behaviour, style: Style): Behaviour => {
    for (const behaviour of fusedFor(read, library, {})) {
      const all = moduleSets(behaviour, library, {});
      const count = Math.max(2, MOST_OPERATIONS / operationsOf(behaviour).length);
      const ranked = unique([all[0], ...all.toSorted((a, b) => a.areaTime - b.areaTime)]);
      for (const set of ranked.slice(0, count)) {
        const { pools, clockNs, areaTime, isLean } = set;
        const graph = buildTaskGraph(behaviour, library, pools);
        const modules = modulesIn(pools.filter(isUnit));
        const specs = library.modules.filter(({ name }) => modules.includes(name));
        const criticalNs = new Bound(graph, specs, false).leastLatencyNs;
        const own = outlinesOf(graph, set, { style, criticalNs, flushRate });
        add({ modules, clockNs, criticalNs, areaTime, isLean }, own);
      }
    }
    return read;
  };
  const boundsOf = (style: Style): AreaTime[] => {
    const read = styled[style];
    if (!read) return [];
    const bounded = becomesStateGraph(read, constraints)
      ? outlineStates(read)
      : outlineBlocks(read, style);
    const bound = Bound.over(bounded, library, multicycle);
    leastLatencyNs = Math.min(leastLatencyNs, bound.leastLatencyNs);
    const times = outlines.flatMap((one) =>
      one.style === style ? [one.timeNs * JUST_UNDER, one.timeNs, one.estimate.intervalNs] : [],
    );
    return staircase(bound, style === 'pipelined' ? 0 : bound.leastLatencyNs, times);
  };
  const bounds = { 'non-pipelined': boundsOf('non-pipelined'), pipelined: boundsOf('pipelined') };
  const ranked = [...sets].sort(([, a], [, b]) => a.areaTime - b.areaTime);
  const behaviour = styled['non-pipelined'] ?? styled.pipelined;
  const notes = behaviour ? redundanciesIn({ behaviour, constraints }, 'predict') : [];
  return {
    ...(notes.length > 0 && { notes }),
    sets: ranked.map(([, set]) => set),
    leastLatencyNs,
    bounds,
    outlines: outlines.map((outline) => ({
      ...outline,
      set: ranked.findIndex(([key]) => key === outline.set),
    })),
  };
}

function isUnit({ className }: Pool): boolean {
  return className !== MEMORY_CLASS;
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
  const byCapacity = pools.flatMap(({ options }, pool) =>
    blocks.map((block) => shortestInterval(block, pool, options.length)),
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
    return {
      style,
      period,
      clockNs: library.chaining && !library.fixedClockNs ? timeNs / cycles : clockNs,
      timeNs,
      ...unitsOf(graph, counts, cycles),
      estimate: estimator.of(counts, isPipelined ? { interval: period, flushRate } : undefined),
    };
  });
}

/** Its period is its number of steps. A run of a clocked design is one cycle. */
function outlineOfStates({
  problem: { allocation },
  assignment,
  clockNs,
}: Candidate): Omit<Outline, 'set'> {
  const { graph, byPool } = allocation;
  const { steps, blocks } = assignment;
  const counts = byPool.map(({ length }) => length);
  const cycles = cyclesTaken(graph, blocks);
  const chainNs = longestChainNs(graph.tasks, assignment.step, new OperatorDelays(graph));
  const unitsNs = Math.max(chainNs, graph.library.fixedClockNs ?? 0) || clockNs;
  return {
    style: 'non-pipelined',
    period: steps,
    clockNs: unitsNs,
    timeNs: cycles * unitsNs,
    ...unitsOf(graph, counts, cycles),
    estimate: new Estimator(graph).of(counts, undefined, { steps, cycles, clockNs }),
  };
}

function unitsOf(
  { pools, blocks }: TaskGraph,
  counts: readonly number[],
  cycles: number,
): Pick<Outline, 'areaUm2' | 'units' | 'utilisation'> {
  const byModule = (figure: (pool: number) => number): Record<string, number> =>
    Object.fromEntries(modulesIn(pools).map((name, pool) => [name, figure(pool)]));
  return {
    areaUm2: sum(
      pools.entries(),
      ([pool, { options }]) => counts[pool] * options[0].figures.areaUm2,
    ),
    units: byModule((pool) => counts[pool]),
    utilisation: byModule(
      (pool) =>
        sum(blocks, ({ rivals, runs }) => runs * sum(rivals[pool], ({ busy }) => busy)) /
        (cycles * counts[pool]),
    ),
  };
}
