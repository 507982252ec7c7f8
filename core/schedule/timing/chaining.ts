import { greatest } from '../../model/util/collections.ts';
import type { Task } from '../problem/tasks.ts';
import type { Delays } from './delays.ts';

/** Time within a step: when each task that has been placed finishes, and so whether another can be chained after it. */
export class Chaining {
  /** By task. Its step is 0 until it is placed. */
  readonly step: Int32Array;
  readonly finishNs: Float64Array;

  constructor(tasks: number) {
    this.step = new Int32Array(tasks);
    this.finishNs = new Float64Array(tasks);
  }

  /** When the task's result would leave its unit, if it started in `step`. */
  finishIn(task: Task, step: number, delays: Delays): number {
    let startNs = delays.launchNs(task);
    for (const dependence of task.incoming)
      if (this.step[dependence.from] === step)
        startNs = Math.max(startNs, this.finishNs[dependence.from] + delays.linkNs(dependence));
    return startNs + delays.unitNs(task);
  }

  /** By how much the task would miss the clock. One that is not chained never does: the clock is lengthened for it. */
  overrunNs(task: Task, step: number, delays: Delays, clockNs: number): number {
    for (const { from } of task.incoming)
      if (this.step[from] === step)
        return Math.max(0, this.finishIn(task, step, delays) + delays.captureNs(task) - clockNs);
    return 0;
  }

  /** `step`, or the next one if a chain delays the task there until it misses the clock. */
  firstFit(task: Task, step: number, delays: Delays, clockNs: number): number {
    const waits =
      this.overrunNs(task, step, delays, clockNs) > 0 &&
      this.finishIn(task, step, delays) > delays.launchNs(task) + delays.unitNs(task);
    return waits ? step + 1 : step;
  }

  /** Returns when the task finishes. */
  place(task: Task, step: number, delays: Delays): number {
    this.step[task.index] = step;
    return (this.finishNs[task.index] = this.finishIn(task, step, delays));
  }
}

/** For each of `tasks`: the clock that the chain which ends in it needs. */
export function chainNeedsNs(
  tasks: readonly Task[],
  step: ArrayLike<number>,
  delays: Delays,
): number[] {
  const chaining = new Chaining(step.length);
  return tasks.map(
    (task) =>
      (chaining.place(task, step[task.index], delays) + delays.captureNs(task)) / task.cycles,
  );
}

/** The clock that a schedule needs. Tasks at step 0 are left out. */
export function longestChainNs(
  tasks: readonly Task[],
  step: ArrayLike<number>,
  delays: Delays,
): number {
  const placed = tasks.filter(({ index }) => step[index] > 0);
  return greatest(chainNeedsNs(placed, step, delays), Number);
}
