import { Binding } from '../improve/binding.ts';
import { Hardware } from '../improve/hardware.ts';
import { Lifetimes } from '../improve/lifetimes.ts';
import { greatest, range } from '../model/collections.ts';
import { callOf } from '../model/hierarchy.ts';
import type { Constraints } from '../model/settings.ts';
import { Allocation } from '../schedule/allocation.ts';
import { clockFor } from '../schedule/delays.ts';
import { poolOf } from '../schedule/pools.ts';
import type { Assignment } from '../schedule/table.ts';
import { buildTaskGraph } from '../schedule/task-graph.ts';
import type { Task, TaskGraph } from '../schedule/tasks.ts';
import { WireDelays } from '../schedule/wire-delays.ts';
import type { Structure } from './structure.ts';
import { type Job, jobsOf, timetableOf } from './timetable.ts';

/** A structure, scheduled and bound. Its instances are numbered as in the structure. */
export interface Realised {
  readonly hardware: Hardware;
  readonly assignment: Assignment;
  /** As estimated, without a floorplan. */
  readonly clockNs: number;
  /** By site of a unit or a shared register. */
  readonly instanceAt: readonly number[];
  /** By task: whose registers hold its result. One that outlasts its call is the top's. */
  readonly keeperOf: readonly number[];
}

export function realised(
  flat: TaskGraph,
  { instances, stretch }: Structure,
  constraints: Constraints,
): Realised {
  const { behaviour, library } = flat;
  const running = new Map<string | undefined, number>(
    instances.flatMap(({ calls }, instance) => calls.map((call) => [call, instance])),
  );
  const instanceOf = (task: Task): number => running.get(callOf(task.operation)) ?? 0;
  const parts = flat.tasksOf.flatMap((tasks, pool) =>
    [...Map.groupBy(tasks, instanceOf)].map(([instance, own]) => {
      const { spec, count } = instances[instance].stocks[pool] ?? {
        ...flat.pools[pool].candidates[0],
        count: 1,
      };
      const specs = Array<typeof spec>(count).fill(spec);
      const operations = own.map(({ operation }) => operation);
      return { instance, pool: poolOf(library, operations, specs, true) };
    }),
  );
  const graph = buildTaskGraph(
    behaviour,
    library,
    parts.map(({ pool }) => pool),
  );
  const allocation = Allocation.of(
    graph,
    graph.pools.map(({ candidates }) => candidates.length),
  );
  const { length } = allocation.units;
  const expected = new WireDelays(
    allocation,
    Math.ceil((2 * graph.tasks.length) / length),
    2 * length,
  );
  const limitNs = constraints.clockNs ?? Infinity;
  const jobs = jobsOf(graph, instanceOf);
  const assignment = timetableOf(
    { allocation, delays: expected, clockNs: clockFor(graph, expected, { stretch, limitNs }) },
    jobs,
  );
  const binding = new Binding(allocation, assignment, []);
  const { keeperOf, keepers } = bindRegisters(binding, Lifetimes.of(graph, assignment), jobs);
  const { controllerBlocks } = constraints;
  return {
    hardware: new Hardware(allocation, binding, { temporaries: keepers.length, controllerBlocks }),
    assignment,
    clockNs: new WireDelays(allocation, assignment.steps, keepers.length).clockOf(assignment.step),
    instanceAt: [...allocation.units.map(({ pool }) => parts[pool].instance), ...keepers],
    keeperOf,
  };
}

/** The left-edge algorithm for each instance alone. Calls never overlap on one, so it has as many registers as its neediest call. */
function bindRegisters(
  binding: Binding,
  { birth, death }: Lifetimes,
  jobs: readonly Job[],
): { keeperOf: number[]; keepers: number[] } {
  const keeperOf = jobs.flatMap(({ instance, tasks }) => {
    const end = greatest(tasks, ({ index }) => birth[index]);
    return tasks.map(({ index }) => (death[index] <= end ? instance : 0));
  });
  const registers: { keeper: number; writer: number; until: number }[] = [];
  const held = range(keeperOf.length).filter((task) => death[task] > birth[task]);
  for (const task of held.sort((a, b) => birth[a] - birth[b])) {
    const [keeper, writer] = [keeperOf[task], binding.unit[task]];
    const free = registers.filter((one) => one.keeper === keeper && one.until <= birth[task]);
    const taken = free.find((one) => one.writer === writer) ?? free.at(0);
    const register = taken ? registers.indexOf(taken) : registers.length;
    registers[register] = { keeper, writer, until: death[task] };
    binding.register[binding.firstStay[task]] = register;
  }
  return { keeperOf, keepers: registers.map(({ keeper }) => keeper) };
}
