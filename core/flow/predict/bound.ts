import { fusedFor } from '../../frontend/passes/fuse.ts';
import { mayBeAbsorbed } from '../../frontend/states/boundary.ts';
import { type Behaviour, type Operation, isStateGraph } from '../../model/behaviour/behaviour.ts';
import { portTypes } from '../../model/behaviour/port-types.ts';
import { unitFigures } from '../../model/library/figures.ts';
import { type Library, type ModuleSpec, cyclesOf } from '../../model/library/library.ts';
import {
  greatest,
  groupsOf,
  lookup,
  mapValues,
  minOf,
  sum,
  unique,
} from '../../model/util/collections.ts';
import { rivalsAmong } from '../../schedule/problem/gating.ts';
import { formPools } from '../../schedule/problem/pools.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';

const NOISE = 1 + 1e-9;

/** One operation on one library module, at the least width that the operation allows. */
interface Implementation {
  readonly spec: ModuleSpec;
  readonly areaUm2: number;
  /** How long the unit is busy, and the delays to the whole result and to its first bit. */
  readonly busyNs: number;
  readonly resultNs: number;
  readonly firstBitNs: number;
  readonly stageNs: number;
}

/** The operations that compete for one set of library modules, grouped by their possible implementations. */
type Workload = readonly {
  readonly options: readonly Implementation[];
  /** How often in a run, counting only those that do not exclude each other. */
  readonly times: number;
}[];

const least = <T>(items: readonly T[], measure: (item: T) => number): number =>
  minOf(items.map(measure));

/** Lower bounds on latency and area, for any mix of modules. Only units count, so real designs lie well above. */
export class Bound {
  readonly leastLatencyNs: number;
  private readonly workloads: readonly Workload[];
  /** Whether each operation runs once, so that a unit's time cannot be shared out in fractions. */
  private readonly isStraight: boolean;

  constructor(graph: TaskGraph, modules: readonly ModuleSpec[], multicycle: boolean) {
    const { blocks } = graph;
    // Operations can move between states, and small ones into the controller. So the bound for a state graph is
    // only one unit for each other kind of operation, and one cycle of the slowest.
    const hasStates = isStateGraph(graph.behaviour);
    const tasks = graph.tasks.filter(
      ({ operation }) => !hasStates || !(operation.kind === 'select' || mayBeAbsorbed(operation)),
    );
    const options = implementationsOf(graph, modules, multicycle);
    const firstBitNs: number[] = [];
    this.isStraight = !hasStates && blocks.every(({ runs }) => runs === 1);
    const criticalNs = sum(blocks, ({ tasks: own, runs, entries, interval }) => {
      const longestNs = greatest(own, ({ index, incoming }) => {
        const startNs = greatest(incoming, ({ from }) => firstBitNs[from]);
        firstBitNs[index] = startNs + least(options[index], (option) => option.firstBitNs);
        return startNs + least(options[index], (option) => option.resultNs);
      });
      return longestNs * (interval === undefined ? runs : Math.min(runs, entries));
    });
    const slowestNs = greatest(multicycle ? [] : tasks, ({ index }) =>
      least(options[index], ({ stageNs }) => stageNs),
    );
    this.leastLatencyNs = hasStates ? slowestNs : criticalNs;
    const leaders = new Map<string, string>();
    const leaderOf = (name: string): string => {
      let leader = name;
      while (leaders.has(leader)) leader = lookup(leaders, leader);
      return leader;
    };
    for (const own of unique(options)) {
      const [first, ...others] = unique(own.map(({ spec }) => leaderOf(spec.name)));
      for (const other of others) leaders.set(other, first);
    }
    this.workloads = groupsOf(tasks, ({ index }) => leaderOf(options[index][0].spec.name)).map(
      (own) => {
        const rivals = new Set(groupsOf(own, ({ block }) => block).flatMap(rivalsAmong));
        return [...Map.groupBy(own, ({ index }) => options[index])].map(([alike, same]) => ({
          options: alike,
          times: sum(same, (task) =>
            rivals.has(task) && !hasStates ? blocks[task.block].runs : 0,
          ),
        }));
      },
    );
  }

