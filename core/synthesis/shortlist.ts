import type { Cost } from '../improve/cost.ts';
import { isStateGraph } from '../model/behaviour.ts';
import type { Random } from '../model/random.ts';
import type { Constraints, Method } from '../model/settings.ts';
import { type Solver, scheduleExactly } from '../schedule/exact.ts';
import { forceDirectedSchedule } from '../schedule/force-directed.ts';
import { freedomSchedule } from '../schedule/freedom.ts';
import { hasProfiles } from '../schedule/submodules.ts';
import { cyclesTaken, shortfallOf } from '../schedule/table.ts';
import { tighten } from '../schedule/tighten.ts';
import { type Bias, type Plan, estimate, planCost, planExcess } from './plans.ts';
import { HORIZONS, MOST_TASKS_TRIED, NEAR_MISSES, PROMISING, TIGHTENING_TRIES } from './tuning.ts';

export interface Selection {
  readonly constraints: Constraints;
  readonly method: Method;
  readonly cost: Cost;
  readonly random: Random;
  readonly solver: Solver | undefined;
}

/** The plans worth building, best first, each with its scheduler's own schedule. Some may be too long. */
export function shortlist(plans: readonly Plan[], selection: Selection, bias: Bias): Plan[] {
  const { constraints, cost } = selection;
  const stepLimit = constraints.steps ?? Infinity;
  const excess = (plan: Plan): number => planExcess(plan, constraints);
  const ranked = (some: readonly Plan[]): Plan[] => {
    const sorted = some
      .map((plan) => ({ plan, estimated: planCost(plan, cost, bias) }))
      .sort((a, b) => a.estimated - b.estimated)
      .map(({ plan }) => plan);
    return [...Map.groupBy(sorted, identity).values()].map(([first]) => first);
  };
  const all = ranked(plans);
  const promising = all.filter((plan) => excess(plan) === 0).slice(0, PROMISING);
  const leastExcess = all.reduce((least, plan) => Math.min(least, excess(plan)), Infinity);
  const reach = Math.max(
    leastExcess,
    Math.ceil(Math.min(stepLimit, constraints.ii ?? Infinity) / 8),
  );
  const nearMisses = all
    .filter((plan) => excess(plan) > 0 && excess(plan) <= reach)
    .slice(0, NEAR_MISSES);
  return ranked(
    [...promising, ...nearMisses].flatMap((plan) =>
      reschedule(plan, selection).map((own) => (own.assignment.brokenSpacings ? plan : own)),
    ),
  );
}

/** Plans are the same if they have the same units, steps and clock. */
function identity({ brief, assignment, clockNs }: Plan): string {
  return [
    brief.allocation.units.map(({ spec }) => spec.name).sort(),
    brief.allocation.graph.submodules,
    assignment.steps,
    assignment.brokenSpacings,
    assignment.blocks.map(({ interval }) => interval),
    clockNs.toPrecision(3),
  ].join();
}

function reschedule(plan: Plan, { method, random, solver }: Selection): Plan[] {
  const { brief, goal, assignment } = plan;
  const { graph } = brief.allocation;
  if (isStateGraph(graph.behaviour) || hasProfiles(graph)) return [plan];
  const tries = method.effort * Math.min(TIGHTENING_TRIES, MOST_TASKS_TRIED / graph.tasks.length);
  switch (method.scheduler) {
    case 'list':
      return [plan];
    case 'fds':
    case 'freedom':
      return HORIZONS.map((more) =>
        estimate(
          brief,
          goal,
          (method.scheduler === 'fds' ? forceDirectedSchedule : freedomSchedule)(
            brief,
            assignment.blocks.map((extent) => ({ ...extent, steps: extent.steps + more })),
          ),
        ),
      );
    case 'exact': {
      if (!solver) throw new Error('the exact scheduler has not been given a solver');
      const { assignment: exact, bounds } = scheduleExactly(
        brief,
        tighten(brief, tries, random),
        solver,
      );
      return [{ ...estimate(brief, goal, exact), bounds }];
    }
    case '3d': {
      const tightened = tighten(brief, tries, random);
      const isBetter = [cyclesTaken, shortfallOf].some(
        (measure) => measure(graph, tightened.blocks) < measure(graph, assignment.blocks),
      );
      return isBetter ? [plan, estimate(brief, goal, tightened)] : [plan];
    }
  }
}
