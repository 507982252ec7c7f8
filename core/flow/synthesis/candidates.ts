import { Lifetimes } from '../../datapath/binding/lifetimes.ts';
import { type Constraints, type Method, objectiveOf } from '../../model/settings/settings.ts';
import { greatest, leastBy, range, sum } from '../../model/util/collections.ts';
import {
  type SchedulingProblem,
  type ListSchedule,
  listSchedule,
  scheduleAt,
} from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import {
  type TaskAssignment,
  cyclesTaken,
  shortfallOf,
} from '../../schedule/problem/assignment.ts';
import { unitsForInterval } from '../../schedule/problem/bounds.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import type { Mixed } from '../../schedule/selection/choices.ts';
import { bindStates, unitsBeyond } from '../../schedule/states/binding.ts';
import { type ClockGoal, OperatorDelays, clockFor } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { STRETCHES } from '../../schedule/tuning.ts';
import type { Cost } from '../annealer/cost.ts';
import {
  GROWTH,
  HOPELESS,
  MOST_TASKS_COMPARED,
  PATIENCE,
  PER_BROKEN_CONSTRAINT,
} from './tuning.ts';

/** Units and a clock to try, with a schedule that shows how many steps they need. */
export interface Candidate {
  readonly problem: SchedulingProblem;
  readonly goal: ClockGoal;
  readonly assignment: TaskAssignment;
  /** By basic block: the exact scheduler's lower bound on the steps. */
  readonly bounds?: readonly number[];
  readonly registers: number;
  /** The figures are predicted, without a floorplan. */
  readonly clockNs: number;
  readonly areaUm2: number;
}

export function estimate(
  problem: SchedulingProblem,
  goal: ClockGoal,
  assignment: TaskAssignment,
): Candidate {
  const { graph } = problem.allocation;
  const registers = Lifetimes.of(graph, assignment).mostAlive() + graph.stateRegisters.length;
  const wires = new WireDelays(problem.allocation, assignment.steps, registers);
  return {
    problem,
    goal,
    assignment,
    registers,
    clockNs: wires.clockOf(assignment.step),
    areaUm2: wires.dieAreaUm2,
  };
}

