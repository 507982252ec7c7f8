import type { Allocation } from '../problem/allocation.ts';
import type { TaskAssignment } from '../problem/assignment.ts';
import type { TaskBlock } from '../problem/tasks.ts';
import { slotsOf } from '../reservation-table.ts';

/**
 * Resource-constrained ALAP steps: a known schedule, pushed as late as it will go. Taken in the order of these
 * deadlines, every task still finds a free unit in time.
 */
export function deadlinesFrom(allocation: Allocation, known: TaskAssignment): Int32Array {
  const deadline = known.step.slice();
  for (const block of allocation.graph.blocks) pushLate(allocation, block, known, deadline);
  return deadline;
}

function pushLate(
  { byPool }: Allocation,
  block: TaskBlock,
  known: TaskAssignment,
  deadline: Int32Array,
): void {
  const { steps, interval } = known.blocks[block.index];
  const load = byPool.map(() => new Int32Array(steps));
  const book = (pool: number, step: number, busy: number, change: number): void => {
    for (const slot of slotsOf(step, busy, interval)) load[pool][slot] += change;
  };
  for (const { index, pool, busy } of block.tasks) book(pool, deadline[index], busy, 1);

  const recurring = new Set(block.carried.map(({ from }) => from));
  const latestFirst = block.tasks
    .filter(({ index }) => !recurring.has(index))
    .sort((a, b) => known.step[b.index] - known.step[a.index] || b.index - a.index);
  for (const { index, pool, busy, reach, outgoing } of latestFirst) {
    let step = steps - reach + 1;
    // Only chains that are known to fit are kept.
    for (const { to, gap } of outgoing)
      step = Math.min(
        step,
        deadline[to] - Math.max(gap, Number(known.step[to] !== known.step[index])),
      );
    book(pool, deadline[index], busy, -1);
    while (
      step > deadline[index] &&
      slotsOf(step, busy, interval).some((slot) => load[pool][slot] >= byPool[pool].length)
    )
      step--;
    book(pool, (deadline[index] = step), busy, 1);
  }
}
