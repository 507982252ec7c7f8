import type { Cost } from '../improve/cost.ts';
import { Lifetimes } from '../improve/lifetimes.ts';
import { greatest, leastBy, range, sum } from '../model/collections.ts';
import { type Constraints, type Method, objectiveOf } from '../model/settings.ts';
import { Allocation } from '../schedule/allocation.ts';
import { unitsForInterval } from '../schedule/bounds.ts';
import { type ClockGoal, OperatorDelays, clockFor } from '../schedule/delays.ts';
import { type Brief, type Listed, listSchedule, scheduleAt } from '../schedule/list.ts';
import { bindStates, unitsBeyond } from '../schedule/states.ts';
import { type Assignment, cyclesTaken, shortfallOf } from '../schedule/table.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { WireDelays } from '../schedule/wire-delays.ts';
import type { Mixed } from '../select/choices.ts';
import {
  GROWTH,
  HOPELESS,
  MOST_TASKS_COMPARED,
  PATIENCE,
  PER_BROKEN_SPACING,
  STRETCHES,
} from './tuning.ts';

/** Units and a clock to try, with a schedule that shows how many steps they need. */
export interface Plan {
  readonly brief: Brief;
  readonly goal: ClockGoal;
  readonly assignment: Assignment;
  /** By block: the fewest steps that the exact scheduler could not rule out. */
  readonly bounds?: readonly number[];
  readonly registers: number;
  /** The figures are predicted, without a floorplan. */
  readonly clockNs: number;
  readonly areaUm2: number;
}

export function estimate(brief: Brief, goal: ClockGoal, assignment: Assignment): Plan {
  const { graph } = brief.allocation;
  const registers = Lifetimes.of(graph, assignment).mostAlive() + graph.latches.length;
  const wires = new WireDelays(brief.allocation, assignment.steps, registers);
  return {
    brief,
    goal,
    assignment,
    registers,
    clockNs: wires.clockOf(assignment.step),
    areaUm2: wires.dieAreaUm2,
  };
}

/** The plan of a mix of modules, in the steps that were found for it. */
export function mixedPlan({ allocation, step }: Mixed, limitNs = Infinity): Plan {
  const steps = greatest(step, Number, 1);
  const delays = new WireDelays(allocation, steps, 2 * allocation.units.length);
  const assignment = scheduleAt({ allocation, delays, clockNs: Infinity }, step);
  const clockNs = limitNs < Infinity ? limitNs : delays.clockOf(assignment.step);
  return estimate(
    { allocation, delays, clockNs },
    { stretch: Infinity, limitNs: clockNs },
    assignment,
  );
}

/** A state graph has its schedule, and takes the units that binding it needs, which may be more than the limits allow. */
export function planOfStates(graph: TaskGraph, constraints: Constraints): Plan {
  const { allocation, assignment } = bindStates(graph, constraints);
  const brief = { allocation, delays: new OperatorDelays(graph), clockNs: Infinity };
  return estimate(brief, { stretch: Infinity, limitNs: Infinity }, assignment);
}

/** How real designs have turned out against their plans' estimates. */
export interface Bias {
  readonly clock: number;
  readonly area: number;
}

export function planCost(
  { brief, assignment, registers, clockNs, areaUm2 }: Plan,
  cost: Cost,
  bias: Bias,
): number {
  const { graph } = brief.allocation;
  return cost.of({
    cycles: cyclesTaken(graph, assignment.blocks),
    clockNs: clockNs * bias.clock,
    areaUm2: areaUm2 * bias.area,
    registers,
    wireLength: areaUm2,
    strain: shortfallOf(graph, assignment.blocks),
  });
}

/** By how many steps, and cycles of its interval, a schedule is over its limits. */
export function excessOf(
  { steps, blocks, brokenSpacings = 0 }: Omit<Assignment, 'step' | 'unit'>,
  { steps: most = Infinity, ii = Infinity }: Constraints,
): number {
  return (
    PER_BROKEN_SPACING * brokenSpacings +
    Math.max(0, steps - most) +
    Math.max(0, (blocks[0].interval ?? 0) - ii)
  );
}

/** The same, with the units that a plan has too many. */
export function planExcess({ brief, assignment }: Plan, constraints: Constraints): number {
  const needed = Object.entries(unitsBeyond(brief.allocation, constraints));
  return (
    excessOf(assignment, constraints) +
    sum(needed, ([name, count]) => count - (constraints.units?.[name] ?? 0))
  );
}

