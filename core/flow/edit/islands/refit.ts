import type { Hardware } from '../../../datapath/binding/hardware.ts';
import type { Design } from '../../../model/design/design.ts';
import { isHandWork } from '../../../model/design/hand-work.ts';
import { LINK_CLASS } from '../../../model/library/links.ts';
import type { Method } from '../../../model/settings/settings.ts';
import { leastBy, range } from '../../../model/util/collections.ts';
import { unlessInfeasible } from '../../../model/util/errors.ts';
import type { Random } from '../../../model/util/random.ts';
import { Analyser } from '../../../physical/analysis/analyser.ts';
import { type AnnealingScope, anneal } from '../../annealer/anneal.ts';
import { Cost, WEIGHTS } from '../../annealer/cost.ts';
import { bindForSmallMultiplexers } from '../../synthesis/large.ts';
import { moveBudget } from '../../synthesis/search.ts';
import { KeptFloorplan } from '../kept-floorplan.ts';
import { Reopened } from '../reopened.ts';
import type { Whereabouts } from './annexes.ts';
import { placedInDetail } from './detailed-placement.ts';
import { fitted } from './fit.ts';
import { displacedIn, workingUnitsOf } from './settle.ts';
import { DETAIL, REBINDING } from './tuning.ts';

export interface Refitting {
  readonly scope: AnnealingScope;
  /** Whether units may make way. */
  readonly mayShift: boolean;
  readonly method: Method;
  readonly random: Random;
}

/**
 * Hardware for a new schedule, as a design on an earlier floorplan. It is bound afresh and fitted, and then its
 * binding and the places of its multiplexers are improved in turn.
 */
export function refitted(
  earlier: Design,
  hardware: Hardware,
  whereabouts: Whereabouts,
  refitting: Refitting,
): Design {
  const { method, random, mayShift } = refitting;
  const refined = (made: Design): Design =>
    placedInDetail(made, movableIn(made, earlier), method.effort * DETAIL.moves, random);
  bindForSmallMultiplexers(hardware, method, random);
  const first = refined(fitted(earlier, hardware, whereabouts, mayShift));
  const second = unlessInfeasible(() => refined(rebound(first, refitting))) ?? first;
  return leastBy([first, second], (design) => new Analyser(design).timing().latencyNs);
}

/** Anneals the binding, now that the modules have their places. */
function rebound(design: Design, { scope, mayShift, method, random }: Refitting): Design {
  const reopened = new Reopened(design);
  const floorplan = new KeptFloorplan(reopened);
  const solution = floorplan.solution(reopened.hardware());
  const { figures, sites } = solution.hardware;
  const units = range(sites.units).filter(
    (unit) => reopened.allocation.units[unit].spec.class !== LINK_CLASS,
  );
  solution.charge('idle units', () => (units.every((unit) => figures[unit]) ? 0 : Infinity));
  anneal(solution, {
    scope,
    moves: REBINDING.share * moveBudget(design, method),
    temperature: REBINDING.temperature,
    cost: new Cost({ clockNs: design.constraints.clockNs }, design.library, WEIGHTS.latency),
    random,
  });
  return floorplan.design(solution, mayShift);
}

/** The multiplexers, and whatever else has not kept its place. Units and hand work are left out. */
function movableIn({ netlist, placement }: Design, earlier: Design): string[] {
  const muxes = new Set(netlist.datapath.flatMap(({ id, kind }) => (kind === 'mux' ? id : [])));
  const units = workingUnitsOf(netlist);
  return [
    ...placement.modules.flatMap((module) =>
      muxes.has(module.id) && !isHandWork(module) ? module.id : [],
    ),
    ...displacedIn(placement, earlier.placement.modules).filter((id) => !units.has(id)),
  ];
}
