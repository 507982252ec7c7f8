// Resynthesis onto a design with islands.
import type { Hardware } from '../../datapath/binding/hardware.ts';
import { muxId } from '../../datapath/netlist/netlist.ts';
import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { fsmsOf } from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { isHandWork } from '../../model/design/hand-work.ts';
import { islandsOf } from '../../model/design/islands.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import {
  indexBy,
  leastBy,
  lookup,
  minOf,
  pushAll,
  range,
  sum,
  unique,
} from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { onSameUnits, reconstructed } from '../../schedule/islands/construct.ts';
import { type IslandSchedule, scheduleAsPlanned } from '../../schedule/islands/mapped.ts';
import { scheduleWithTransfers } from '../../schedule/islands/schedule.ts';
import { listSchedule } from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { NONE, type TaskGraph } from '../../schedule/problem/tasks.ts';
import { idsAt } from '../annealer/naming.ts';
import { PlacedModules } from '../annealer/standing.ts';
import { type Whereabouts, whereaboutsOf } from '../edit/islands/annexes.ts';
import { hardwareLike, withoutIdleRelays } from '../edit/islands/fit.ts';
import { counterparts } from '../edit/islands/matching.ts';
import { withEveryUnitUsed } from '../edit/islands/reopened-islands.ts';
import { Reopened } from '../edit/reopened.ts';
import { limitsFor } from '../synthesis/build.ts';
import { candidateExcess } from '../synthesis/candidates.ts';
import type { Relaxation } from '../synthesis/infeasible.ts';
import { IslandPlanner } from '../synthesis/island-plans.ts';
import type { SynthesisProblem } from '../synthesis/problem.ts';
import type { Circuitry } from '../synthesis/refinement.ts';
import type { StartingPoint } from '../synthesis/search.ts';
import { ofDesign, reuseOf } from './existing.ts';
import { withCellsFilled, withStepsInserted } from './kept-cells.ts';
import { KeptIslands } from './kept-islands.ts';
import { withKeptTransfers } from './kept-transfers.ts';
import { noveltyOf } from './novelty.ts';
import { fittedTo } from './starting-point.ts';

/** How often units are added in vain before the limits are given up. */
const PATIENCE = 4;
/** Beyond so many modules, what is new counts by its share of the design, or nothing would outweigh a new plan. */
const NOVELTY_MODULES = 15;
/** What it costs to do without a module that is locked or was placed by hand. 0.01 is one per cent. */
const PER_LOST_MODULE = 0.1;

interface LaidOutSchedule extends IslandSchedule {
  readonly whereabouts: Whereabouts;
}

/**
 * A start from the islands of an earlier design, or the looser limits that those need. Units are added only for
 * operations that none can do, and to meet limits.
 */
export function ontoIslands(
  graphs: readonly TaskGraph[],
  earlier: Design,
  problem: SynthesisProblem,
): StartingPoint | Relaxation {
  const { constraints, method, library } = problem;
  const kept = new KeptIslands(graphs, earlier, constraints);
  const excess = (schedule: IslandSchedule): number => candidateExcess(schedule, constraints);
  let allocation: Allocation | undefined = kept.datapath.allocation();
  const tried: LaidOutSchedule[] = [];
  for (let least = Infinity, idle = 0; allocation && least > 0 && idle <= PATIENCE;) {
    pushAll(tried, [...nearSchedules(allocation, kept), ...replanned(allocation, kept, problem)]);
    const reached = minOf(tried.map(excess));
    [least, idle] = [reached, reached < least ? 0 : idle + 1];
    allocation = grownWhereBusiest(allocation);
  }
  const within = tried.filter((one) => excess(one) === 0);
  if (within.length === 0) return limitsFor(leastBy(tried, excess), problem);

  const existing = ofDesign(earlier, library);
  const placed = new PlacedModules(existing.placement, existing.figures);
  const reopened = new Reopened(earlier);
  const ids = new Map<Hardware, Map<number, string>>();
  const origins = new Map<Behaviour, readonly number[]>();
  const scale = Math.min(1, NOVELTY_MODULES / existing.ids.length);
  const byHand = new Set(existing.placement.modules.filter(isHandWork).map(({ id }) => id));
  const seeds = within.map(({ whereabouts, ...schedule }) => {
    const hardware = hardwareLike(earlier, schedule, whereabouts);
    const own = idsLike(hardware, whereabouts, reopened);
    const solution = placed.solution(hardware, own);
    const novelty = noveltyOf(hardware, own, existing);
    const held = [...own].flatMap(([site, id]) => (byHand.has(id) ? site : []));
    const lost = (): number =>
      byHand.size - sum(held, (site) => Number(hardware.figures[site] !== undefined));
    solution.charge('novelty', () => scale * novelty() + PER_LOST_MODULE * lost());
    ids.set(hardware, own);
    origins.set(hardware.allocation.graph.behaviour, whereabouts.origins);
    return { solution, growth: [] };
  });
  return {
    graphs: [within[0].problem.allocation.graph],
    seeds,
    candidates: () => [],
    idsFor: (hardware) => lookup(ids, hardware),
    fit: (circuit) => {
      const strays = straysIn(circuit, earlier, lookup(origins, circuit.behaviour));
      const modules = existing.placement.modules.filter(
        (one) => byHand.has(one.id) || !strays.has(one.id),
      );
      const made = fittedTo(
        { ...existing, placement: { ...existing.placement, modules } },
        circuit,
        method,
      );
      return { ...made, reuse: reuseOf(existing, made) };
    },
  };
}