  /** The bound of a behaviour on a library, whether or not operations are fused. */
  static over(
    behaviour: Behaviour,
    library: Library,
    multicycle: boolean,
  ): Pick<Bound, 'leastLatencyNs' | 'areaUm2'> {
    const bounds = fusedFor(behaviour, library, {}).map((variant) => {
      const pools = formPools(variant, library, {}, () => 0);
      return new Bound(buildTaskGraph(variant, library, pools), library.modules, multicycle);
    });
    return {
      leastLatencyNs: least(bounds, ({ leastLatencyNs }) => leastLatencyNs),
      areaUm2: (timeNs) => least(bounds, (bound) => bound.areaUm2(timeNs)),
    };
  }

  /** The least area of units that can do one run's work in this time. Infinite if none can. */
  areaUm2(given: number): number {
    const timeNs = given * NOISE;
    return sum(this.workloads, (workload) => {
      const kinds = workload.map(({ options, times }) => ({
        times,
        options: options.filter(({ busyNs }) => busyNs * Math.min(1, times) <= timeNs),
      }));
      if (kinds.some(({ options }) => options.length === 0)) return Infinity;
      // The share of a unit that an operation takes. If all are alike, what is left of a unit's time is lost.
      const isUniform = this.isStraight && kinds.length === 1;
      const share = ({ busyNs }: Implementation): number =>
        isUniform ? 1 / Math.floor(timeNs / busyNs) : busyNs / timeNs;
      const work = (measure: (option: Implementation) => number): number =>
        sum(kinds, ({ options, times }) => times * least(options, measure));
      const smallestUm2 = kinds.map(({ options }) => least(options, ({ areaUm2 }) => areaUm2));
      const units = Math.max(1, Math.ceil(work(share) / NOISE));
      return Math.max(
        work((option) => option.areaUm2 * share(option)),
        greatest(smallestUm2, Number) + (units - 1) * least(smallestUm2, Number),
      );
    });
  }
}

/** By task. Tasks that are alike share one list. */
function implementationsOf(
  { tasks, pools, library }: TaskGraph,
  modules: readonly ModuleSpec[],
  multicycle: boolean,
): (readonly Implementation[])[] {
  const widthsOf = (operation: Operation): number[] =>
    portTypes([operation]).map(({ width }) => width);
  const signatures = tasks.map(({ operation }) => {
    const { kind, memory, port, cycles, type } = operation;
    return [kind, memory, port, cycles, type.width, widthsOf(operation)].join();
  });
  const alike = Map.groupBy(tasks, ({ index }) => signatures[index]);
  const measured = mapValues(alike, ([{ operation, pool }]) => {
    const { kind, memory, type } = operation;
    const able =
      memory === undefined
        ? modules.filter(({ operations }) => operations.includes(kind))
        : [pools[pool].options[0].spec];
    return able.map((spec) => ({
      spec,
      cycles: cyclesOf(spec, operation),
      ...unitFigures(library, spec, widthsOf(operation), type.width),
    }));
  });
  // Unless slow modules may take more cycles, the slowest operation sets a least clock for all.
  const clockNs = greatest(
    multicycle ? [] : measured.values(),
    (own) => least(own, ({ spec, delayNs }) => delayNs / spec.cycles),
    library.fixedClockNs,
  );
  const options = mapValues(measured, (own) =>
    own.map(({ spec, cycles, areaUm2, delayNs, rippleNs }): Implementation => {
      const stageNs = delayNs / spec.cycles;
      const cycleNs = Math.max(clockNs, stageNs);
      const busyNs = (spec.pipelined ? 1 : cycles) * cycleNs;
      const isChained = library.chaining && spec.cycles === 1;
      const resultNs = isChained ? delayNs : cycles * cycleNs;
      const waitNs = spec.operations.includes('load') && spec.pipelined ? cycleNs : resultNs;
      const firstBitNs = isChained ? delayNs - Math.abs(rippleNs) : waitNs;
      return { spec, areaUm2, busyNs, resultNs, firstBitNs, stageNs };
    }),
  );
  return signatures.map((signature) => lookup(options, signature));
}
