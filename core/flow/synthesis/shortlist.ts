import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import type { Constraints, Method } from '../../model/settings/settings.ts';
import { minOf } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { type Solver, scheduleExactly } from '../../schedule/exact.ts';
import { forceDirectedSchedule } from '../../schedule/force/force-directed.ts';
import { freedomSchedule } from '../../schedule/force/freedom.ts';
import { tighten } from '../../schedule/list/tighten.ts';
import { cyclesTaken, shortfallOf } from '../../schedule/problem/assignment.ts';
import { hasProfiles } from '../../schedule/problem/submodules.ts';
import type { Cost } from '../annealer/cost.ts';
import {
  type Bias,
  type Candidate,
  estimate,
  candidateCost,
  candidateExcess,
} from './candidates.ts';
import { HORIZONS, MOST_TASKS_TRIED, NEAR_MISSES, PROMISING, TIGHTENING_TRIES } from './tuning.ts';

export interface ShortlistContext {
  readonly constraints: Constraints;
  readonly method: Method;
  readonly cost: Cost;
  readonly random: Random;
  readonly solver: Solver | undefined;
}

/** The candidates worth building, best first, rescheduled by the chosen scheduler. Some may be too long. */
export function shortlist(
  candidates: readonly Candidate[],
  context: ShortlistContext,
  bias: Bias,
): Candidate[] {
  const { constraints, cost } = context;
  const stepLimit = constraints.steps ?? Infinity;
  const excess = (candidate: Candidate): number => candidateExcess(candidate, constraints);
  const ranked = (some: readonly Candidate[]): Candidate[] => {
    const sorted = some
      .map((candidate) => ({ candidate, estimated: candidateCost(candidate, cost, bias) }))
      .sort((a, b) => a.estimated - b.estimated)
      .map(({ candidate }) => candidate);
    return [...Map.groupBy(sorted, identity).values()].map(([first]) => first);
  };
  const all = ranked(candidates);
  const promising = all.filter((candidate) => excess(candidate) === 0).slice(0, PROMISING);
  const reach = Math.max(
    minOf(all.map(excess)),
    Math.ceil(Math.min(stepLimit, constraints.ii ?? Infinity) / 8),
  );
  const nearMisses = all
    .filter((candidate) => excess(candidate) > 0 && excess(candidate) <= reach)
    .slice(0, NEAR_MISSES);
  return ranked(
    [...promising, ...nearMisses].flatMap((candidate) =>
      reschedule(candidate, context).map((own) =>
        own.assignment.brokenConstraints ? candidate : own,
      ),
    ),
  );
}

/** Candidates are the same if they have the same units, steps and clock. */
function identity({ problem, assignment, clockNs }: Candidate): string {
  return [
    problem.allocation.units.map(({ spec }) => spec.name).sort(),
    problem.allocation.graph.submodules,
    assignment.steps,
    assignment.brokenConstraints,
    assignment.blocks.map(({ interval }) => interval),
    clockNs.toPrecision(3),
  ].join();
}

function reschedule(
  candidate: Candidate,
  { method, random, solver }: ShortlistContext,
): Candidate[] {
  const { problem, goal, assignment } = candidate;
  const { graph } = problem.allocation;
  if (isStateGraph(graph.behaviour) || hasProfiles(graph)) return [candidate];
  const tries = method.effort * Math.min(TIGHTENING_TRIES, MOST_TASKS_TRIED / graph.tasks.length);
  switch (method.scheduler) {
    case 'list':
      return [candidate];
    case 'fds':
    case 'freedom':
      return HORIZONS.map((more) =>
        estimate(
          problem,
          goal,
          (method.scheduler === 'fds' ? forceDirectedSchedule : freedomSchedule)(
            problem,
            assignment.blocks.map((extent) => ({ ...extent, steps: extent.steps + more })),
          ),
        ),
      );
    case 'exact': {
      if (!solver) throw new Error('the exact scheduler has not been given a solver');
      const { assignment: exact, bounds } = scheduleExactly(
        problem,
        tighten(problem, tries, random),
        solver,
      );
      return [{ ...estimate(problem, goal, exact), bounds }];
    }
    case '3d': {
      const tightened = tighten(problem, tries, random);
      const isBetter = [cyclesTaken, shortfallOf].some(
        (measure) => measure(graph, tightened.blocks) < measure(graph, assignment.blocks),
      );
      return isBetter ? [candidate, estimate(problem, goal, tightened)] : [candidate];
    }
  }
}
