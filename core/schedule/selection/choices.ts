import { fusedFor } from '../../frontend/passes/fuse.ts';
import { type Behaviour, isStateGraph, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Library } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import {
  type Constraints,
  type Method,
  objectiveOf,
  withoutLimits,
} from '../../model/settings/settings.ts';
import { leastBy, sum, unique } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { fittedTo, shortestClocks } from '../clock/stages.ts';
import { Allocation } from '../problem/allocation.ts';
import { ElasticGraph } from '../problem/elastic-graph.ts';
import { type Pool, poolOf, retimed } from '../problem/pools.ts';
import { buildTaskGraph } from '../problem/task-graph.ts';
import type { TaskGraph } from '../problem/tasks.ts';
import { shortestClockNs } from '../timing/delays.ts';
import { type WireDelays, expectedDelays } from '../timing/wire-delays.ts';
import type { ScheduledMix } from './mix.ts';
import { Mixer } from './mixer.ts';
import { type ModuleOffer, offersFor } from './offers.ts';
import { type ModuleSet, fastestSet, modulesIn, moduleSets } from './sets.ts';
import {
  CAUTION,
  MIXING,
  MOST_CLOCKS,
  MOST_SETS,
  MOST_TASKS_SURVEYED,
  UNIT_SHARES,
} from './tuning.ts';

export interface Selecting {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly constraints: Constraints;
}

/** An allocation that mixes library modules, with a schedule that meets the limits. */
export interface Mixed {
  readonly allocation: Allocation;
  readonly step: Int32Array;
}

/** A task graph for each set of library modules that is worth trying, the fastest first. */
export function uniformChoices({ behaviour, library, constraints }: Selecting): TaskGraph[] {
  // A state graph's limits on units are enforced later, by `bindStates`.
  const isStates = isStateGraph(behaviour);
  const limits = isStates ? withoutLimits(constraints) : constraints;
  return (isStates ? [behaviour] : fusedFor(behaviour, library, constraints)).flatMap((variant) => {
    const graphs = promising(
      moduleSets(variant, library, limits),
      operationsOf(variant).length,
    ).map(({ pools }) => graphOf(variant, library, pools));
    if (!constraints.multicycle) return graphs;
    const slowed = graphs.flatMap((graph) => {
      const delays = expectedDelays(graph, constraints);
      const clocks =
        constraints.clockNs === undefined ? efficientClocks(graph, delays) : [constraints.clockNs];
      return clocks.map((clockNs) => fittedTo(graph, delays, clockNs));
    });
    const identity = (pools: readonly Pool[]): string =>
      [modulesIn(pools), pools.map(({ options }) => options[0].spec.cycles)].join();
    const distinct = Map.groupBy([...graphs.map(({ pools }) => pools), ...slowed], identity);
    return [...distinct.values()].map(([pools]) => buildTaskGraph(variant, library, pools));
  });
}

/** A state graph's task graph on the fastest modules. */
export function fastestForStates({ behaviour, library, constraints }: Selecting): TaskGraph {
  const pools = fastestSet(behaviour, library, withoutLimits(constraints));
  return atClockLimit(graphOf(behaviour, library, pools), constraints);
}

/** Gives several cycles to the modules that are too slow for the clock limit, if that is allowed. */
export function atClockLimit(graph: TaskGraph, constraints: Constraints): TaskGraph {
  const { multicycle, clockNs } = constraints;
  if (!multicycle || clockNs === undefined) return graph;
  const pools = fittedTo(graph, expectedDelays(graph, constraints), clockNs);
  return buildTaskGraph(graph.behaviour, graph.library, pools);
}

/** A clocked design gives every module one cycle. */
function graphOf(behaviour: Behaviour, library: Library, pools: readonly Pool[]): TaskGraph {
  return buildTaskGraph(
    behaviour,
    library,
    pools.map((pool) => (behaviour.clocking ? retimed(pool, 1) : pool)),
  );
}

