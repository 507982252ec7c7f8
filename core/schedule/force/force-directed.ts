import type { Extent } from '../../model/design/design.ts';
import { type SchedulingProblem, scheduleAt } from '../list/list-schedule.ts';
import type { TaskAssignment } from '../problem/assignment.ts';
import type { TaskBlock } from '../problem/tasks.ts';
import { TimeFrames } from '../timing/time-frames.ts';
import { MOST_ROUNDS } from '../tuning.ts';
import { Distribution } from './distribution.ts';

/**
 * Paulin and Knight's force-directed scheduling: fix the task and step with the least force, and repeat. It balances
 * the load but ignores unit limits, so a list scheduler then defers whatever exceeds them.
 */
export function forceDirectedSchedule(
  problem: SchedulingProblem,
  extents: readonly Extent[],
): TaskAssignment {
  const { graph } = problem.allocation;
  const release = new Int32Array(graph.tasks.length);
  for (const block of graph.blocks) {
    const { earliest } = balance(problem, block, extents[block.index]);
    for (const { index } of block.tasks) release[index] = earliest[index];
  }
  return scheduleAt(problem, release);
}

/** Narrows a basic block's time frames until each is one step. */
function balance(
  { allocation, delays, clockNs }: SchedulingProblem,
  block: TaskBlock,
  { steps, interval }: Extent,
): TimeFrames {
  const { tasks } = block;
  const frames = new TimeFrames(allocation.graph, block);
  const fixed = new Int32Array(allocation.graph.tasks.length);
  const batch = Math.ceil(tasks.length / MOST_ROUNDS);
  for (;;) {
    const { earliest, latest } = frames.update(delays, clockNs, steps, fixed);
    const distribution = new Distribution(allocation, frames, delays, clockNs, interval);
    const choices = tasks
      .filter(({ index }) => latest[index] > earliest[index])
      .map((task) => {
        let best = { index: task.index, step: 0, force: Infinity };
        for (let step = earliest[task.index]; step <= latest[task.index]; step++) {
          const force = distribution.force(task, step);
          if (force < best.force) best = { index: task.index, step, force };
        }
        return best;
      });
    if (choices.length === 0) return frames;
    for (const { index, step } of choices.sort((a, b) => a.force - b.force).slice(0, batch))
      fixed[index] = step;
  }
}
