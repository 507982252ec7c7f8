import { cyclesIn } from '../../model/design/cycles.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { greatest, range, sum } from '../../model/util/collections.ts';
import type { ElasticGraph } from '../problem/elastic-graph.ts';
import { type Pool, cyclesAt, retimed } from '../problem/pools.ts';
import type { Task, TaskGraph } from '../problem/tasks.ts';
import { Chaining } from '../timing/chaining.ts';
import { type Delays, overheadNs, unchainedNs } from '../timing/delays.ts';

/** No choice of clock gives a slow module more cycles than this. */
export const MOST_CYCLES = 16;
const MOST_CLOCKS = 64;
const JUST_UNDER = 1 - 1e-7;

/** An ASAP schedule at some clock, with a unit for every operation. */
export interface Staging {
  /** The shortest clock that this schedule allows. */
  readonly clockNs: number;
  readonly steps: number;
  /** The cycles that a run is expected to take. */
  readonly cycles: number;
  /** By step: the clock that it needs. Steps count through all basic blocks. */
  readonly needsNs: readonly number[];
  /** By task. */
  readonly step: readonly number[];
}

/** The pools, with as many cycles as each needs at a clock. Memories and pipelined modules keep theirs. */
export function fittedTo({ pools, tasksOf }: TaskGraph, delays: Delays, clockNs: number): Pool[] {
  return pools.map((pool, index) => {
    const [{ spec }] = pool.options;
    const slowestNs = greatest(pool.options, ({ figures }) => figures.delayNs);
    const needed = cyclesAt(clockNs, overheadNs(tasksOf[index], delays) + slowestNs);
    const isRigid = spec.pipelined || pool.className === MEMORY_CLASS;
    return isRigid || needed <= spec.cycles
      ? pool
      : retimed(pool, Math.min(needed, MOST_CYCLES * spec.cycles));
  });
}

/** The cycles that the library gives a task. */
function ownCycles({ graph, library }: ElasticGraph, task: Task): number {
  const { className, options } = graph.pools[task.pool];
  const { name } = options[0].spec;
  return className === MEMORY_CLASS
    ? task.cycles
    : (library.modules.find((spec) => spec.name === name)?.cycles ?? 1);
}

/** `cuts` has the tasks after which a stage ends, whatever the clock. */
export function stagingAt(
  elastic: ElasticGraph,
  delays: Delays,
  limitNs: number,
  multicycle: boolean,
  cuts: ReadonlySet<number> = new Set(),
): Staging {
  const { tasks, blocks } = elastic.graph;
  const chaining = new Chaining(tasks.length);
  const own = elastic.graph.tasksOf.map(([first]) => ownCycles(elastic, first));
  const cycles = tasks.map((task) =>
    task.operation.memory !== undefined
      ? task.cycles
      : Math.max(
          own[task.pool],
          multicycle ? Math.min(MOST_CYCLES, cyclesAt(limitNs, unchainedNs(task, delays))) : 1,
        ),
  );
  const needsNs: number[] = [];
  const expected = sum(blocks, (block) => {
    const before = needsNs.length;
    needsNs.push(0);
    for (const task of block.tasks) {
      const { index } = task;
      const ready = greatest(
        task.incoming,
        (one) =>
          chaining.step[one.from] +
          Math.max(Number(cuts.has(one.from)), elastic.gap(one, cycles[one.from], cycles[index])),
        before + 1,
      );
      const step = chaining.firstFit(task, ready, delays, limitNs);
      const finishNs = chaining.place(task, step, delays);
      while (needsNs.length < elastic.end(task, step, cycles[index])) needsNs.push(0);
      for (const cycle of range(cycles[index]))
        needsNs[step - 1 + cycle] = Math.max(
          needsNs[step - 1 + cycle],
          (finishNs + delays.captureNs(task)) / cycles[index],
        );
    }
    return cyclesIn(block, { steps: needsNs.length - before, interval: null });
  });
  return {
    clockNs: greatest(needsNs, Number, elastic.library.fixedClockNs),
    steps: needsNs.length,
    cycles: expected,
    needsNs,
    step: [...chaining.step],
  };
}

/** The shortest clock for each useful number of steps, longest first. None is below `leastNs`. */
export function shortestClocks(
  elastic: ElasticGraph,
  delays: Delays,
  multicycle: boolean,
  leastNs = 0,
): Staging[] {
  const at = (limitNs: number): Staging => stagingAt(elastic, delays, limitNs, multicycle);
  const floorNs = Math.max(leastNs, at(0).clockNs);
  const found: Staging[] = [];
  for (let staging = at(Infinity); found.length < MOST_CLOCKS;) {
    // Steps never fall as the clock shrinks, so bisection finds the shortest clock for this many.
    for (let lowNs = floorNs * JUST_UNDER; staging.clockNs * JUST_UNDER > lowNs;) {
      const limitNs =
        lowNs / staging.clockNs > 0.99
          ? staging.clockNs * JUST_UNDER
          : (lowNs + staging.clockNs) / 2;
      const tried = at(limitNs);
      if (tried.steps > staging.steps || tried.clockNs > limitNs) lowNs = limitNs;
      else staging = tried;
    }
    found.push({ ...staging, clockNs: Math.max(staging.clockNs, leastNs) });
    if (staging.clockNs * JUST_UNDER <= floorNs) break;
    // On a long graph, step counts that are nearly equal are skipped.
    staging = at(Math.max(floorNs, staging.clockNs * (staging.steps < 16 ? JUST_UNDER : 0.93)));
  }
  return found;
}