function promising(sets: readonly ModuleSet[], tasks: number): ModuleSet[] {
  const smallest = leastBy(sets, ({ pools }) =>
    sum(pools, ({ options }) => options[0].figures.areaUm2),
  );
  const count = Math.max(2, Math.min(MOST_SETS, MOST_TASKS_SURVEYED / tasks));
  return unique([sets[0], smallest, ...sets.toSorted((a, b) => a.areaTime - b.areaTime)]).slice(
    0,
    count,
  );
}

/** The clocks that give the least latency when slow modules may take several cycles. */
function efficientClocks(graph: TaskGraph, delays: WireDelays): number[] {
  const singleNs = shortestClockNs(graph, delays);
  return shortestClocks(new ElasticGraph(graph), delays, true, delays.controlNs)
    .filter(({ clockNs }) => clockNs < singleNs)
    .sort((a, b) => a.cycles * a.clockNs - b.cycles * b.clockNs)
    .slice(0, MOST_CLOCKS)
    .map(({ clockNs }) => clockNs);
}

/** Where the limits leave some operations more slack than others, chooses a library module for each one. */
export function mixedChoices(
  graphs: readonly TaskGraph[],
  constraints: Constraints,
  { effort, seed }: Method,
): Mixed[] {
  const {
    units = {},
    steps = Infinity,
    ii,
    maxAreaUm2 = Infinity,
    multicycle = false,
  } = constraints;
  const isForArea = objectiveOf(constraints) === 'area';
  if (
    Object.keys(units).length > 0 ||
    isStateGraph(graphs[0].behaviour) ||
    graphs[0].behaviour.controllerStages ||
    (isForArea ? steps === Infinity && ii === undefined : maxAreaUm2 === Infinity)
  )
    return [];
  return [...Map.groupBy(graphs, ({ behaviour }) => behaviour).values()].flatMap(([fastest]) => {
    const elastic = new ElasticGraph(fastest);
    const delays = expectedDelays(fastest, constraints);
    const { length } = fastest.tasks;
    const limitNs =
      constraints.clockNs ?? (isForArea ? Infinity : shortestClockNs(fastest, delays));
    const hasWires =
      fastest.library.wire.driverOhm > 0 && fastest.library.chaining && limitNs < Infinity;
    const clocks = isForArea && hasWires ? [limitNs, CAUTION * limitNs] : [limitNs];
    const areas = isForArea ? [Infinity] : UNIT_SHARES.map((share) => share * maxAreaUm2);
    const moves =
      (effort * Math.min(MIXING.moves, MIXING.perTask * length, MIXING.work / length)) /
      clocks.length /
      areas.length;
    return clocks.flatMap((clockNs) => {
      const timing = { clockNs, multicycle, delays };
      const offers = offersFor(elastic, timing);
      const able = fastest.tasks.map(({ index }) =>
        offers.filter(({ cycles }) => cycles[index] > 0),
      );
      // With any clock allowed, a slower module costs nothing unless it takes more cycles.
      const differ = (own: readonly ModuleOffer[]): boolean =>
        (clockNs < Infinity
          ? own.length
          : unique(own.map(({ spec }) => [spec.class, spec.cycles, spec.pipelined].join()))
              .length) > 1;
      if (able.some((own) => own.length === 0) || !able.some(differ)) return [];
      return areas.flatMap((areaUm2) => {
        const mixer = new Mixer(elastic, offers, timing, moves, new Random(seed));
        const mix = isForArea ? mixer.smallestWithin(steps) : mixer.fastestWithin(areaUm2);
        return mix ? [mixed(fastest, offers, mix)] : [];
      });
    });
  });
}

function mixed(
  { behaviour, library, tasks, pools: given }: TaskGraph,
  offers: readonly ModuleOffer[],
  { counts, choice, step }: ScheduledMix,
): Mixed {
  const pools = [...Map.groupBy(tasks, ({ index }) => choice[index])].map(([offer, own]) => {
    const { spec } = offers[offer];
    if (spec.class === MEMORY_CLASS) return given[own[0].pool];
    const operations = own.map(({ operation }) => operation);
    return poolOf(library, operations, Array<typeof spec>(counts[offer]).fill(spec), true);
  });
  return { allocation: Allocation.full(buildTaskGraph(behaviour, library, pools)), step };
}
