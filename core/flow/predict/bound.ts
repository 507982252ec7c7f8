import { fusedFor } from '../../frontend/passes/fuse.ts';
import { mayBeAbsorbed } from '../../frontend/states/boundary.ts';
import { type Behaviour, isStateGraph } from '../../model/behaviour/behaviour.ts';
import { portTypes } from '../../model/behaviour/port-types.ts';
import { unitFigures } from '../../model/library/figures.ts';
import { type Library, type ModuleSpec, cyclesOf } from '../../model/library/library.ts';
import { greatest, lookup, sum, unique } from '../../model/util/collections.ts';
import { rivalsAmong } from '../../schedule/problem/gating.ts';
import { formPools } from '../../schedule/problem/pools.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { Task, TaskGraph } from '../../schedule/problem/tasks.ts';

const NOISE = 1 + 1e-9;

/** One operation on one module, as narrow as that operation allows. */
interface Way {
  readonly spec: ModuleSpec;
  readonly areaUm2: number;
  /** For how long it holds the unit, how long its result takes, and how long its first bit. */
  readonly busyNs: number;
  readonly resultNs: number;
  readonly firstBitNs: number;
  readonly stageNs: number;
}

/** Operations that some chain of modules has in common, by their ways. */
type Trade = readonly {
  readonly transitions: readonly Way[];
  /** How often in a run, counting only those that do not exclude each other. */
  readonly times: number;
}[];

const least = <T>(items: readonly T[], measure: (item: T) => number): number =>
  -greatest(items, (item) => -measure(item), -Infinity);

/** What no schedule on any mix of some modules can beat. Only units are counted, so real designs lie well above it. */
export class Bound {
  readonly leastLatencyNs: number;
  private readonly trades: readonly Trade[];
  /** Whether each operation runs once, so that a unit's time cannot be shared out in fractions. */
  private readonly isStraight: boolean;

  constructor(graph: TaskGraph, modules: readonly ModuleSpec[], multicycle: boolean) {
    const { blocks } = graph;
    // Work moves between states, and small operations into the controller. So all that is certain of a
    // state graph is a unit for each other kind of operation, and a cycle for the slowest.
    const isFluid = isStateGraph(graph.behaviour);
    const tasks = graph.tasks.filter(
      ({ operation }) => !isFluid || !(operation.kind === 'select' || mayBeAbsorbed(operation)),
    );
    const transitions = transitionsOf(graph, modules, multicycle);
    const firstBitNs: number[] = [];
    this.isStraight = !isFluid && blocks.every(({ runs }) => runs === 1);
    const criticalNs = sum(blocks, ({ tasks: own, runs, entries, interval }) => {
      const longestNs = greatest(own, ({ index, incoming }) => {
        const startNs = greatest(incoming, ({ from }) => firstBitNs[from]);
        firstBitNs[index] =
          startNs + least(transitions[index], (transition) => transition.firstBitNs);
        return startNs + least(transitions[index], (transition) => transition.resultNs);
      });
      return longestNs * (interval === undefined ? runs : Math.min(runs, entries));
    });
    const slowestNs = greatest(multicycle ? [] : tasks, ({ index }) =>
      least(transitions[index], ({ stageNs }) => stageNs),
    );
    this.leastLatencyNs = isFluid ? slowestNs : criticalNs;
    const leaders = new Map<string, string>();
    const leaderOf = (name: string): string => {
      let leader = name;
      while (leaders.has(leader)) leader = lookup(leaders, leader);
      return leader;
    };
    for (const own of unique(transitions)) {
      const [first, ...others] = unique(own.map(({ spec }) => leaderOf(spec.name)));
      for (const other of others) leaders.set(other, first);
    }
    this.trades = [
      ...Map.groupBy(tasks, ({ index }) => leaderOf(transitions[index][0].spec.name)).values(),
    ].map((own) => {
      const rivals = new Set(
        [...Map.groupBy(own, ({ block }) => block).values()].flatMap(rivalsAmong),
      );
      return [...Map.groupBy(own, ({ index }) => transitions[index])].map(([alike, same]) => ({
        transitions: alike,
        times: sum(same, (task) => (rivals.has(task) && !isFluid ? blocks[task.block].runs : 0)),
      }));
    });
  }

