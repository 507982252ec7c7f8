import type { Design } from '../../../model/design/design.ts';
import type { Method } from '../../../model/settings/settings.ts';
import { indexBy, lookup } from '../../../model/util/collections.ts';
import { unlessInfeasible } from '../../../model/util/errors.ts';
import { Random } from '../../../model/util/random.ts';
import { onSameUnits } from '../../../schedule/islands/construct.ts';
import { scheduleWithTransfers } from '../../../schedule/islands/schedule.ts';
import { excessOf } from '../../synthesis/candidates.ts';
import { IslandPlanner } from '../../synthesis/island-plans.ts';
import type { ProgressCallback } from '../../synthesis/problem.ts';
import { whereaboutsOf } from './annexes.ts';
import { hardwareFor, withoutIdleRelays } from './fit.ts';
import { refitted } from './refit.ts';
import { ReopenedIslands, firstPlans, withEveryUnitUsed } from './reopened-islands.ts';
import { PLANS_FITTED, RELAY_STRETCHES } from './tuning.ts';

/** Designs whose islands stay where they are, and whose transfers take the cycles that their distances need. */
export function replanned(design: Design, method: Method, report: ProgressCallback): Design[] {
  const { library, behaviour } = design;
  const { units, steps, clockNs } = design.constraints;
  const constraints = { units, steps, clockNs, ii: behaviour.interval };
  const random = new Random(method.seed);
  const planner = new IslandPlanner(
    { constraints, library, method: { ...method, scheduler: '3d', wireFeedback: true } },
    random,
  );
  const reopened = new ReopenedIslands(design);
  const { abuttingNs, limitNs } = reopened;
  const layouts = indexBy(
    RELAY_STRETCHES.map((stretch) =>
      reopened.layoutFor(Math.max(abuttingNs, Math.min(stretch * abuttingNs, limitNs))),
    ),
    ({ origins }) => origins.length,
  );
  report({ stage: 'Planning islands', done: 0 });
  const plans = [...layouts.values()].flatMap((layout) => {
    const [kept, fresh] = firstPlans(reopened.asItIs(layout, { stretch: 1, limitNs }));
    const stretch = Math.max(1, Math.min(reopened.plannedNs, limitNs) / kept.delays.leastNs);
    return [
      onSameUnits(reopened.asItIs(layout, { stretch, limitNs })),
      ...planner.atEachClock(fresh).map(withEveryUnitUsed),
    ];
  });
  const ranked = planner.ranked(plans);
  // The first plan changes least, which the planner's estimates give it no credit for.
  const chosen = [
    plans[0],
    ...planner
      .improved(ranked, true)
      .slice(0, PLANS_FITTED)
      .map(({ plan }) => plan),
  ];
  return chosen.flatMap((one, index) => {
    report({
      stage: 'Fitting the plan to the floorplan',
      done: 0.3 + (0.7 * index) / chosen.length,
    });
    const { plan, layout } = withoutIdleRelays({
      plan: one,
      layout: lookup(layouts, one.floorplan.count),
    });
    const schedule = scheduleWithTransfers(plan, method.effort, random);
    if (excessOf(schedule.assignment, constraints) > 0) return [];
    const whereabouts = whereaboutsOf(design, layout, schedule.hosts);
    return (
      unlessInfeasible(() =>
        refitted(design, hardwareFor(schedule), whereabouts, method, random),
      ) ?? []
    );
  });
}
