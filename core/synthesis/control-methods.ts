import { Cost } from '../improve/cost.ts';
import type { Analysed } from '../model/analysis.ts';
import { basicBlocksOf } from '../model/blocks.ts';
import { leastBy } from '../model/collections.ts';
import { InputError } from '../model/errors.ts';
import { RANGES, crossesBranches } from '../model/settings.ts';
import { attemptAcrossBranches } from './across-branches.ts';
import { attempt } from './attempt.ts';
import { attemptClocked } from './clocked.ts';
import type { Relaxation } from './infeasible.ts';
import { meritsOf } from './merits.ts';
import type { Report, Request } from './request.ts';

/** One attempt at a design, by whichever way its source and its constraints choose. */
export function attemptAsAsked(request: Request, report: Report): Analysed | Relaxation {
  const { behaviour, constraints } = request;
  checkCombination(request);
  if (behaviour.clocking) return attemptClocked(request, report);
  if (crossesBranches(constraints)) return attemptAcrossBranches(request, report);
  return constraints.controllerStages === 'auto'
    ? attemptWithBestStages(request, report)
    : attempt(withStages(request, constraints.controllerStages), report);
}

function withStages(request: Request, controllerStages = 0): Request {
  return controllerStages > 0
    ? { ...request, behaviour: { ...request.behaviour, controllerStages } }
    : request;
}

/** Adds stages until the clock's limit is kept or, without one, for as long as they help. None is one of the choices. */
function attemptWithBestStages(request: Request, report: Report): Analysed | Relaxation {
  const cost = new Cost(request.constraints, request.library);
  const rank = (outcome: Analysed | Relaxation): number =>
    'design' in outcome
      ? cost.rank(meritsOf(outcome))
      : 1e6 * (1 + (outcome.clockNs ?? 0) + (outcome.steps ?? 0));
  const outcomes = [attempt(request, report)];
  for (let stages = 1; stages <= RANGES.controllerStages.max; stages++) {
    const [before, last] = [outcomes.at(-2), outcomes[stages - 1]];
    const isEnough = 'design' in last && request.constraints.clockNs !== undefined;
    if (isEnough || (before && rank(last) >= rank(before))) break;
    outcomes.push(attempt(withStages(request, stages), report));
  }
  return leastBy(outcomes, rank);
}

function checkCombination({ behaviour, constraints }: Request): void {
  const {
    bus,
    ii,
    steps,
    multicycle,
    acrossBranches,
    controllerStages,
    controllerBlocks = 1,
  } = constraints;
  const hasPipeline =
    ii !== undefined || basicBlocksOf(behaviour).some(({ interval }) => interval !== undefined);
  const given = (options: Record<string, unknown>): string | undefined =>
    Object.keys(options).find((name) => options[name]);
  const refuse = (subject: string, cause: string, options: Record<string, unknown>): void => {
    const name = given(options);
    if (name) throw new InputError(`${subject} cannot go with ${name}: ${cause}`);
  };
  if (behaviour.clocking)
    refuse('a clocked design', 'it keeps its own timing', {
      '--ii': ii,
      '--steps': steps,
      '--buses': bus,
      '--multicycle': multicycle,
      '--across-branches': acrossBranches,
      '--controller-stages': controllerStages,
    });
  else if (crossesBranches(constraints))
    refuse(
      acrossBranches ? '--across-branches' : '--repartition',
      'its states take one cycle, and branch on what they compute',
      {
        'a pipeline': hasPipeline,
        '--buses': bus,
        '--multicycle': multicycle,
        '--timing': behaviour.spacings,
        '--controller-stages': controllerStages,
      },
    );
  if (controllerStages)
    refuse('--controller-stages', 'such a controller runs ahead of one run, in one block', {
      'a pipeline': hasPipeline,
      '--buses': bus,
      '--controller-blocks': controllerBlocks > 1,
    });
  if (bus)
    refuse('--buses', 'the bus scheduler does not offer it', {
      '--controller-blocks': controllerBlocks > 1,
      '--timing': behaviour.spacings,
    });
}
