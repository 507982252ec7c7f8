import type { Design } from '../../../model/design/design.ts';
import { isHandWork } from '../../../model/design/hand-work.ts';
import { LINK_CLASS } from '../../../model/library/links.ts';
import type { Method } from '../../../model/settings/settings.ts';
import { indexBy, lookup, range } from '../../../model/util/collections.ts';
import { unlessInfeasible } from '../../../model/util/errors.ts';
import { Random } from '../../../model/util/random.ts';
import { onSameUnits } from '../../../schedule/islands/construct.ts';
import { scheduleWithTransfers } from '../../../schedule/islands/schedule.ts';
import { anneal } from '../../annealer/anneal.ts';
import { Cost, WEIGHTS } from '../../annealer/cost.ts';
import { excessOf } from '../../synthesis/candidates.ts';
import { IslandPlanner } from '../../synthesis/island-plans.ts';
import { bindForSmallMultiplexers } from '../../synthesis/large.ts';
import type { ProgressCallback } from '../../synthesis/problem.ts';
import { moveBudget } from '../../synthesis/search.ts';
import { KeptFloorplan } from '../kept-floorplan.ts';
import { Reopened } from '../reopened.ts';
import { placedInDetail } from './detailed-placement.ts';
import { fitted, hardwareFor, withoutIdleRelays } from './fit.ts';
import { ReopenedIslands, firstPlans, withEveryUnitUsed } from './reopened-islands.ts';
import { displacedIn } from './settle.ts';
import { DETAIL, PLANS_FITTED, REBINDING, RELAY_STRETCHES } from './tuning.ts';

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
  const refined = (made: Design): Design =>
    placedInDetail(made, movableIn(made, design), method.effort * DETAIL.moves, random);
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
    const hardware = hardwareFor(schedule);
    bindForSmallMultiplexers(hardware, method, random);
    const first = unlessInfeasible(() => refined(fitted(design, hardware, layout)));
    const second = first && unlessInfeasible(() => refined(rebound(first, method, random)));
    return [first ?? [], second ?? []].flat();
  });
}

/** Anneals the binding, now that the modules have their places. */
function rebound(design: Design, method: Method, random: Random): Design {
  const reopened = new Reopened(design);
  const floorplan = new KeptFloorplan(reopened);
  const solution = floorplan.solution(reopened.hardware());
  const { figures, sites } = solution.hardware;
  const units = range(sites.units).filter(
    (unit) => reopened.allocation.units[unit].spec.class !== LINK_CLASS,
  );
  solution.charge('idle units', () => (units.every((unit) => figures[unit]) ? 0 : Infinity));
  anneal(solution, {
    scope: 'schedule',
    moves: REBINDING.share * moveBudget(design, method),
    temperature: REBINDING.temperature,
    cost: new Cost({ clockNs: design.constraints.clockNs }, design.library, WEIGHTS.latency),
    random,
  });
  return floorplan.design(solution);
}

/** The multiplexers, and whatever else has not kept its place. Hand work is left out. */
function movableIn({ netlist, placement }: Design, earlier: Design): string[] {
  const muxes = new Set(netlist.datapath.flatMap(({ id, kind }) => (kind === 'mux' ? id : [])));
  return [
    ...placement.modules.flatMap((module) =>
      muxes.has(module.id) && !isHandWork(module) ? module.id : [],
    ),
    ...displacedIn(placement, earlier.placement.modules),
  ];
}
