import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { RANGES, crossesBranches } from '../../model/settings/settings.ts';
import { leastBy } from '../../model/util/collections.ts';
import { Cost, metricsOf } from '../annealer/cost.ts';
import { attemptAcrossBranches } from './across-branches.ts';
import { attempt } from './attempt.ts';
import { attemptClocked } from './clocked.ts';
import type { Relaxation } from './infeasible.ts';
import type { ProgressCallback, SynthesisProblem } from './problem.ts';

/** One attempt at a design, with the kind of controller that its source and its constraints choose. */
export function attemptWithControl(
  problem: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  const { behaviour, constraints } = problem;
  if (behaviour.clocking) return bestVariant(attemptClocked, problem, report);
  // A whole pipeline is one basic block, so it has no branches to cross.
  const crosses = crossesBranches(constraints) && constraints.ii === undefined;
  const inStages = (stages?: number): Analysed | Relaxation =>
    crosses
      ? bestVariant(attemptAcrossBranches, withStages(problem, stages), report)
      : attempt(withStages(problem, stages), report);
  return constraints.controllerStages === 'auto'
    ? withBestStages(problem, inStages)
    : inStages(constraints.controllerStages);
}

/** Each variant with equivalent functions has states of its own, and so needs its own attempt. */
function bestVariant(
  build: typeof attempt,
  { variants = [], ...problem }: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  const outcomes = [problem.behaviour, ...variants].map((behaviour) =>
    build({ ...problem, behaviour }, report),
  );
  return variants.length > 0 ? leastBy(outcomes, rankFor(problem)) : outcomes[0];
}

/** Any design comes before any miss. */
function rankFor({
  constraints,
  library,
}: SynthesisProblem): (outcome: Analysed | Relaxation) => number {
  const cost = new Cost(constraints, library);
  return (outcome) =>
    'design' in outcome
      ? cost.rank(metricsOf(outcome))
      : 1e6 * (1 + (outcome.clockNs ?? 0) + (outcome.steps ?? 0));
}

function withStages(problem: SynthesisProblem, controllerStages = 0): SynthesisProblem {
  if (controllerStages === 0) return problem;
  const staged = (behaviour: Behaviour): Behaviour => ({ ...behaviour, controllerStages });
  return {
    ...problem,
    behaviour: staged(problem.behaviour),
    variants: problem.variants?.map(staged),
  };
}

/** Adds stages until the clock's limit is kept or, without one, for as long as they help. None is one of the choices. */
function withBestStages(
  problem: SynthesisProblem,
  inStages: (stages: number) => Analysed | Relaxation,
): Analysed | Relaxation {
  const rank = rankFor(problem);
  const outcomes = [inStages(0)];
  for (let stages = 1; stages <= RANGES.controllerStages.max; stages++) {
    const [before, last] = [outcomes.at(-2), outcomes[stages - 1]];
    const isEnough = 'design' in last && problem.constraints.clockNs !== undefined;
    if (isEnough || (before && rank(last) >= rank(before))) break;
    outcomes.push(inStages(stages));
  }
  return leastBy(outcomes, rank);
}
