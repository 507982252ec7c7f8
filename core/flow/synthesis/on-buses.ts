import { buildOnBuses } from '../../datapath/interconnect/bus/netlist.ts';
import { busProblem } from '../../datapath/interconnect/bus/routing.ts';
import { rowFloorplan } from '../../datapath/interconnect/bus/row.ts';
import { busesNeeded } from '../../datapath/interconnect/bus/scheduler.ts';
import { type Routed, BusSearch, firstChoices } from '../../datapath/interconnect/bus/search.ts';
import { MOST_BLOCKS } from '../../datapath/interconnect/bus/traffic.ts';
import type { BusPlan, BusStyle } from '../../model/design/bus.ts';
import type { Design } from '../../model/design/design.ts';
import { netlistFigures } from '../../model/library/figures.ts';
import type { Placement } from '../../model/physical/placement.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import type { Method } from '../../model/settings/settings.ts';
import { counted, leastBy, maxOf, unique } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { pinsFor } from '../../physical/floorplan/ports.ts';
import type { SchedulingProblem } from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { Cost } from '../annealer/cost.ts';
import { type Candidate, excessOf, candidateCost, surveyCandidates } from './candidates.ts';
import type { ProgressCallback } from './problem.ts';
import { FINALISTS, TRIALS, TRIAL_EFFORT } from './tuning.ts';

type Basis = Pick<Design, 'behaviour' | 'library' | 'constraints' | 'heat'>;

export interface BusSearchProblem extends Basis {
  readonly method: Method;
  /** Lower is better. */
  readonly rank: (made: Analysed) => number;
}

/** The best design on buses that was found. It may break limits. */
export function designOnBuses(
  graphs: readonly TaskGraph[],
  problem: BusSearchProblem,
  style: BusStyle,
  report: ProgressCallback,
): Analysed {
  const { method, rank } = problem;
  checkBuses(graphs[0], style);
  const random = new Random(method.seed);
  const search = (scheduling: SchedulingProblem, effort: number, done: number): Analysed => {
    report({ stage: 'Scheduling and routing', done });
    const onBuses = busProblem(scheduling, style);
    const routed = new BusSearch(onBuses, effort, random).run(
      firstChoices(onBuses, effort, random),
    );
    return atItsClock(
      assembleOnBuses({ ...problem, powerOverridesW: {}, targetClockNs: 1 }, routed),
    );
  };
  const problems = problemsFor(graphs, problem, method);
  if (problems.length === 1) return search(problems[0], method.effort, 0);
  const trials = problems.map((scheduling, index) => ({
    scheduling,
    made: search(scheduling, TRIAL_EFFORT * method.effort, (0.3 * index) / problems.length),
  }));
  const finalists = trials.sort((a, b) => rank(a.made) - rank(b.made)).slice(0, FINALISTS);
  const searched = finalists.map(({ scheduling }, index) =>
    search(scheduling, method.effort / FINALISTS, 0.3 + (0.7 * index) / FINALISTS),
  );
  return leastBy([...searched, trials[0].made], rank);
}

/** The design, aiming for the clock that it was asked for, or else for the one that it has. */
export function atItsClock(design: Design): Analysed {
  const analysis = analyse(design);
  const targetClockNs = design.constraints.clockNs ?? analysis.clockNs;
  return { design: { ...design, targetClockNs }, analysis };
}

export function assembleOnBuses(
  basis: Basis & Pick<Design, 'powerOverridesW' | 'targetClockNs'>,
  routed: Routed,
  unitIds?: readonly string[],
): Design {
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
  { tasks, stateRegisters, loads, pools }: TaskGraph,
  { count, phases }: BusStyle,
): void {
  if (tasks.length === 0)
    throw new InputError(
      'this behaviour is only wiring, so there are no blocks for buses to join; leave out --buses',
      undefined,
      settingFixes({ buses: null }),
    );
  if (pools.length > MOST_BLOCKS)
    throw new InputError(
      `a row has at most ${MOST_BLOCKS} blocks, and this behaviour needs ${pools.length} for its units and memories; leave out --buses`,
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
  graphs: readonly TaskGraph[],
  { constraints, library }: Basis,
  method: Method,
): SchedulingProblem[] {
  const cost = new Cost(constraints, library);
  const candidates = graphs
    .flatMap((graph) =>
      surveyCandidates(graph, constraints, { ...method, scheduler: 'list' }, cost),
    )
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
    Math.round(2 * Math.log2(Math.min(MOST_BLOCKS, problem.allocation.units.length)));
  const bestOfEach = (kindOf: (candidate: Candidate) => unknown): Candidate[] =>
    [...Map.groupBy(candidates, kindOf).values()].map(([best]) => best);
  return unique([
    ...safest,
    ...bestOfEach(sizeOf),
    ...bestOfEach(
      (candidate) => `${sizeOf(candidate)} ${Math.round(4 * Math.log2(candidate.clockNs))}`,
    ),
  ])
    .slice(0, TRIALS)
    .map(({ problem }) => ({ ...problem, allocation: withinRow(problem.allocation) }));
}

/** Gives up units of the largest pools until the row is short enough. */
function withinRow(allocation: Allocation): Allocation {
  const counts = allocation.byPool.map(({ length }) => length);
  for (let over = allocation.units.length - MOST_BLOCKS; over > 0; over--)
    counts[counts.indexOf(maxOf(counts))]--;
  return Allocation.of(allocation.graph, counts);
}
