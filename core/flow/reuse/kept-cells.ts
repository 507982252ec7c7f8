import { greatest, leastBy, sum } from '../../model/util/collections.ts';
import type { IslandPlan } from '../../schedule/islands/island-plan.ts';
import { readsOf } from '../../schedule/islands/reads.ts';
import { UNBOUND } from '../../schedule/problem/assignment.ts';
import type { Dependence, Task } from '../../schedule/problem/tasks.ts';
import { slotsOf } from '../../schedule/reservation-table.ts';

/** How many empty steps may be put into a schedule. */
const MOST_INSERTIONS = 8;

/** An empty step that is put before a step of a basic block. */
interface Insertion {
  readonly block: number;
  readonly before: number;
}

export interface ShiftedPlan {
  readonly plan: IslandPlan;
  /** Each counts in the steps that those before it have left. */
  readonly insertions: readonly Insertion[];
}

export function shiftedStep(insertions: readonly Insertion[], block: number, step: number): number {
  return insertions.reduce(
    (own, one) => (one.block === block && own >= one.before ? own + 1 : own),
    step,
  );
}

/**
 * Completes a plan as `withCellsFilled` does, after putting empty steps where tasks would start too early. On busy
 * units one late task delays many, whereas all that follows an empty step keeps its cells and registers.
 */
export function withStepsInserted(earlier: IslandPlan): ShiftedPlan {
  const { tasks, blocks } = earlier.problem.allocation.graph;
  const tried: (ShiftedPlan & { readonly delayed: number })[] = [];
  for (let insertions: readonly Insertion[] = []; insertions.length <= MOST_INSERTIONS;) {
    const shifted = earlier.copy();
    for (const { index, block } of tasks)
      shifted.step[index] = shiftedStep(insertions, block, earlier.step[index]);
    const plan = withCellsFilled(shifted, false);
    const delayed = tasks.filter(
      ({ index, block }) =>
        earlier.unit[index] !== UNBOUND &&
        blocks[block].interval === undefined &&
        plan.step[index] > shifted.step[index],
    );
    tried.push({ plan, insertions, delayed: delayed.length });
    if (delayed.length === 0) break;
    const { index, block } = leastBy(delayed, (task) => shifted.step[task.index]);
    insertions = [...insertions, { block, before: shifted.step[index] }];
  }
  return leastBy(tried, ({ delayed }) => delayed);
}

/**
 * Completes a plan in which only the tasks with counterparts have cells. A new task takes the cell that delays its
 * readers least. A task that now starts too early keeps its unit, and takes the first step that it can. With
 * `displaces` they may take the cells of other tasks, which the scheduling of the transfers then moves on.
 */
export function withCellsFilled(earlier: IslandPlan, displaces: boolean): IslandPlan {
  const plan = earlier.copy();
  const { graph, byPool } = plan.problem.allocation;
  const { step, unit, islandOf, delays } = plan;
  const hops = (task: number, island: number): number =>
    unit[task] === UNBOUND ? 0 : delays.hops[plan.islandOfTask(task) * delays.count + island];
  // The earlier design has shown that the steps which it left between two tasks are enough.
  const leadOf = ({ from, to, gap }: Dependence, island: number): number => {
    const isKept = earlier.unit[from] !== UNBOUND && earlier.unit[to] !== UNBOUND;
    const had = isKept ? earlier.step[to] - earlier.step[from] : -1;
    const full = Math.max(gap, graph.tasks[from].cycles + hops(from, island));
    return had >= gap ? Math.min(had, full) : full;
  };
  plan.blocks = graph.blocks.map(({ index: block, tasks, leastSteps, interval: wished }) => {
    const interval = wished === undefined ? null : (earlier.blocks.at(block)?.interval ?? wished);
    const cellsOf = ({ busy }: Task, own: number, first: number): string[] =>
      slotsOf(first, busy, interval).map((slot) => `${own} ${slot}`);
    const placed = displaces ? [] : tasks.filter(({ index }) => unit[index] !== UNBOUND);
    const taken = new Set(
      placed.flatMap((task) => cellsOf(task, unit[task.index], step[task.index])),
    );
    for (const task of tasks) {
      const { index, pool, incoming, outgoing, release } = task;
      const isNew = unit[index] === UNBOUND;
      const readyOn = (own: number): number =>
        greatest(incoming, (edge) => step[edge.from] + leadOf(edge, islandOf[own]), release);
      if (!isNew && readyOn(unit[index]) <= step[index]) continue;
      if (!isNew) for (const cell of cellsOf(task, unit[index], step[index])) taken.delete(cell);
      const offers = (isNew ? byPool[pool] : [unit[index]]).map((own) => {
        const ready = readyOn(own);
        let first = ready;
        while (
          first < ready + (interval ?? Infinity) &&
          cellsOf(task, own, first).some((cell) => taken.has(cell))
        )
          first++;
        const onward = greatest(outgoing, ({ to }) => hops(to, islandOf[own]));
        const transfers = sum(readsOf(graph).reads[index], ({ from }) => hops(from, islandOf[own]));
        return { own, first, cost: first + onward + transfers / 4 };
      });
      const { own, first } = leastBy(offers, ({ cost }) => cost);
      [unit[index], step[index]] = [own, first];
      for (const cell of cellsOf(task, own, first)) taken.add(cell);
    }
    return {
      steps: greatest(tasks, ({ index, reach }) => step[index] + reach - 1, leastSteps),
      interval,
    };
  });
  return plan;
}