  /** The bound of a behaviour on a library, whether or not operations are fused. */
  static over(
    behaviour: Behaviour,
    library: Library,
    multicycle: boolean,
  ): Pick<Bound, 'leastLatencyNs' | 'areaUm2'> {
    const bounds = fusedFor(behaviour, library, {}).map(
      (variant) =>
        new Bound(
          buildTaskGraph(
            variant,
            library,
            formPools(variant, library, {}, () => 0),
          ),
          library.modules,
          multicycle,
        ),
    );
    return {
      leastLatencyNs: least(bounds, ({ leastLatencyNs }) => leastLatencyNs),
      areaUm2: (timeNs) => least(bounds, (bound) => bound.areaUm2(timeNs)),
    };
  }

  /** Of the units that can do one run's work in this time. Infinite if none can. */
  areaUm2(given: number): number {
    const timeNs = given * NOISE;
    return sum(this.trades, (trade) => {
      const kinds = trade.map(({ transitions, times }) => ({
        times,
        transitions: transitions.filter(({ busyNs }) => busyNs * Math.min(1, times) <= timeNs),
      }));
      if (kinds.some(({ transitions }) => transitions.length === 0)) return Infinity;
      // The share of a unit that an operation takes. If all are alike, what is left of a unit's time is lost.
      const isUniform = this.isStraight && kinds.length === 1;
      const share = ({ busyNs }: Way): number =>
        isUniform ? 1 / Math.floor(timeNs / busyNs) : busyNs / timeNs;
      const work = (measure: (transition: Way) => number): number =>
        sum(kinds, ({ transitions, times }) => times * least(transitions, measure));
      const smallestUm2 = kinds.map(({ transitions }) =>
        least(transitions, ({ areaUm2 }) => areaUm2),
      );
      const units = Math.max(1, Math.ceil(work(share) / NOISE));
      return Math.max(
        work((transition) => transition.areaUm2 * share(transition)),
        greatest(smallestUm2, Number) + (units - 1) * least(smallestUm2, Number),
      );
    });
  }
}

/** By task. Tasks that are alike share one list. */
function transitionsOf(
  { tasks, pools, library }: TaskGraph,
  modules: readonly ModuleSpec[],
  multicycle: boolean,
): (readonly Way[])[] {
  const signatures = tasks.map(({ operation }) =>
    [
      operation.kind,
      operation.memory,
      operation.port,
      operation.cycles,
      operation.type.width,
      portTypes([operation]).map(({ width }) => width),
    ].join(),
  );
  const measure = ({
    operation,
    pool,
  }: Task): (ReturnType<typeof unitFigures> & { spec: ModuleSpec; cycles: number })[] => {
    const { kind, memory, type } = operation;
    const able =
      memory === undefined
        ? modules.filter(({ operations }) => operations.includes(kind))
        : [pools[pool].options[0].spec];
    const widths = portTypes([operation]).map(({ width }) => width);
    return able.map((spec) => ({
      spec,
      cycles: cyclesOf(spec, operation),
      ...unitFigures(library, spec, widths, type.width),
    }));
  };
  const measured = new Map(
    [...Map.groupBy(tasks, ({ index }) => signatures[index])].map(([signature, [task]]) => [
      signature,
      measure(task),
    ]),
  );
  // Unless slow modules may take more cycles, the slowest operation sets a least clock for all.
  const clockNs = greatest(
    multicycle ? [] : measured.values(),
    (own) => least(own, ({ spec, delayNs }) => delayNs / spec.cycles),
    library.fixedClockNs,
  );
  const transitions = new Map(
    [...measured].map(([signature, own]) => [
      signature,
      own.map(({ spec, cycles, areaUm2, delayNs, rippleNs }): Way => {
        const cycleNs = Math.max(clockNs, delayNs / spec.cycles);
        const isChained = library.chaining && spec.cycles === 1;
        const resultNs = isChained ? delayNs : cycles * cycleNs;
        const firstBitNs = isChained
          ? delayNs - Math.abs(rippleNs)
          : spec.operations.includes('load') && spec.pipelined
            ? cycleNs
            : resultNs;
        return {
          spec,
          areaUm2,
          busyNs: (spec.pipelined ? 1 : cycles) * cycleNs,
          resultNs,
          firstBitNs,
          stageNs: delayNs / spec.cycles,
        };
      }),
    ]),
  );
  return signatures.map((signature) => lookup(transitions, signature));
}
