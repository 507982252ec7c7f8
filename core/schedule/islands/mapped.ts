import { type Behaviour, type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { arrivalsOf } from '../../model/behaviour/turns.ts';
import type { Library, ModuleSpec } from '../../model/library/library.ts';
import { lookup, unique } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import { type SchedulingProblem, scheduleAt } from '../list/list-schedule.ts';
import { Allocation } from '../problem/allocation.ts';
import type { TaskAssignment } from '../problem/assignment.ts';
import { poolOf } from '../problem/pools.ts';
import { buildTaskGraph } from '../problem/task-graph.ts';
import type { Delays } from '../timing/delays.ts';
import type { Hosts } from './annexes.ts';

/** A unit that a plan uses. Those with the same `pool` are interchangeable. */
export interface PlannedUnit {
  readonly spec: ModuleSpec;
  readonly pool: string;
}

export interface PlannedCell {
  /** Within its basic block. */
  readonly step: number;
  readonly unit: PlannedUnit;
}

/** A behaviour that is divided into islands, with a planned cell for each operation. */
export interface Mapped {
  readonly behaviour: Behaviour;
  readonly cells: ReadonlyMap<string, PlannedCell>;
  readonly hosts: Hosts;
}

/** A legal schedule of such a behaviour. `units` has the planned unit that each one is. */
export interface IslandSchedule {
  readonly problem: SchedulingProblem;
  readonly assignment: TaskAssignment;
  readonly units: readonly PlannedUnit[];
  readonly hosts: Hosts;
}

/** The list scheduler puts each operation in its planned cell, or as soon after it as is legal. */
export function scheduleAsPlanned(
  { behaviour, cells, hosts }: Mapped,
  library: Library,
): IslandSchedule {
  const unitOf = ({ id }: Operation): PlannedUnit => lookup(cells, id).unit;
  const served = [...Map.groupBy(operationsOf(behaviour), (operation) => unitOf(operation).pool)]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([, operations]) => ({ operations, units: unique(operations.map(unitOf)) }));
  const pools = served.map(({ operations, units }) =>
    poolOf(
      library,
      operations,
      units.map(({ spec }) => spec),
      true,
    ),
  );
  const graph = buildTaskGraph(behaviour, library, pools);
  const units = served.flatMap((pool) => pool.units);
  const numbers = new Map(units.map((unit, number) => [unit, number]));
  const steps = Int32Array.from(graph.tasks, ({ operation }) => lookup(cells, operation.id).step);
  const preferred = Int32Array.from(graph.tasks, ({ operation }) =>
    lookup(numbers, unitOf(operation)),
  );
  // The plan has timed its chains, and no others may form.
  const delays: Delays = {
    launchNs: () => 0,
    unitNs: () => 0,
    linkNs: ({ from, to }) => (steps[from] === steps[to] ? 0 : Infinity),
    captureNs: () => 0,
  };
  const problem = { allocation: Allocation.full(graph), delays, clockNs: 1, preferred };
  return { problem, assignment: scheduleAt(problem, steps), units, hosts };
}

/** Hands out ids that no value of the behaviour has. */
export function freshNames(behaviour: Behaviour): Names {
  const { stateRegisters } = stateRegistersOf(behaviour);
  return new Names([
    ...operationsOf(behaviour).map(({ id }) => id),
    ...[
      ...stateRegisters,
      ...arrivalsOf(behaviour),
      ...behaviour.outputs,
      ...behaviour.memories,
    ].map(({ name }) => name),
  ]);
}
