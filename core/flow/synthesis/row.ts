import { buildOnBuses } from '../../datapath/interconnect/bus/netlist.ts';
import { busProblem } from '../../datapath/interconnect/bus/routing.ts';
import { rowFloorplan } from '../../datapath/interconnect/bus/row.ts';
import { busesNeeded } from '../../datapath/interconnect/bus/scheduler.ts';
import { BusSearch, type Routed, firstChoices } from '../../datapath/interconnect/bus/search.ts';
import { type BusPlan, type BusStyle, DEFAULT_BUS_STYLE } from '../../model/design/bus.ts';
import type { Design } from '../../model/design/design.ts';
import { netlistFigures } from '../../model/library/figures.ts';
import type { Placement } from '../../model/physical/placement.ts';
import { featuresIn, obstacleTo } from '../../model/settings/combinations.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { counted, leastBy, unique } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { pinsFor } from '../../physical/floorplan/ports.ts';
import type { SchedulingProblem } from '../../schedule/list/list-schedule.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { Cost } from '../annealer/cost.ts';
import { type Candidate, candidateCost, excessOf } from './candidates.ts';
import type { ProgressCallback, SynthesisProblem } from './problem.ts';
import type { Search } from './search.ts';
import { ROW } from './tuning.ts';

export type RowDesign = Design & { readonly bus: BusPlan };

type Basis = Pick<Design, 'behaviour' | 'library' | 'constraints' | 'heat'>;

/**
 * Whether buses are to run along a row of blocks: at once, or only if islands on buses miss a limit. A row grows
 * long with its work, and its longest transfer sets the clock, unless the library fixes that.
 */
export function rowWishOf(
  { tasks, library }: TaskGraph,
  problem: SynthesisProblem,
): 'first' | 'last' | undefined {
  const features = featuresIn(problem);
  if (!features.has('buses') || problem.onto || obstacleTo('row', features)) return undefined;
  const suits = tasks.length <= ROW.mostTasks || library.fixedClockNs !== undefined;
  return suits || features.has('row') ? 'first' : 'last';
}

/** Rows of bus blocks for the best few candidates, each routed and placed. They may break limits. */
export function rowsFor(
  { candidates, problem: { startingPoint } }: Search,
  problem: SynthesisProblem,
  rank: (design: Design) => number,
  report: ProgressCallback,
): Design[] {
  const { method } = problem;
  const [graph] = startingPoint.graphs;
  const asked = { ...DEFAULT_BUS_STYLE, ...problem.constraints.bus };
  const style = { ...asked, phases: problem.constraints.bus?.phases ?? DEFAULT_BUS_STYLE.phases };
  checkBuses(graph, style);
  // The row's scheduler takes the units of a class to be alike, so it has no use for mixes of modules.
  const plain = startingPoint.graphs.filter(({ behaviour }) => behaviour === graph.behaviour);
  const alike = candidates.filter((one) => plain.includes(one.problem.allocation.graph));
  const problems = problemsFor(alike, problem);
  const random = new Random(method.seed);
  const search = (scheduling: SchedulingProblem, effort: number, done: number): Design => {
    report({ stage: 'Scheduling and routing', done });
    const onBuses = busProblem(scheduling, style);
    const routed = new BusSearch(onBuses, effort, random).run(
      firstChoices(onBuses, effort, random),
    );
    return assembleOnBuses(
      { ...problem, behaviour: graph.behaviour, powerOverridesW: {}, targetClockNs: 1 },
      routed,
    );
  };
  if (problems.length === 1) return [search(problems[0], method.effort, 0)];
  const trials = problems.map((scheduling, index) => {
    const design = search(
      scheduling,
      ROW.trialEffort * method.effort,
      (0.3 * index) / problems.length,
    );
    return { scheduling, design, rank: rank(design) };
  });
  const finalists = trials.sort((a, b) => a.rank - b.rank).slice(0, ROW.finalists);
  const searched = finalists.map(({ scheduling }, index) =>
    search(scheduling, method.effort / ROW.finalists, 0.3 + (0.7 * index) / ROW.finalists),
  );
  return [...searched, trials[0].design];
}

export function assembleOnBuses(
  basis: Basis & Pick<Design, 'powerOverridesW' | 'targetClockNs'>,
  routed: Routed,
  unitIds?: readonly string[],
): RowDesign {
  const { behaviour, library, constraints, heat, powerOverridesW, targetClockNs } = basis;
  const kept = { behaviour, library, constraints, heat, powerOverridesW, targetClockNs };
  const built = { ...kept, ...buildOnBuses(routed, constraints.controller, unitIds) };
  return { ...built, placement: placedInRow(built, built.bus), alternatives: [], growth: [] };
}

export function placedInRow(
  { behaviour, library, constraints, netlist }: Basis & Pick<Design, 'netlist'>,
  bus: BusPlan,
  gap = 0,
): Placement {
  const floorplan = rowFloorplan(bus, netlistFigures(netlist, library), constraints.aspect, gap);
  return {
    ...floorplan,
    pins: pinsFor(behaviour, netlist, library, floorplan.die, floorplan.modules),
  };
}

function checkBuses(
  { tasks, stateRegisters, loads }: TaskGraph,
  { count, phases }: BusStyle,
): void {
  if (tasks.length === 0)
    throw new InputError(
      'this behaviour is only wiring, so there are no blocks for buses to join; leave out --buses',
      undefined,
      settingFixes({ buses: null }),
    );
  const { name, needed } = leastBy(
    [
      ...tasks.map((task) => ({ name: task.operation.id, needed: busesNeeded(task, phases) })),
      ...loads.map(({ stateRegister, next }) => ({
        name: stateRegisters[stateRegister].name,
        needed: next.values.length,
      })),
    ],
    (one) => -one.needed,
  );
  if (needed > count)
    throw new InfeasibleError(
      `${counted(count, 'bus', 'buses')} cannot be met: ` +
        `${name} has ${needed} values at its block in one phase, each on a bus of its own; --buses ${needed} works`,
      settingFixes({ buses: needed }),
    );
}

/** The best candidates by their estimates, and the safest for each limit on time, since buses add steps and delay. */
function problemsFor(
  surveyed: readonly Candidate[],
  { constraints, library }: Basis,
): SchedulingProblem[] {
  const cost = new Cost(constraints, library);
  const candidates = surveyed
    .map((candidate) => ({
      ...candidate,
      estimated: candidateCost(candidate, cost) + excessOf(candidate.assignment, constraints),
    }))
    .sort((a, b) => a.estimated - b.estimated);
  const safest = [
    ...(constraints.steps === undefined
      ? []
      : [leastBy(candidates, ({ assignment }) => assignment.steps)]),
    ...(constraints.clockNs === undefined
      ? []
      : [leastBy(candidates, ({ problem, clockNs }) => problem.clockNs + clockNs / 100)]),
  ];
  const sizeOf = ({ problem }: Candidate): number =>
    Math.round(2 * Math.log2(problem.allocation.units.length));
  const bestOfEach = (kindOf: (candidate: Candidate) => unknown): Candidate[] =>
    [...Map.groupBy(candidates, kindOf).values()].map(([best]) => best);
  return unique([
    ...safest,
    ...bestOfEach(sizeOf),
    ...bestOfEach(
      (candidate) => `${sizeOf(candidate)} ${Math.round(4 * Math.log2(candidate.clockNs))}`,
    ),
  ])
    .slice(0, ROW.trials)
    .map(({ problem }) => problem);
}
