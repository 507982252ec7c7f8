import type { Allocation } from './allocation.ts';
import type { Assignment } from './table.ts';

/**
 * The latest steps that the units allow: a known schedule, pushed as late as it will go. Taken in
 * the order of these deadlines, every task still finds a free unit by its own.
 */
export function deadlinesFrom({ graph, byPool }: Allocation, known: Assignment): Int32Array {
  const deadline = known.step.slice();
  const load = byPool.map(() => new Int32Array(known.steps + 1));
  const book = (pool: number, step: number, busy: number, change: number): void => {
    for (let cycle = 0; cycle < busy; cycle++) load[pool][step + cycle] += change;
  };
  for (const { index, pool, busy } of graph.tasks) book(pool, deadline[index], busy, 1);

  const latestFirst = graph.tasks.toSorted(
    (a, b) => known.step[b.index] - known.step[a.index] || b.index - a.index,
  );
  for (const { index, pool, busy, cycles, outgoing } of latestFirst) {
    let step = known.steps - cycles + 1;
    // Only chains that are known to fit are kept.
    for (const { to, gap } of outgoing)
      step = Math.min(
        step,
        deadline[to] - Math.max(gap, Number(known.step[to] !== known.step[index])),
      );
    book(pool, deadline[index], busy, -1);
    while (
      step > deadline[index] &&
      load[pool].subarray(step, step + busy).includes(byPool[pool].length)
    )
      step--;
    book(pool, (deadline[index] = step), busy, 1);
  }
  return deadline;
}
