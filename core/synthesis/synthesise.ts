import { checkActivity } from '../analyse/power.ts';
import type { Analysed } from '../model/analysis.ts';
import { InfeasibleError } from '../model/errors.ts';
import { moduleChoices } from './attempt.ts';
import { attemptAsAsked } from './control-methods.ts';
import { type Relaxation, explainInfeasible, loosened } from './infeasible.ts';
import type { Report, Request } from './request.ts';

export type { Request };

/** Finds a verified design, or throws an `InfeasibleError` that names constraints which work. */
export function synthesise(asked: Request, report: Report = () => undefined): Analysed {
  const { made, working } = nearestDesign(asked, report);
  if (Object.keys(working).length === 0) return made;
  const request = withPragma(asked);
  throw new InfeasibleError(
    explainInfeasible(
      moduleChoices(request),
      request.constraints,
      working,
      request.heat.package.ambientC,
    ),
  );
}

/** A design within the limits, or else within the looser ones in `working`, which it then has as its own. */
export function nearestDesign(
  asked: Request,
  report: Report = () => undefined,
): { made: Analysed; working: Relaxation } {
  checkActivity(asked);
  const request = withPragma(asked);
  let working: Relaxation = {};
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

/** A pragma that makes the top a pipeline sets its protocol, and so is as binding as the option. */
function withPragma(asked: Request): Request {
  const ii = asked.constraints.ii ?? asked.behaviour.interval;
  return ii === undefined ? asked : { ...asked, constraints: { ...asked.constraints, ii } };
}
