import { unique } from '../model/collections.ts';
import type { Delays } from './delays.ts';
import { Frames } from './frames.ts';
import type { TaskGraph } from './tasks.ts';

/** For each pool, the units needed by the tasks whose frames lie wholly inside some window. */
export function unitsNeeded(graph: TaskGraph, { earliest, latest }: Frames): number[] {
  return graph.tasksOf.map((tasks) => {
    const spans = tasks
      .map(({ index, busy }) => ({ first: earliest[index], last: latest[index] + busy - 1, busy }))
      .sort((a, b) => a.last - b.last);
    let needed = 1;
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

export interface StepBound {
  readonly steps: number;
  /** The pool that runs out of units in one step fewer; absent if the dependences set the bound. */
  readonly scarcePool: number | undefined;
}

/** No schedule on so many units of each pool is shorter, at this clock. */
export function fewestSteps(
  graph: TaskGraph,
  counts: readonly number[],
  clockNs: number,
  delays: Delays,
): StepBound {
  const frames = new Frames(graph).update(delays, clockNs, 1);
  const scarceIn = (steps: number): number =>
    unitsNeeded(graph, frames.update(delays, clockNs, steps)).findIndex(
      (needed, pool) => needed > counts[pool],
    );
  const criticalPath = frames.steps;
  let [low, high] = [criticalPath, graph.tasks.reduce((total, { cycles }) => total + cycles, 1)];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (scarceIn(middle) < 0) high = middle;
    else low = middle + 1;
  }
  return { steps: low, scarcePool: low > criticalPath ? scarceIn(low - 1) : undefined };
}
