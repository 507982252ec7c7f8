import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import { WireModel } from '../../model/library/wires.ts';
import { featuresIn, obstacleTo } from '../../model/settings/combinations.ts';
import { greatest, leastBy, range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { withAnnexes } from '../../schedule/islands/annexes.ts';
import { scheduleWithTransfers } from '../../schedule/islands/schedule.ts';
import { listSchedule } from '../../schedule/list/list-schedule.ts';
import { cyclesTaken } from '../../schedule/problem/assignment.ts';
import { OperatorDelays, clockFor, shortestClockNs } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { Cost } from '../annealer/cost.ts';
import { planInModules } from '../modules/islands.ts';
import { candidatesInModules } from '../modules/search.ts';
import { limitsFor } from './build.ts';
import {
  type Candidate,
  UNBIASED,
  candidateCost,
  candidateExcess,
  estimate,
  excessOf,
} from './candidates.ts';
import type { Relaxation } from './infeasible.ts';
import { IslandPlanner, type RankedPlan } from './island-plans.ts';
import { placedByLevels } from './large.ts';
import { type SynthesisProblem, moduleChoices } from './problem.ts';
import type { StartingPoint } from './search.ts';
import { shortlist } from './shortlist.ts';
import { ISLANDS } from './tuning.ts';

/** The architectures that are worth building. */
export interface Architectures {
  readonly triesOneIsland: boolean;
  /** Whether one island is to be tried after all, if several miss a limit. */
  readonly mayBeOneIsland?: boolean;
  /** A start from solutions with islands, or the looser limits that those need. */
  readonly islands?: () => StartingPoint | Relaxation;
}

/**
 * Chooses between one island and several, by the estimates of their best candidates. Where those are close, both
 * are built. Islands only pay where wires take much of the clock.
 */
export function architecturesFor(
  candidates: readonly Candidate[],
  problem: SynthesisProblem,
): Architectures {
  const { constraints, library, method } = problem;
  const cost = new Cost(constraints, library);
  const rankOf = (candidate: Candidate): number =>
    candidateCost(candidate, cost) + excessOf(candidate.assignment, constraints);
  const ranked = candidates.toSorted((a, b) => rankOf(a) - rankOf(b));
  const isAsked = (constraints.islands ?? 1) > 1 || constraints.bus !== undefined;
  if (problem.onto) return { triesOneIsland: true };
  if (!isAsked && !mayGainByIslands(ranked.at(0), problem)) return { triesOneIsland: true };
  if (problem.behaviour.calls) return inModules(problem);
  const random = new Random(method.seed);
  const context = { constraints, method, cost, random, solver: problem.solver };
  const allocations = allocationsFor(ranked, constraints.islands ?? 2).map((candidate) =>
    method.scheduler === '3d'
      ? candidate
      : (shortlist([candidate], context, UNBIASED).at(0) ?? candidate),
  );
  if (allocations.length === 0) return { triesOneIsland: !constraints.bus };
  const planner = new IslandPlanner(problem, random);
  const plans = planner.constructed(allocations);
  const gain = isAsked ? Infinity : rankOf({ ...ranked[0], registers: 0 }) - plans[0].rank;
  // The larger a design, the more it costs to build it twice.
  const certainGain =
    ISLANDS.certainGain * Math.min(1, ISLANDS.tasksBuiltTwice / plans[0].plan.step.length);
  return {
    triesOneIsland: gain < certainGain,
    mayBeOneIsland: !isAsked,
    islands:
      gain > ISLANDS.leastGain
        ? () => startingFrom(planner.improved(plans), problem, random)
        : undefined,
  };
}

function inModules(problem: SynthesisProblem): Architectures {
  const { constraints, method } = problem;
  const candidates = candidatesInModules(moduleChoices(problem), problem)(UNBIASED);
  const plans = candidates.flatMap((candidate) => planInModules(candidate, constraints) ?? []);
  if (plans.length === 0) return { triesOneIsland: !constraints.bus };
  const random = new Random(method.seed);
  return {
    triesOneIsland: false,
    islands: () => startingFrom(new IslandPlanner(problem, random).ranked(plans), problem, random),
  };
}

function mayGainByIslands(best: Candidate | undefined, problem: SynthesisProblem): boolean {
  const { constraints, library, method } = problem;
  if (!best || constraints.islands === 1 || method.scheduler !== '3d' || library.fixedClockNs)
    return false;
  const { graph } = best.problem.allocation;
  const sideUm = Math.sqrt(best.areaUm2);
  const crossingNs = new WireModel(library.wire).delayNs(sideUm, sideUm, 1);
  return (
    !obstacleTo('islands', featuresIn(problem)) &&
    constraints.controllerBlocks === undefined &&
    graph.tasks.length >= ISLANDS.leastTasks &&
    crossingNs >= ISLANDS.leastCrossing * shortestClockNs(graph, new OperatorDelays(graph))
  );
}

/**
 * The best allocations that have a unit for each island. They were ranked for one island, where each further unit
 * lengthens the clock, so the one that takes fewest cycles joins them.
 */
function allocationsFor(ranked: readonly Candidate[], islands: number): Candidate[] {
  const sizeOf = ({ problem }: Candidate): number => problem.allocation.units.length;
  const sized =
    greatest(ranked, sizeOf) < islands ? ranked.map((one) => withUnits(one, islands)) : ranked;
  const needed = Math.min(islands, greatest(sized, sizeOf));
  const able = sized.filter((candidate) => sizeOf(candidate) >= Math.max(2, needed));
  if (able.length === 0) return [];
  const { graph } = able[0].problem.allocation;
  const alike = able.filter(
    ({ problem, goal }) =>
      problem.allocation.graph === graph && goal.stretch === able[0].goal.stretch,
  );
  const quickest = leastBy(alike, ({ assignment }) => cyclesTaken(graph, assignment.blocks));
  const identity = ({ problem }: Candidate): string =>
    problem.allocation.units
      .map(({ spec }) => `${spec.name} ${spec.cycles}`)
      .sort()
      .join();
  return [...Map.groupBy([able[0], quickest, ...able], identity).values()]
    .slice(0, ISLANDS.allocations)
    .map(([first]) => first);
}

/** With the smallest further units that the limits allow, until it has so many. */
function withUnits(candidate: Candidate, count: number): Candidate {
  let { allocation } = candidate.problem;
  const { pools, tasksOf } = allocation.graph;
  while (allocation.units.length < count) {
    const { counts } = allocation;
    const open = range(pools.length).filter(
      (pool) => counts[pool] < Math.min(pools[pool].options.length, tasksOf[pool].length),
    );
    if (open.length === 0) break;
    allocation = allocation.grown(
      leastBy(open, (pool) => pools[pool].options[counts[pool]].figures.areaUm2),
    );
  }
  const { goal, assignment, registers } = candidate;
  const delays = new WireDelays(allocation, assignment.steps, registers);
  const problem = { allocation, delays, clockNs: clockFor(allocation.graph, delays, goal) };
  return estimate(problem, goal, listSchedule(problem));
}

function startingFrom(
  plans: readonly RankedPlan[],
  problem: SynthesisProblem,
  random: Random,
): StartingPoint | Relaxation {
  const { constraints, method } = problem;
  const scheduled = plans.map(({ plan }) => ({
    plan,
    ...scheduleWithTransfers(plan, method.effort, random),
  }));
  const within = scheduled.filter((one) => candidateExcess(one, constraints) === 0);
  if (within.length === 0)
    return limitsFor(
      leastBy(scheduled, (one) => candidateExcess(one, constraints)),
      problem,
    );
  const seeds = within.map(({ plan, problem: { allocation }, assignment, hosts }) => {
    const hardware = new Hardware(allocation, new Binding(allocation, assignment, []), {
      isRoomy: true,
    });
    const solution = placedByLevels(
      hardware,
      withAnnexes(plan.floorplan.slicing, hosts),
      problem,
      random,
    );
    return { solution, growth: [...plan.growth] };
  });
  return {
    graphs: [within[0].problem.allocation.graph],
    seeds,
    candidates: () => [],
  };
}