/** The candidate for a mix of library modules, with the schedule that was found for it. */
export function mixedCandidate({ allocation, step }: Mixed, limitNs = Infinity): Candidate {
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
export function candidateOfStates(graph: TaskGraph, constraints: Constraints): Candidate {
  const { allocation, assignment } = bindStates(graph, constraints);
  const problem = { allocation, delays: new OperatorDelays(graph), clockNs: Infinity };
  return estimate(problem, { stretch: Infinity, limitNs: Infinity }, assignment);
}

/** The ratios of a built design's clock and area to its candidate's estimates. */
export interface Bias {
  readonly clock: number;
  readonly area: number;
}

export const UNBIASED: Bias = { clock: 1, area: 1 };

export function candidateCost(
  { problem, assignment, registers, clockNs, areaUm2 }: Candidate,
  cost: Cost,
  bias = UNBIASED,
): number {
  const { graph } = problem.allocation;
  return cost.of({
    cycles: cyclesTaken(graph, assignment.blocks),
    clockNs: clockNs * bias.clock,
    areaUm2: areaUm2 * bias.area,
    registers,
    wireLength: areaUm2,
    strain: shortfallOf(graph, assignment.blocks),
  });
}

/** By how many steps a schedule exceeds its limits on length and initiation interval. */
export function excessOf(
  { steps, blocks, brokenConstraints = 0 }: Omit<TaskAssignment, 'step' | 'unit'>,
  { steps: most = Infinity, ii = Infinity }: Constraints,
): number {
  return (
    PER_BROKEN_CONSTRAINT * brokenConstraints +
    Math.max(0, steps - most) +
    Math.max(0, (blocks[0].interval ?? 0) - ii)
  );
}

/** The same, plus the units by which a candidate exceeds its limits. */
export function candidateExcess(
  { problem, assignment }: Pick<Candidate, 'problem' | 'assignment'>,
  constraints: Constraints,
): number {
  const needed = Object.entries(unitsBeyond(problem.allocation, constraints));
  return (
    excessOf(assignment, constraints) +
    sum(needed, ([name, count]) => count - (constraints.units?.[name] ?? 0))
  );
}

/** Adds units to the pools with the most stalls for the area of a unit. */
function grownWhereShortest(
  allocation: Allocation,
  short: readonly number[],
  stalls: readonly number[],
): Allocation {
  const { byPool, graph } = allocation;
  const need = (pool: number): number =>
    stalls[pool] / byPool[pool].length / Math.sqrt(graph.pools[pool].options[0].figures.areaUm2);
  const most = greatest(short, need);
  return short
    .filter((pool) => need(pool) > most / 3)
    .reduce(
      (grown, pool) => grown.grown(pool, Math.ceil(2 * GROWTH * byPool[pool].length)),
      allocation,
    );
}

/** For each clock worth trying, a series of ever larger allocations, starting from the fewest units. */
export function surveyCandidates(
  graph: TaskGraph,
  constraints: Constraints,
  method: Method,
  cost: Cost,
): Candidate[] {
  const seesWires = method.scheduler === '3d' && method.wireFeedback;
  const limitNs = constraints.clockNs ?? Infinity;
  const atLimit = objectiveOf(constraints) === 'latency' && constraints.maxAreaUm2 === undefined;
  const start = Allocation.of(
    graph,
    graph.pools.map(({ limited, options }, pool) => {
      const needed = greatest(graph.blocks, (block) =>
        block.interval === undefined ? 1 : unitsForInterval(block, pool, block.interval),
      );
      return Math.min(options.length, limited && atLimit ? Infinity : needed);
    }),
  );
  const candidates: Candidate[] = [];
  const lengthOf = (assignment: TaskAssignment): number =>
    cyclesTaken(graph, assignment.blocks) * (1 + shortfallOf(graph, assignment.blocks)) +
    excessOf(assignment, constraints);

  /** Returns whether the clock held any task back. */
  const climb = (goal: ClockGoal): boolean => {
    const tryOut = (
      allocation: Allocation,
      below?: Candidate,
    ): Candidate & { readonly assignment: ListSchedule } => {
      const steps =
        below?.assignment.steps ??
        Math.ceil(graph.tasks.length / Math.max(1, allocation.units.length));
      const delays = seesWires
        ? new WireDelays(allocation, steps, below?.registers ?? 2 * allocation.units.length)
        : new OperatorDelays(graph);
      const problem = { allocation, delays, clockNs: clockFor(graph, delays, goal) };
      const assignment = listSchedule(problem);
      const candidate = { ...estimate(problem, goal, assignment), assignment };
      candidates.push(candidate);
      return candidate;
    };
    let clockBound = false;
    let least = Infinity;
    let [shortest, fruitless] = [Infinity, 0];
    for (let rung = tryOut(start); ;) {
      const below = rung;
      const { allocation } = below.problem;
      const { stalls, steps } = below.assignment;
      clockBound ||= below.assignment.clockBound;
      const isWithin = excessOf(below.assignment, constraints) === 0;
      const estimated = isWithin ? candidateCost(below, cost) : Infinity;
      least = Math.min(least, estimated);
      fruitless = lengthOf(below.assignment) < shortest ? 0 : fruitless + 1;
      shortest = Math.min(shortest, lengthOf(below.assignment));
      const short = range(stalls.length).filter(
        (pool) => stalls[pool] > 0 && allocation.room(pool) > 0,
      );
      // A pipeline that meets its initiation interval has enough units, and more would not make it smaller.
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
      // Continue from the allocation that saves most steps for its added area. Stalls break a tie.
      rung = leastBy(rungs, (next) => {
        const gain =
          lengthOf(below.assignment) -
          lengthOf(next.assignment) +
          stalls[short[rungs.indexOf(next)]] / (graph.tasks.length * steps);
        return -gain / (next.problem.allocation.areaUm2 - allocation.areaUm2);
      });
    }
  };

  // A chain that fits on paper can break a clock limit, so a wire-blind scheduler also tries none.
  if (!seesWires && limitNs < Infinity) climb({ stretch: 0, limitNs });
  for (const stretch of STRETCHES) {
    const heldBack = climb({ stretch, limitNs });
    if (!heldBack || candidates[candidates.length - 1].problem.clockNs >= limitNs) break;
  }
  return candidates;
}
