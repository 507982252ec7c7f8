import { Cost } from '../improve/cost.ts';
import type { Analysed } from '../model/analysis.ts';
import type { Behaviour } from '../model/behaviour.ts';
import { leastBy } from '../model/collections.ts';
import { RANGES, crossesBranches } from '../model/settings.ts';
import { attemptAcrossBranches } from './across-branches.ts';
import { attempt } from './attempt.ts';
import { attemptClocked } from './clocked.ts';
import type { Relaxation } from './infeasible.ts';
import { meritsOf } from './merits.ts';
import type { Report, Request } from './request.ts';

/** One attempt at a design, with the kind of controller that its source and its constraints choose. */
export function attemptWithControl(request: Request, report: Report): Analysed | Relaxation {
  const { behaviour, constraints } = request;
  if (behaviour.clocking) return forEachVariant(attemptClocked)(request, report);
  // A whole pipeline is one basic block, so it has no branches to cross.
  const build =
    crossesBranches(constraints) && constraints.ii === undefined
      ? forEachVariant(attemptAcrossBranches)
      : attempt;
  const inStages = (stages?: number): Analysed | Relaxation =>
    build(withStages(request, stages), report);
  return constraints.controllerStages === 'auto'
    ? withBestStages(request, inStages)
    : inStages(constraints.controllerStages);
}

type Attempt = (request: Request, report: Report) => Analysed | Relaxation;

/** Each variant with equivalent functions has states of its own, and so needs its own attempt. */
function forEachVariant(build: Attempt): Attempt {
  return ({ variants = [], ...request }, report) => {
    const outcomes = [request.behaviour, ...variants].map((behaviour) =>
      build({ ...request, behaviour }, report),
    );
    return variants.length > 0 ? leastBy(outcomes, rankFor(request)) : outcomes[0];
  };
}

/** Any design comes before any miss. */
function rankFor({ constraints, library }: Request): (outcome: Analysed | Relaxation) => number {
  const cost = new Cost(constraints, library);
  return (outcome) =>
    'design' in outcome
      ? cost.rank(meritsOf(outcome))
      : 1e6 * (1 + (outcome.clockNs ?? 0) + (outcome.steps ?? 0));
}

function withStages(request: Request, controllerStages = 0): Request {
  if (controllerStages === 0) return request;
  const staged = (behaviour: Behaviour): Behaviour => ({ ...behaviour, controllerStages });
  return {
    ...request,
    behaviour: staged(request.behaviour),
    variants: request.variants?.map(staged),
  };
}

/** Adds stages until the clock's limit is kept or, without one, for as long as they help. None is one of the choices. */
function withBestStages(
  request: Request,
  inStages: (stages: number) => Analysed | Relaxation,
): Analysed | Relaxation {
  const rank = rankFor(request);
  const outcomes = [inStages(0)];
  for (let stages = 1; stages <= RANGES.controllerStages.max; stages++) {
    const [before, last] = [outcomes.at(-2), outcomes[stages - 1]];
    const isEnough = 'design' in last && request.constraints.clockNs !== undefined;
    if (isEnough || (before && rank(last) >= rank(before))) break;
    outcomes.push(inStages(stages));
  }
  return leastBy(outcomes, rank);
}
