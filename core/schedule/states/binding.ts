import { clockedRamsOf, loadDepthsOf } from '../../model/behaviour/clocked-rams.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import {
  greatest,
  leastBy,
  lookup,
  memoised,
  minOf,
  range,
  sum,
} from '../../model/util/collections.ts';
import { listSchedule, urgencies } from '../list/list-schedule.ts';
import { PartialSchedule } from '../partial-schedule.ts';
import { Allocation } from '../problem/allocation.ts';
import { type TaskAssignment, UNBOUND } from '../problem/assignment.ts';
import { unitsForInterval } from '../problem/bounds.ts';
import { figuresFor } from '../problem/pools.ts';
import { type Task, type TaskBlock, type TaskGraph, sourceKey } from '../problem/tasks.ts';
import { longestChainNs } from '../timing/chaining.ts';
import { OperatorDelays, shortestClockNs } from '../timing/delays.ts';
import { MUX_BURDEN } from '../tuning.ts';

export interface StateBinding {
  readonly allocation: Allocation;
  readonly assignment: TaskAssignment;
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
  const { spec } = pools[pool].options[0];
  const limits = [spec.name, spec.class].map((key) =>
    Object.hasOwn(units, key) ? units[key] : Infinity,
  );
  return Math.min(minOf(limits), pools[pool].share ?? Infinity);
}

/**
 * Binds a state graph, whose states are its schedule. A task shares a unit if the multiplexer inputs cost less than
 * a new unit, or if the limits force it. A clocked design exceeds the limits rather than take a second step.
 */
export function bindStates(graph: TaskGraph, constraints: Constraints): StateBinding {
  const { behaviour, blocks } = graph;
  const bound = bindWithin(graph, constraints, () => 0);
  if (bound) return bound;
  // Shared units would close a combinational loop through a RAM's port, which cannot be duplicated. So a unit now
  // serves only operations at one depth of loads. A store feeds nothing, so its depth does not matter.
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
): StateBinding | undefined {
  const { library, pools, behaviour } = graph;
  const all = Allocation.full(graph);
  const schedule = new PartialSchedule(all);
  const delays = new OperatorDelays(graph);
  const used = pools.map((): Used[] => []);
  const areaOf = memoised(
    ({ pool, operation }: Task) =>
      figuresFor(library, pools[pool].options[0].spec, [operation]).areaUm2,
  );
  const sharingUm2 = (task: Task, { sources, areaUm2 }: Used): number =>
    Math.max(0, areaOf(task) - areaUm2) +
    sum(task.operands.entries(), ([port, operand]) =>
      sources[port].has(sourceKey(operand, schedule.unit))
        ? 0
        : MUX_BURDEN * operand.width * library.mux.areaUm2PerBit,
    );
  const chooseUnit = (task: Task, step: number): Used | undefined => {
    const own = used[task.pool];
    const limit = limitOf(graph, task.pool, constraints);
    const open = own.filter(
      ({ unit, group }) => group === groupOf(task) && schedule.isOpen(task, step, unit),
    );
    const isLimited = limit < Infinity;
    // Under a limit, a cell that can be shared leaves the free ones to others.
    const costOf = (one: Used): number =>
      sharingUm2(task, one) +
      (isLimited && schedule.table.isFree(one.unit, step) ? areaOf(task) * 1e3 : 0);
    const best = open.length > 0 ? leastBy(open, costOf) : undefined;
    const fresh = all.byPool[task.pool].at(own.length);
    const mayOpen = fresh !== undefined && (own.length < limit || (behaviour.clocking && !best));
    if (!mayOpen || (best && (isLimited || sharingUm2(task, best) < areaOf(task)))) return best;
    const sources = range(3).map(() => new Set<string>());
    own.push({ unit: fresh, group: groupOf(task), sources, areaUm2: 0 });
    return own.at(-1);
  };
  for (const block of graph.blocks) {
    schedule.begin(block, null);
    for (const task of isIntact(block) ? [] : block.tasks) {
      let step = schedule.readyStep(task);
      let chosen: Used | undefined;
      for (; !(chosen = chooseUnit(task, step)); step++) if (behaviour.clocking) return undefined;
      const { sources } = chosen;
      task.operands.forEach((operand, port) =>
        sources[port].add(sourceKey(operand, schedule.unit)),
      );
      chosen.areaUm2 = Math.max(chosen.areaUm2, areaOf(task));
      schedule.place(task, step, chosen.unit, delays);
    }
  }
  const counts = used.map(({ length }, pool) => {
    const wanted = greatest(graph.blocks, (block) =>
      block.interval === undefined ? 1 : unitsForInterval(block, pool, block.interval),
    );
    return Math.max(length, 1, Math.min(wanted, mostUnits(graph, pool, constraints)));
  });
  const unitsIn = ({ byPool }: Allocation): Int32Array =>
    schedule.unit.map((own) => {
      if (own === UNBOUND) return own;
      const { pool } = all.units[own];
      return byPool[pool][own - all.byPool[pool][0]];
    });
  if (!graph.blocks.some(isIntact)) {
    const allocation = Allocation.of(graph, counts);
    return { allocation, assignment: { ...schedule.assignment, unit: unitsIn(allocation) } };
  }

  // Intact blocks are list-scheduled at the clock that the other states need, while those keep their cells.
  const clockNs = Math.max(
    longestChainNs(graph.tasks, schedule.step, delays),
    shortestClockNs(graph, delays),
  );
  const urgency = urgencies(graph, delays, clockNs).map((own, task) =>
    schedule.step[task] > 0 ? -schedule.step[task] : own,
  );
  for (;;) {
    const allocation = Allocation.of(graph, counts);
    const problem = { allocation, delays, clockNs: clockNs + 1e-9, preferred: unitsIn(allocation) };
    const assignment = listSchedule(problem, urgency, schedule.step);
    const scarce = assignment.stalls.findIndex(
      (stalls, pool) => stalls > 0 && counts[pool] < mostUnits(graph, pool, constraints),
    );
    if (!assignment.brokenConstraints || scarce < 0) return { allocation, assignment };
    counts[scarce]++;
  }
}

/** A state that is a pipelined loop or has timing constraints, and so has a schedule of its own. */
function isIntact({ interval, carried }: TaskBlock): boolean {
  return interval !== undefined || carried.length > 0;
}

function mostUnits(graph: TaskGraph, pool: number, constraints: Constraints): number {
  return Math.min(graph.pools[pool].options.length, limitOf(graph, pool, constraints));
}

/** By pool: the units that a block holds. */
export function unitsHeld(
  { allocation: { graph }, assignment: { unit } }: StateBinding,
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
