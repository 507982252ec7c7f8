import { greatest, memoised, sum, unique } from '../../model/util/collections.ts';
import type { Delays } from '../timing/delays.ts';
import { TimeFrames } from '../timing/time-frames.ts';
import { TEST, type TaskBlock, type TaskGraph } from './tasks.ts';

/** By pool: a lower bound on its units, from the tasks whose time frames lie inside each window, and from the II. */
export function unitsNeeded(
  { block, earliest, latest }: TimeFrames,
  interval: number | null = null,
): number[] {
  return block.rivals.map((tasks, pool) => {
    const spans = tasks
      .map(({ index, busy }) => ({ first: earliest[index], last: latest[index] + busy - 1, busy }))
      .sort((a, b) => a.last - b.last);
    let needed = interval === null ? 1 : unitsForInterval(block, pool, interval);
    for (const opening of unique(spans.map(({ first }) => first))) {
      let inside = 0;
      for (const { first, last, busy } of spans) {
        if (first < opening) continue;
        needed = Math.max(needed, Math.ceil(++inside / Math.floor((last - opening + 1) / busy)));
      }
    }
    return needed;
  });
}

/** The fewest units of the pool that can sustain an initiation interval. */
export function unitsForInterval({ rivals }: TaskBlock, pool: number, interval: number): number {
  const { length, 0: task } = rivals[pool];
  return length === 0 ? 1 : Math.ceil(length / Math.max(1, Math.floor(interval / task.busy)));
}

/** The resource bound on the initiation interval (ResMII), for one pool. */
export function shortestInterval({ rivals }: TaskBlock, pool: number, units: number): number {
  const { length, 0: task } = rivals[pool];
  return length === 0 ? 1 : Math.ceil(length / units) * task.busy;
}

/** The recurrence bound on the initiation interval (RecMII) at any clock, and a task that sets it. */
export const longestRecurrence = memoised(
  ({ tasks, carried }: TaskBlock): { interval: number; through: number } | undefined => {
    const found = [
      ...Map.groupBy(
        carried.filter(({ to, distance }) => to !== TEST && distance > 0),
        ({ to }) => to,
      ),
    ].flatMap(([reader, closing]) => {
      const after = new Map([[reader, 0]]);
      for (const { index, outgoing } of tasks) {
        const start = after.get(index);
        if (start !== undefined)
          for (const { to, gap } of outgoing)
            after.set(to, Math.max(after.get(to) ?? 0, start + gap));
      }
      return closing.map(({ from, gap, distance }) => ({
        through: from,
        interval: Math.ceil(((after.get(from) ?? -gap) + gap) / distance),
      }));
    });
    const longest = greatest(found, ({ interval }) => interval);
    return found.find(({ interval }) => interval === longest);
  },
);

export interface StepBound {
  readonly steps: number;
  /** A pool that runs out of units in one step fewer; absent if the dependences set the bound. */
  readonly scarcePool: number | undefined;
}

/** A lower bound on the steps of all basic blocks, for these unit counts and this clock. */
export function fewestSteps(
  graph: TaskGraph,
  counts: readonly number[],
  clockNs: number,
  delays: Delays,
): StepBound {
  const bounds = graph.blocks.map((block) => boundOf(graph, block, counts, { delays, clockNs }));
  return {
    steps: sum(bounds, ({ steps }) => steps),
    scarcePool: bounds.find(({ scarcePool }) => scarcePool !== undefined)?.scarcePool,
  };
}

export function boundOf(
  graph: TaskGraph,
  block: TaskBlock,
  counts: readonly number[],
  { delays, clockNs }: { readonly delays: Delays; readonly clockNs: number },
): StepBound {
  const frames = new TimeFrames(graph, block).update(delays, clockNs, 1);
  const scarceIn = (steps: number): number =>
    unitsNeeded(frames.update(delays, clockNs, steps)).findIndex(
      (needed, pool) => needed > counts[pool],
    );
  const criticalPath = frames.steps;
  let [low, high] = [criticalPath, 2 + sum(block.tasks, ({ reach }) => reach)];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (scarceIn(middle) < 0) high = middle;
    else low = middle + 1;
  }
  return { steps: low, scarcePool: low > criticalPath ? scarceIn(low - 1) : undefined };
}
