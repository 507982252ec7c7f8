// Reschedules a basic block when its units change their cycle counts but keep the order of their operations.
import type { Extent } from '../../model/design/design.ts';
import { greatest, sum } from '../../model/util/collections.ts';
import type { ElasticGraph } from '../problem/elastic-graph.ts';
import { TEST, type Task, type TaskBlock } from '../problem/tasks.ts';

/** Each pass of the longest-path search follows one more backward edge. A schedule that needs more is given up. */
const MOST_PASSES = 64;

/** An earlier schedule, and what has changed since. The arrays are by task. */
export interface FixedOrder {
  readonly step: ArrayLike<number>;
  readonly unit: ArrayLike<number>;
  /** By basic block. */
  readonly extents: readonly Extent[];
  readonly cycles: readonly number[];
  /** For how many steps a task now holds its unit. */
  readonly busy: readonly number[];
  /** Whether a task that was chained to its predecessors still may be. */
  readonly fitsChain: readonly boolean[];
}

/** `to` starts at least `gap` steps after `from`, less `distance` initiation intervals. */
interface Precedence {
  readonly from: number;
  readonly to: number;
  readonly gap: number;
  readonly distance: number;
}

/**
 * Writes the earliest steps of a basic block's tasks into `step`: the longest paths through its dependences,
 * recurrences, timing constraints and the order on each unit and function module. Undefined if these cannot all hold
 * at this initiation interval.
 */
export function scheduleInOrder(
  elastic: ElasticGraph,
  block: TaskBlock,
  order: FixedOrder,
  interval: number | null,
  step: Int32Array,
): Extent | undefined {
  const { cycles, busy } = order;
  const all = precedencesIn(elastic, block, order);
  const edges = all
    .filter(({ to }) => to !== TEST)
    .sort((a, b) => order.step[a.to] - order.step[b.to] || a.to - b.to);
  const earliest = ({ from, gap, distance }: Precedence): number =>
    step[from] + gap - distance * (interval ?? 0);
  for (const task of block.tasks) step[task.index] = elastic.release(task, busy[task.index]);
  for (let pass = 0; edges.some((edge) => step[edge.to] < earliest(edge)); pass++) {
    if (pass > Math.min(block.tasks.length, MOST_PASSES)) return undefined;
    for (const edge of edges) step[edge.to] = Math.max(step[edge.to], earliest(edge));
  }
  if (all.some((edge) => edge.to === TEST && earliest(edge) > (interval ?? 0))) return undefined;
  const end = (task: Task): number => elastic.end(task, step[task.index], cycles[task.index]);
  return { steps: greatest(block.tasks, end, block.leastSteps), interval };
}

/** The initiation intervals to try, from `least` up to one that lets all tasks run in sequence. */
export function* intervalsFrom(
  least: number,
  { tasks, leastSteps }: TaskBlock,
  { cycles }: FixedOrder,
): Generator<number> {
  const most = least + leastSteps + 2 * sum(tasks, ({ index, reach }) => cycles[index] + reach);
  for (let interval = least; interval <= most; interval += 1 + (interval >> 4)) yield interval;
}

function precedencesIn(elastic: ElasticGraph, block: TaskBlock, order: FixedOrder): Precedence[] {
  const { step, cycles, fitsChain } = order;
  const { tasks } = elastic.graph;
  const dependences = block.tasks.flatMap(({ index: to, incoming }) =>
    incoming.map((one) => {
      const isCut = step[one.from] !== step[to] || !fitsChain[to];
      const gap = Math.max(Number(isCut), elastic.gap(one, cycles[one.from], cycles[to]));
      return { from: one.from, to, gap, distance: 0 };
    }),
  );
  // A recurrence waits for a result, whereas a timing constraint counts from start to start.
  const carried = block.carried.map((one) =>
    one.distance > 0 || one.to === TEST
      ? { ...one, gap: one.gap + cycles[one.from] - tasks[one.from].cycles }
      : one,
  );
  return [
    ...dependences,
    ...carried,
    ...turnsOnUnits(block, order),
    ...turnsOnModules(block, order),
  ];
}

/** In a pipeline, a unit's order is that of its row in the modulo reservation table, and wraps round. */
function turnsOnUnits(block: TaskBlock, { step, unit, extents, busy }: FixedOrder): Precedence[] {
  const period = extents[block.index].interval ?? Infinity;
  const slotOf = (task: number): number => (step[task] - 1) % period;
  const stageOf = (task: number): number => Math.floor((step[task] - 1) / period);
  const bySlot = block.tasks.map(({ index }) => index).sort((a, b) => slotOf(a) - slotOf(b));
  return [...Map.groupBy(bySlot, (task) => unit[task]).values()].flatMap((row) =>
    (period < Infinity ? row : row.slice(0, -1)).map((from, position) => {
      const to = row[(position + 1) % row.length];
      const distance = stageOf(from) - stageOf(to) + Number(position === row.length - 1);
      return { from, to, gap: busy[from], distance };
    }),
  );
}

/** A call starts only when the one before it on its module has ended. */
function turnsOnModules({ calls }: TaskBlock, { step, cycles }: FixedOrder): Precedence[] {
  const inOrder = calls.toSorted(([a], [b]) => step[a.index] - step[b.index]);
  return [...Map.groupBy(inOrder, ([{ submodule }]) => submodule).values()].flatMap((row) =>
    row.slice(1).flatMap((call, before) => {
      const own = new Set(call.map(({ index }) => index));
      const firsts = call.filter(({ incoming }) => !incoming.some(({ from }) => own.has(from)));
      return row[before].flatMap(({ index: from }) =>
        firsts.map(({ index: to }) => ({ from, to, gap: cycles[from], distance: 0 })),
      );
    }),
  );
}
