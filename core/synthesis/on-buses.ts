import { analyse } from '../analyse/analyse.ts';
import { buildOnBuses } from '../bus/netlist.ts';
import { busProblem } from '../bus/routing.ts';
import { rowFloorplan } from '../bus/row.ts';
import { busesNeeded } from '../bus/scheduler.ts';
import { BusSearch, type Routed, firstChoices } from '../bus/search.ts';
import { MOST_BLOCKS } from '../bus/traffic.ts';
import { Cost } from '../improve/cost.ts';
import { netlistFigures } from '../library/figures.ts';
import type { Analysed, Progress } from '../model/analysis.ts';
import type { BusPlan, BusStyle } from '../model/bus.ts';
import { counted, leastBy, maxOf, unique } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { InfeasibleError, InputError } from '../model/errors.ts';
import type { Placement } from '../model/placement.ts';
import { Random } from '../model/random.ts';
import { settingFixes } from '../model/setting-values.ts';
import type { Method } from '../model/settings.ts';
import { Allocation } from '../schedule/allocation.ts';
import type { Brief } from '../schedule/list.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { pinsFor } from '../floorplan/ports.ts';
import { type Plan, excessOf, planCost, surveyPlans } from './plans.ts';
import { FINALISTS, TRIALS, TRIAL_EFFORT } from './tuning.ts';

type Basis = Pick<Design, 'behaviour' | 'library' | 'constraints' | 'heat'>;

export interface BusQuest extends Basis {
  readonly method: Method;
  /** Lower is better. */
  readonly rank: (made: Analysed) => number;
}

/** The best design on buses that was found. It may break limits. */
export function designOnBuses(
  graphs: readonly TaskGraph[],
  quest: BusQuest,
  style: BusStyle,
  report: (progress: Progress) => void,
): Analysed {
  const { method, rank } = quest;
  checkBuses(graphs[0], style);
  const random = new Random(method.seed);
  const search = (brief: Brief, effort: number, done: number): Analysed => {
    report({ stage: 'Scheduling and routing', done });
    const problem = busProblem(brief, style);
    const routed = new BusSearch(problem, effort, random).run(
      firstChoices(problem, effort, random),
    );
    return atItsClock(assembleOnBuses({ ...quest, powerOverridesW: {}, targetClockNs: 1 }, routed));
  };
  const briefs = briefsFor(graphs, quest, method);
  if (briefs.length === 1) return search(briefs[0], method.effort, 0);
  const trials = briefs.map((brief, index) => ({
    brief,
    made: search(brief, TRIAL_EFFORT * method.effort, (0.3 * index) / briefs.length),
  }));
  const finalists = trials.sort((a, b) => rank(a.made) - rank(b.made)).slice(0, FINALISTS);
  const searched = finalists.map(({ brief }, index) =>
    search(brief, method.effort / FINALISTS, 0.3 + (0.7 * index) / FINALISTS),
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
  const built = {
    behaviour,
    library,
    constraints,
    heat,
    powerOverridesW,
    targetClockNs,
    ...buildOnBuses(routed, constraints.controller, unitIds),
  };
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
  { tasks, latches, loads, pools }: TaskGraph,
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
      ...loads.map(({ latch, next }) => ({
        name: latches[latch].name,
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

/** The best plans by their estimates, and the safest for each limit on time, since buses add both steps and delay. */
function briefsFor(
  graphs: readonly TaskGraph[],
  { constraints, library }: Basis,
  method: Method,
): Brief[] {
  const cost = new Cost(constraints, library);
  const plans = graphs
    .flatMap((graph) => surveyPlans(graph, constraints, { ...method, scheduler: 'list' }, cost))
    .map((plan) => ({
      ...plan,
      estimated:
        planCost(plan, cost, { clock: 1, area: 1 }) + excessOf(plan.assignment, constraints),
    }))
    .sort((a, b) => a.estimated - b.estimated);
  const safest = [
    ...(constraints.steps === undefined
      ? []
      : [leastBy(plans, ({ assignment }) => assignment.steps)]),
    ...(constraints.clockNs === undefined
      ? []
      : [leastBy(plans, ({ brief, clockNs }) => brief.clockNs + clockNs / 100)]),
  ];
  const sizeOf = ({ brief }: Plan): number =>
    Math.round(2 * Math.log2(Math.min(MOST_BLOCKS, brief.allocation.units.length)));
  const bestOfEach = (kindOf: (plan: Plan) => unknown): Plan[] =>
    [...Map.groupBy(plans, kindOf).values()].map(([best]) => best);
  return unique([
    ...safest,
    ...bestOfEach(sizeOf),
    ...bestOfEach((plan) => `${sizeOf(plan)} ${Math.round(4 * Math.log2(plan.clockNs))}`),
  ])
    .slice(0, TRIALS)
    .map(({ brief }) => ({ ...brief, allocation: withinRow(brief.allocation) }));
}

/** Gives up units of the largest pools until the row is short enough. */
function withinRow(allocation: Allocation): Allocation {
  const counts = allocation.byPool.map(({ length }) => length);
  for (let over = allocation.units.length - MOST_BLOCKS; over > 0; over--)
    counts[counts.indexOf(maxOf(counts))]--;
  return Allocation.of(allocation.graph, counts);
}