/** Schedules in which all that the source's change leaves alone keeps its cells and its transfers. */
function nearSchedules(allocation: Allocation, kept: KeptIslands): LaidOutSchedule[] {
  const { reopened, datapath } = kept;
  const { plan: before, layout } = kept.planOn(allocation, reopened.wholeLayout());
  const filled = [false, true].map((displaces) => ({
    plan: withCellsFilled(before, displaces),
    insertions: [],
  }));
  const plans = indexBy([...filled, withStepsInserted(before)], ({ plan }) =>
    [plan.step, plan.unit].join(),
  );
  return [...plans.values()].flatMap((shifted, index) => {
    const mapped = withKeptTransfers(shifted, reopened.design, (id) => datapath.counterpartOf(id));
    if (!mapped) return [];
    const names = kept.earlierNames(mapped.behaviour, mapped.names);
    const whereabouts = { rooms: layout.floorplan.rooms, origins: layout.origins, names };
    const waiting = scheduleAsPlanned(mapped, allocation.graph.library);
    const early = index > 0 ? [] : [{ ...waiting, assignment: listSchedule(waiting.problem) }];
    return [waiting, ...early].map((schedule) => ({ ...schedule, whereabouts }));
  });
}

/** For a larger change: schedules with new transfers, on the same units, or planned afresh in the same islands. */
function replanned(
  allocation: Allocation,
  kept: KeptIslands,
  problem: SynthesisProblem,
): LaidOutSchedule[] {
  const { reopened } = kept;
  const { graph } = allocation;
  // Every unit of such a plan gets work, so a pool can keep no more units than it has operations.
  const counts = allocation.counts.map((count, pool) =>
    Math.min(count, graph.tasksOf[pool].length),
  );
  const { plan: before, layout } = kept.planOn(Allocation.of(graph, counts), reopened.layout());
  const random = new Random(problem.method.seed);
  const planner = new IslandPlanner(problem, random);
  const same = onSameUnits(withCellsFilled(before, false));
  const [best] = planner.improved(planner.ranked([same, reconstructed(same)]), true);
  return unique([same, best.plan]).map((one) => {
    const laidOut = withoutIdleRelays({ plan: withEveryUnitUsed(one), layout });
    const schedule = scheduleWithTransfers(laidOut.plan, problem.method.effort, random);
    const names = kept.earlierNames(schedule.problem.allocation.graph.behaviour);
    const whereabouts = whereaboutsOf(reopened.design, laidOut.layout, schedule.hosts);
    return { ...schedule, whereabouts: { ...whereabouts, names } };
  });
}

/** With more units in the pool whose units have most work, of those that may grow. */
function grownWhereBusiest(allocation: Allocation): Allocation | undefined {
  const { graph, counts } = allocation;
  const roomIn = (pool: number): number =>
    Math.min(allocation.room(pool), graph.tasksOf[pool].length - counts[pool]);
  const open = range(counts.length).filter((pool) => roomIn(pool) > 0);
  if (open.length === 0) return undefined;
  const pool = leastBy(open, (one) => -sum(graph.tasksOf[one], ({ busy }) => busy) / counts[one]);
  return allocation.grown(pool, Math.min(roomIn(pool), Math.ceil(counts[pool] / 4)));
}

/** By site: the id of each module's counterpart, with those of memories, multiplexers and controllers. */
function idsLike(
  hardware: Hardware,
  whereabouts: Whereabouts,
  earlier: Reopened,
): Map<number, string> {
  const { sites, allocation } = hardware;
  const matched = counterparts(hardware, whereabouts, earlier);
  const controllers = fsmsOf(earlier.design.netlist.controller);
  const ids = idsAt(sites, {
    units: allocation.units.map(
      ({ spec }, unit) =>
        matched.get(unit) ??
        earlier.unitIds.find((id) => spec.class === MEMORY_CLASS && id === spec.name),
    ),
    temporaries: [],
    stateRegisters: [],
    control: whereabouts.origins.map((island) =>
      island === NONE ? undefined : controllers[island].id,
    ),
  });
  for (const register of range(sites.registers)) {
    const id = matched.get(sites.register(register));
    if (id)
      ids.set(sites.register(register), id).set(sites.mux(sites.registerSink(register)), muxId(id));
  }
  return ids;
}

/** The modules that bear the name of one in another island. Its place is of no use to them. */
function straysIn(
  circuit: Omit<Circuitry, 'placement'>,
  earlier: Design,
  origins: readonly number[],
): Set<string> {
  return new Set(
    islandsOf(circuit).flatMap(({ members }, island) => {
      const before = new Set(
        origins[island] === NONE ? [] : islandsOf(earlier)[origins[island]].members,
      );
      return members.filter((id) => !before.has(id));
    }),
  );
}
