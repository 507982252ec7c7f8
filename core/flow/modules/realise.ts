import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import { type Behaviour, isStateGraph } from '../../model/behaviour/behaviour.ts';
import { TOP, callOf } from '../../model/design/submodules.ts';
import { footprintUm2 } from '../../model/library/figures.ts';
import type { Library, ModuleSpec } from '../../model/library/library.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { lookup, sum, unique } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import { listSchedule } from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { type Pool, poolOf } from '../../schedule/problem/pools.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { limitOf } from '../../schedule/states/binding.ts';
import { clockFor } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { PACKING } from '../../schedule/tuning.ts';
import { type Candidate, estimate, candidateOfStates } from '../synthesis/candidates.ts';
import type { Structure } from './structure.ts';

/** A structure, scheduled. Its area is that of a real binding, since merging modules trades units for multiplexers. */
export function realised(
  flat: TaskGraph,
  structure: Structure,
  constraints: Constraints,
): Candidate {
  const graph = graphOf(flat, structure, constraints);
  const candidate = isStateGraph(graph.behaviour)
    ? candidateOfStates(graph, constraints)
    : scheduled(graph, structure.stretch, constraints);
  const { allocation } = candidate.problem;
  const binding = new Binding(allocation, candidate.assignment, []);
  const { figures, registerCount } = new Hardware(allocation, binding, constraints);
  const areaUm2 = sum(figures, (one) => (one ? footprintUm2(one) : 0)) / PACKING;
  return { ...candidate, areaUm2, registers: registerCount };
}

function scheduled(graph: TaskGraph, stretch: number, constraints: Constraints): Candidate {
  const allocation = Allocation.of(
    graph,
    graph.pools.map(({ options }) => options.length),
  );
  const { length } = allocation.units;
  const delays = new WireDelays(
    allocation,
    Math.ceil((2 * graph.tasks.length) / length),
    2 * length,
  );
  const goal = { stretch, limitNs: constraints.clockNs ?? Infinity };
  const problem = { allocation, delays, clockNs: clockFor(graph, delays, goal) };
  return estimate(problem, goal, listSchedule(problem));
}

/** The task graph with each pool of units divided among the function modules that use it. */
function graphOf(flat: TaskGraph, { instances }: Structure, constraints: Constraints): TaskGraph {
  const { behaviour, library } = flat;
  const running = new Map<string | undefined, number>(
    instances.flatMap(({ calls }, instance) => calls.map((call) => [call, instance])),
  );
  const pools = flat.pools.flatMap((whole, pool) =>
    [...Map.groupBy(whole.operations, (one) => running.get(callOf(one)) ?? TOP)].map(
      ([instance, operations]): Pool => {
        const stock = instances[instance].stocks[pool];
        if (!stock) return whole;
        const of = (count: number): Pool =>
          poolOf(library, operations, Array<ModuleSpec>(count).fill(stock.spec), true);
        if (!isStateGraph(behaviour)) return of(stock.count);
        // The binder of a state graph opens units as it needs them.
        const isLimited = limitOf(flat, pool, constraints) < Infinity;
        return { ...of(operations.length), ...(isLimited && { share: stock.count }) };
      },
    ),
  );
  const calls = behaviour.calls?.filter(({ id }) => running.has(id));
  const groups = instances.slice(1).map((instance) => instance.calls);
  return buildTaskGraph(withModules({ ...behaviour, calls }, groups, library), library, pools);
}

/** Gives each group of calls a new module, which is named for its functions. */
export function withModules(
  behaviour: Behaviour,
  groups: readonly (readonly string[])[],
  library: Library,
): Behaviour {
  const { calls = [] } = behaviour;
  const callees = new Map(calls.map(({ id, callee }) => [id, callee]));
  const taken = new Set(['r', ...library.modules.map((spec) => spec.class)]);
  const names = new Names(calls.flatMap(({ module }) => module ?? []));
  const modules = new Map(
    groups.flatMap((group) => {
      const words = unique(
        group.map((call) => lookup(callees, call).replace(/^[^A-Za-z]+|\W/g, '') || 'call'),
      );
      const stem = words.length > 2 ? 'shared' : words.join('_');
      const name = names.claimNumbered(taken.has(stem) || /\d$/.test(stem) ? `${stem}_` : stem);
      return group.map((call) => [call, name]);
    }),
  );
  return {
    ...behaviour,
    calls: calls.map((call) => ({ ...call, module: modules.get(call.id) ?? call.module })),
  };
}
