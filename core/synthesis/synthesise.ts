import { checkActivity } from '../analyse/power.ts';
import { MemoryAllocator } from '../memory/allocate.ts';
import type { Analysed } from '../model/analysis.ts';
import type { Behaviour } from '../model/behaviour.ts';
import { InfeasibleError } from '../model/errors.ts';
import { inTurns } from '../rewrite/latency-cycle.ts';
import { checkCombination } from './combinations.ts';
import { attemptWithControl } from './control-methods.ts';
import { type Relaxation, explainInfeasible, loosened, relaxationFixes } from './infeasible.ts';
import { atSupplyAsked } from './operating-point.ts';
import { type Report, type Request, moduleChoices } from './request.ts';

export type { Request };

/** Finds a verified design, or throws an `InfeasibleError` that names constraints which work. */
export function synthesise(asked: Request, report: Report = () => undefined): Analysed {
  const { made, working } = nearestDesign(asked, report);
  if (Object.keys(working).length === 0) return made;
  const request = asPipeline(asked);
  throw new InfeasibleError(
    explainInfeasible(
      moduleChoices(request),
      request.constraints,
      working,
      request.heat.package.ambientC,
    ),
    relaxationFixes(working),
  );
}

/** A design within the limits, or else within the looser ones in `working`, which it then has as its own. */
export function nearestDesign(
  asked: Request,
  report: Report = () => undefined,
): { made: Analysed; working: Relaxation } {
  checkActivity(asked);
  const request = asPipeline(asked);
  let working: Relaxation = {};
  checkCombination(request);
  let outcome = attemptAsAsked(request, report);
  while (!('design' in outcome)) {
    working = { ...working, ...outcome, ...(working.reason && { reason: working.reason }) };
    const constraints = loosened(request.constraints, working);
    outcome = attemptAsAsked({ ...request, constraints }, ({ done }) =>
      report({ stage: 'Looking for limits that work', done }),
    );
  }
  const design = { ...outcome.design, constraints: loosened(asked.constraints, working) };
  return { made: { ...outcome, design }, working };
}

function attemptAsAsked(request: Request, report: Report): Analysed | Relaxation {
  return atSupplyAsked(request, (own) => attemptWithControl(withMemories(own, report), report));
}

function withMemories(request: Request, report: Report): Request {
  const { constraints, method, variants } = request;
  if ((constraints.memories ?? constraints.memoryGroups) === undefined) return request;
  report({ stage: 'Allocating memories', done: 0 });
  const allocated = (behaviour: Behaviour): Behaviour =>
    new MemoryAllocator(moduleChoices({ ...request, behaviour })[0], constraints, method).allocate()
      .behaviour;
  return {
    ...request,
    behaviour: allocated(request.behaviour),
    variants: variants?.map(allocated),
  };
}

/** A pragma that makes the top a pipeline sets its protocol, and so is as binding as the option. */
function asPipeline(asked: Request): Request {
  const ii = asked.constraints.ii ?? asked.behaviour.interval;
  if (ii === undefined) return asked;
  const { samples = 1 } = asked.constraints;
  // One that is not a pipeline yet is refused later, at its first loop.
  const takesTurns = samples > 1 && asked.behaviour.body.length === 1 && !asked.behaviour.clocking;
  const behaviour = takesTurns ? inTurns(asked.behaviour, samples) : asked.behaviour;
  return { ...asked, behaviour, constraints: { ...asked.constraints, ii } };
}