/** With more units in the pools whose tasks wait most for what a unit costs. */
function grownWhereShortest(
  allocation: Allocation,
  short: readonly number[],
  stalls: readonly number[],
): Allocation {
  const { byPool, graph } = allocation;
  const need = (pool: number): number =>
    stalls[pool] / byPool[pool].length / Math.sqrt(graph.pools[pool].candidates[0].figures.areaUm2);
  const most = greatest(short, need);
  return short
    .filter((pool) => need(pool) > most / 3)
    .reduce(
      (grown, pool) => grown.grown(pool, Math.ceil(2 * GROWTH * byPool[pool].length)),
      allocation,
    );
}

/** For each clock worth trying, a ladder of allocations from the fewest units upward. */
export function surveyPlans(
  graph: TaskGraph,
  constraints: Constraints,
  method: Method,
  cost: Cost,
): Plan[] {
  const seesWires = method.scheduler === '3d' && method.wireFeedback;
  const limitNs = constraints.clockNs ?? Infinity;
  const atLimit = objectiveOf(constraints) === 'latency' && constraints.maxAreaUm2 === undefined;
  const start = Allocation.of(
    graph,
    graph.pools.map(({ limited, candidates }, pool) => {
      const needed = greatest(graph.blocks, (block) =>
        block.interval === undefined ? 1 : unitsForInterval(block, pool, block.interval),
      );
      return Math.min(candidates.length, limited && atLimit ? Infinity : needed);
    }),
  );
  const plans: Plan[] = [];
  const lengthOf = (assignment: Assignment): number =>
    cyclesTaken(graph, assignment.blocks) * (1 + shortfallOf(graph, assignment.blocks)) +
    excessOf(assignment, constraints);

  /** Returns whether the clock held any task back. */
  const climb = (goal: ClockGoal): boolean => {
    const tryOut = (
      allocation: Allocation,
      below?: Plan,
    ): Plan & { readonly assignment: Listed } => {
      const steps =
        below?.assignment.steps ??
        Math.ceil(graph.tasks.length / Math.max(1, allocation.units.length));
      const delays = seesWires
        ? new WireDelays(allocation, steps, below?.registers ?? 2 * allocation.units.length)
        : new OperatorDelays(graph);
      const brief = { allocation, delays, clockNs: clockFor(graph, delays, goal) };
      const assignment = listSchedule(brief);
      const plan = { ...estimate(brief, goal, assignment), assignment };
      plans.push(plan);
      return plan;
    };
    let clockBound = false;
    let least = Infinity;
    let [shortest, fruitless] = [Infinity, 0];
    for (let rung = tryOut(start); ;) {
      const below = rung;
      const { allocation } = below.brief;
      const { stalls, steps } = below.assignment;
      clockBound ||= below.assignment.clockBound;
      const isWithin = excessOf(below.assignment, constraints) === 0;
      const estimated = isWithin ? planCost(below, cost, { clock: 1, area: 1 }) : Infinity;
      least = Math.min(least, estimated);
      fruitless = lengthOf(below.assignment) < shortest ? 0 : fruitless + 1;
      shortest = Math.min(shortest, lengthOf(below.assignment));
      const short = range(stalls.length).filter(
        (pool) => stalls[pool] > 0 && allocation.room(pool) > 0,
      );
      // A pipeline that keeps its interval has the units that it needs, and more would not make it smaller.
      const isEnough = constraints.ii !== undefined && objectiveOf(constraints) === 'area';
      if (
        short.length === 0 ||
        fruitless > PATIENCE + short.length ||
        (isWithin && (isEnough || estimated > least + HOPELESS))
      )
        return clockBound;
      if (graph.tasks.length > MOST_TASKS_COMPARED) {
        rung = tryOut(grownWhereShortest(allocation, short, stalls), below);
        continue;
      }
      const rungs = short.map((pool) =>
        tryOut(allocation.grown(pool, Math.ceil(GROWTH * allocation.byPool[pool].length)), below),
      );
      // The next rung is the one that buys most steps for its area; fewer stalls break a tie.
      rung = leastBy(rungs, (next) => {
        const gain =
          lengthOf(below.assignment) -
          lengthOf(next.assignment) +
          stalls[short[rungs.indexOf(next)]] / (graph.tasks.length * steps);
        return -gain / (next.brief.allocation.areaUm2 - allocation.areaUm2);
      });
    }
  };

  // A chain that fits on paper can break a clock limit, so a wire-blind scheduler also tries none.
  if (!seesWires && limitNs < Infinity) climb({ stretch: 0, limitNs });
  for (const stretch of STRETCHES) {
    const heldBack = climb({ stretch, limitNs });
    if (!heldBack || plans[plans.length - 1].brief.clockNs >= limitNs) break;
  }
  return plans;
}
