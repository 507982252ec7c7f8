import { portTypes } from '../bind/netlist.ts';
import { unitFigures } from '../library/figures.ts';
import { clockedRamsOf, loadDepthsOf } from '../model/clocked-rams.ts';
import { leastBy, lookup, memoised, minOf, sum } from '../model/collections.ts';
import type { Constraints } from '../model/settings.ts';
import { Allocation } from './allocation.ts';
import { OperatorDelays } from './delays.ts';
import { PartialSchedule } from './partial-schedule.ts';
import type { Assignment } from './table.ts';
import type { Operand, Task, TaskGraph } from './tasks.ts';

/** A multiplexer costs time and control lines too. */
const MUX_BURDEN = 1.5;

export interface Bound {
  readonly allocation: Allocation;
  readonly assignment: Assignment;
}

/** A unit with what it has been given so far. */
interface Used {
  readonly unit: number;
  readonly group: number;
  readonly sources: Set<string>[];
  areaUm2: number;
}

/** The most units that the limits leave a pool. */
export function limitOf({ pools }: TaskGraph, pool: number, { units = {} }: Constraints): number {
  const { spec } = pools[pool].candidates[0];
  const limits = [spec.name, spec.class].map((key) =>
    Object.hasOwn(units, key) ? units[key] : Infinity,
  );
  return minOf(limits);
}

/**
 * Binds a state graph, whose states are its schedule. A task shares a unit where the multiplexer inputs cost less
 * than one of its own, or where the limits say so. A clocked design goes past them rather than take a second step.
 */
export function bindStates(graph: TaskGraph, constraints: Constraints): Bound {
  const { behaviour, blocks } = graph;
  const bound = bindWithin(graph, constraints, () => 0);
  if (bound) return bound;
  // A RAM's port has no copy to take where shared units would close a loop through it. None is closed if units keep
  // to one side of each load. A store leads nowhere, and so is on no side.
  const operations = blocks.flatMap(({ tasks }) => tasks.map(({ operation }) => operation));
  const depths = loadDepthsOf(operations, clockedRamsOf(behaviour));
  const apart = bindWithin(graph, constraints, ({ operation: { id, kind } }) =>
    kind === 'store' ? 0 : lookup(depths, id),
  );
  if (!apart) throw new Error('a state of a clocked design does not fit in its cycle');
  return apart;
}

/** Only tasks of one group share a unit. Undefined if a clocked design would need a second step. */
function bindWithin(
  graph: TaskGraph,
  constraints: Constraints,
  groupOf: (task: Task) => number,
): Bound | undefined {
  const { library, pools, behaviour } = graph;
  const all = Allocation.of(
    graph,
    pools.map(({ candidates }) => candidates.length),
  );
  const schedule = new PartialSchedule(all);
  const delays = new OperatorDelays(graph);
  const used = pools.map((): Used[] => []);
  const areaOf = memoised(({ pool, operation }: Task): number => {
    const widths = portTypes([operation]).map(({ width }) => width);
    return unitFigures(library, pools[pool].candidates[0].spec, widths, operation.type.width)
      .areaUm2;
  });
  const keyOf = ({ pattern, values }: Operand): string =>
    [
      pattern,
      ...values.map((value) => (value < schedule.unit.length ? `u${schedule.unit[value]}` : value)),
    ].join();
  const sharingUm2 = (task: Task, { sources, areaUm2 }: Used): number =>
    Math.max(0, areaOf(task) - areaUm2) +
    sum(task.operands.entries(), ([port, operand]) =>
      sources[port].has(keyOf(operand))
        ? 0
        : MUX_BURDEN * operand.width * library.mux.areaUm2PerBit,
    );
  const seat = (task: Task, step: number): Used | undefined => {
    const own = used[task.pool];
    const limit = limitOf(graph, task.pool, constraints);
    const open = own.filter(
      ({ unit, group }) => group === groupOf(task) && schedule.isOpen(task, step, unit),
    );
    const isLimited = limit < Infinity;
    // Under a limit, a cell that can be shared leaves the free ones to others.
    const best =
      open.length > 0
        ? leastBy(
            open,
            (one) =>
              sharingUm2(task, one) +
              (isLimited && schedule.table.isFree(one.unit, step) ? areaOf(task) * 1e3 : 0),
          )
        : undefined;
    const fresh = all.byPool[task.pool].at(own.length);
    const mayOpen = fresh !== undefined && (own.length < limit || (behaviour.clocking && !best));
    if (!mayOpen || (best && (isLimited || sharingUm2(task, best) < areaOf(task)))) return best;
    own.push({
      unit: fresh,
      group: groupOf(task),
      sources: [new Set(), new Set(), new Set()],
      areaUm2: 0,
    });
    return own.at(-1);
  };
  for (const block of graph.blocks) {
    schedule.begin(block, null);
    for (const task of block.tasks) {
      let step = schedule.readyStep(task);
      let chosen: Used | undefined;
      for (; !(chosen = seat(task, step)); step++) if (behaviour.clocking) return undefined;
      const { sources } = chosen;
      task.operands.forEach((operand, port) => sources[port].add(keyOf(operand)));
      chosen.areaUm2 = Math.max(chosen.areaUm2, areaOf(task));
      schedule.place(task, step, chosen.unit, delays);
    }
  }
  const allocation = Allocation.of(
    graph,
    used.map(({ length }) => length),
  );
  const unit = schedule.unit.map((own) => {
    const { pool } = all.units[own];
    return allocation.byPool[pool][own - all.byPool[pool][0]];
  });
  return {
    allocation,
    assignment: { ...schedule.assignment, unit },
  };
}

/** By pool: the units that a block holds. */
export function unitsHeld(
  { allocation: { graph }, assignment: { unit } }: Bound,
  block: number,
): number[] {
  const byPool = Map.groupBy(graph.blocks[block].tasks, ({ pool }) => pool);
  return graph.pools.map(
    (_, pool) => new Set(byPool.get(pool)?.map(({ index }) => unit[index])).size,
  );
}

/** The limits that an allocation breaks, each with what it would have to be. */
export function unitsBeyond(
  { units: all }: Allocation,
  { units = {} }: Constraints,
): Record<string, number> {
  const counts = Object.keys(units).map(
    (name) =>
      [name, all.filter(({ spec }) => spec.name === name || spec.class === name).length] as const,
  );
  return Object.fromEntries(counts.filter(([name, count]) => count > units[name]));
}
