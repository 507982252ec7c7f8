import type { Allocation } from './allocation.ts';
import type { Delays } from './delays.ts';
import { type Assignment, Table } from './table.ts';
import type { TaskGraph } from './tasks.ts';

/** What every scheduler is given. */
export interface Brief {
  readonly allocation: Allocation;
  readonly delays: Delays;
  readonly clockNs: number;
}

export interface Listed extends Assignment {
  /** By pool: how often a task was ready and found no unit. */
  readonly stalls: readonly number[];
  /** Whether a longer clock would have let some task start sooner. */
  readonly clockBound: boolean;
}

/** Each task's longest path to the end, its own time included, in steps. */
export function urgencies({ tasks }: TaskGraph, delays: Delays, clockNs: number): Float64Array {
  const urgency = new Float64Array(tasks.length);
  const stepNs = Math.min(Math.max(clockNs, Number.MIN_VALUE), Number.MAX_SAFE_INTEGER);
  for (const task of tasks.toReversed()) {
    const chainedSteps = Math.min(1, delays.unitNs(task) / stepNs);
    urgency[task.index] = task.outgoing.length > 0 ? 0 : task.cycles;
    for (const { to, gap } of task.outgoing) {
      urgency[task.index] = Math.max(urgency[task.index], urgency[to] + (gap || chainedSteps));
    }
  }
  return urgency;
}

/** Fills one step after another with the most urgent ready tasks, none before its `release`. */
export function listSchedule(
  { allocation, delays, clockNs }: Brief,
  urgency = urgencies(allocation.graph, delays, clockNs),
  release?: Int32Array,
): Listed {
  const table = new Table(allocation);
  const stalls = allocation.byPool.map(() => 0);
  let clockBound = false;
  let waiting = allocation.graph.tasks.toSorted((a, b) => urgency[b.index] - urgency[a.index]);
  for (let step = 1; waiting.length > 0; step++) {
    waiting = waiting.filter((task) => {
      if (table.readyStep(task) > step || (release && release[task.index] > step)) return true;
      const unit = allocation.byPool[task.pool].find((candidate) =>
        table.isOpen(task, step, candidate),
      );
      if (unit === undefined) stalls[task.pool]++;
      else if (!table.fitsClock(task, step, delays, clockNs)) clockBound = true;
      else table.place(task, step, unit, delays);
      return table.step[task.index] === 0;
    });
  }
  return { steps: table.steps, step: table.step, unit: table.unit, stalls, clockBound };
}
