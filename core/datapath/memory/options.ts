import type { Behaviour, Memory } from '../../model/behaviour/behaviour.ts';
import { partsFor, resetAreaUm2 } from '../../model/library/memories.ts';
import { type MemoryPlan, serves } from '../../model/library/memory-parts.ts';
import { type Constraints, crossesBranches } from '../../model/settings/settings.ts';
import { greatest, leastBy, remembered, sum } from '../../model/util/collections.ts';
import { listSchedule } from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { cyclesTaken, shortfallOf } from '../../schedule/problem/assignment.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { fastestSet } from '../../schedule/selection/sets.ts';
import { clockFor } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { STRETCHES } from '../../schedule/tuning.ts';
import { Arranger, type Housing } from './arrange.ts';
import { grouped } from './grouping.ts';

export interface Option extends Housing {
  readonly members: readonly Memory[];
  readonly key: string;
  readonly areaUm2: number;
  readonly energyPj: number;
}

/** A choice of memories that holds every array once. */
export type Configuration = readonly Option[];

export interface MemoryTiming {
  readonly steps: number;
  readonly cycles: number;
  readonly timeNs: number;
  /** How far the pipelines miss their target initiation intervals. */
  readonly shortfall: number;
}

/** The memories that could hold a behaviour's arrays, with what each costs and how long a run then takes. */
export class MemoryOptions {
  /** The arrays on the die, and not behind a port. */
  readonly arrays: readonly Memory[];
  /** The tasks that have been scheduled so far. */
  work = 0;
  private readonly graph: TaskGraph;
  private readonly constraints: Constraints;
  private readonly arranger: Arranger;
  /** `ClockGoal.stretch`: the best for the arrays in memories of their own, or unlimited under a limit on steps. */
  private readonly stretch: number;
  private readonly options = new Map<string, Option[]>();
  private readonly timings = new Map<string, MemoryTiming>();

  constructor(graph: TaskGraph, constraints: Constraints) {
    this.graph = graph;
    this.constraints = constraints;
    this.arranger = new Arranger(graph, !crossesBranches(constraints));
    this.arrays = graph.behaviour.memories.filter(({ kind }) => kind !== 'port');
    this.stretch =
      constraints.steps === undefined
        ? leastBy(STRETCHES, (stretch) => this.scheduled(graph.behaviour, stretch).timeNs)
        : Infinity;
  }

  /** One for each part whose ports can make the accesses. */
  for(arrays: readonly Memory[]): Option[] {
    const members = this.arrays.filter((array) => arrays.includes(array));
    const key = members.map((array) => this.arrays.indexOf(array)).join('+');
    return remembered(this.options, key, () => {
      const { library, blocks } = this.graph;
      const group = grouped(members);
      const accesses = this.arranger.accessesTo(group.arrays);
      const able = partsFor(library, group.memory).filter(({ ports }) =>
        accesses.every(({ operation }) => ports.some((port) => serves(port, operation.kind))),
      );
      return able.map((part) => ({
        ...group,
        part,
        members,
        key: `${key}=${part.name}`,
        areaUm2: part.areaUm2 + resetAreaUm2(library, group.memory),
        energyPj: part.energyPj * sum(accesses, ({ block }) => blocks[block].runs),
      }));
    });
  }

  behaviourWith(configuration: Configuration): Behaviour {
    const place = ({ members }: Option): number => this.arrays.indexOf(members[0]);
    return this.arranger.behaviourWith(configuration.toSorted((a, b) => place(a) - place(b)));
  }

  timingOf(configuration: Configuration): MemoryTiming {
    const key = configuration
      .map((option) => option.key)
      .sort()
      .join();
    return remembered(this.timings, key, () =>
      this.scheduled(this.behaviourWith(configuration), this.stretch),
    );
  }

  planOf(configuration: Configuration): MemoryPlan {
    const { steps, cycles, timeNs } = this.timingOf(configuration);
    return {
      groups: configuration.map(({ members, part }) => ({
        arrays: members.map(({ name }) => name),
        part: part.name,
      })),
      areaUm2: sum(configuration, ({ areaUm2 }) => areaUm2),
      energyPj: sum(configuration, ({ energyPj }) => energyPj),
      steps,
      cycles,
      timeNs,
    };
  }

  /** List-schedules on as many units as the limits allow. */
  private scheduled(behaviour: Behaviour, stretch: number): MemoryTiming {
    const { constraints } = this;
    const { library } = this.graph;
    const graph = buildTaskGraph(behaviour, library, fastestSet(behaviour, library, constraints));
    const counts = graph.pools.map(({ options }, pool) =>
      Math.min(
        options.length,
        greatest(graph.blocks, ({ tasks }) => tasks.filter((task) => task.pool === pool).length),
      ),
    );
    const allocation = Allocation.of(graph, counts);
    const delays = new WireDelays(allocation, graph.blocks.length, allocation.units.length);
    const clockNs = clockFor(graph, delays, { stretch, limitNs: constraints.clockNs ?? Infinity });
    const { steps, blocks, step } = listSchedule({ allocation, delays, clockNs });
    const cycles = cyclesTaken(graph, blocks);
    this.work += graph.tasks.length;
    return {
      steps,
      cycles,
      timeNs: cycles * delays.clockOf(step),
      shortfall: shortfallOf(graph, blocks),
    };
  }
}
