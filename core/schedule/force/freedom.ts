import type { Extent } from '../../model/design/design.ts';
import { leastBy, range, sum } from '../../model/util/collections.ts';
import { type SchedulingProblem, scheduleAt } from '../list/list-schedule.ts';
import type { TaskAssignment } from '../problem/assignment.ts';
import type { Task } from '../problem/tasks.ts';
import { slotsOf } from '../reservation-table.ts';
import { TimeFrames } from '../timing/time-frames.ts';
import { MOST_ROUNDS } from '../tuning.ts';

/**
 * MAHA's scheduler: the task with the least mobility (its "freedom") takes the first step of its time frame that has
 * a spare unit, so the critical path goes first. A list scheduler then defers the tasks that found none.
 */
export function freedomSchedule(
  problem: SchedulingProblem,
  extents: readonly Extent[],
): TaskAssignment {
  const { allocation, delays, clockNs } = problem;
  const { graph, byPool } = allocation;
  const fixed = new Int32Array(graph.tasks.length);
  for (const block of graph.blocks) {
    const { steps, interval } = extents[block.index];
    const frames = new TimeFrames(graph, block);
    const load = byPool.map((): number[] => []);
    const batch = Math.ceil(block.tasks.length / MOST_ROUNDS);
    for (const open = [...block.tasks]; open.length > 0;) {
      const { earliest, latest } = frames.update(delays, clockNs, steps, fixed);
      const freedom = ({ index }: Task): number => latest[index] - earliest[index];
      for (const task of open
        .sort((a, b) => freedom(a) - freedom(b) || a.index - b.index)
        .splice(0, batch)) {
        const own = load[task.pool];
        const excess = (step: number): number =>
          sum(slotsOf(step, task.busy, interval), (slot) =>
            Math.max(0, (own[slot] ?? 0) + 1 - byPool[task.pool].length),
          );
        fixed[task.index] = leastBy(
          range(freedom(task) + 1).map((offset) => earliest[task.index] + offset),
          excess,
        );
        for (const slot of slotsOf(fixed[task.index], task.busy, interval))
          own[slot] = (own[slot] ?? 0) + 1;
      }
    }
  }
  return scheduleAt(problem, fixed);
}
