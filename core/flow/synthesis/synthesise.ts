import { MemoryAllocator } from '../../datapath/memory/allocate.ts';
import { inTurns } from '../../frontend/passes/latency-cycle.ts';
import { hasProcesses } from '../../frontend/states/lockstep.ts';
import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { featuresIn, pairsAmong, refusalOf } from '../../model/settings/combinations.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { checkActivity } from '../../physical/power/power.ts';
import { checkArchitecture } from '../reuse/architecture.ts';
import { attemptWithControl } from './control-methods.ts';
import { type Relaxation, explainInfeasible, loosened, relaxationFixes } from './infeasible.ts';
import { atSupplyAsked } from './operating-point.ts';
import { type ProgressCallback, type SynthesisProblem, moduleChoices } from './problem.ts';

export type { SynthesisProblem };

/** Finds a verified design, or throws an `InfeasibleError` that names constraints which work. */
export function synthesise(
  asked: SynthesisProblem,
  report: ProgressCallback = () => undefined,
): Analysed {
  const { made, working } = nearestDesign(asked, report);
  if (Object.keys(working).length === 0) return made;
  const problem = asPipeline(asked);
  throw new InfeasibleError(
    explainInfeasible(
      moduleChoices(problem),
      problem.constraints,
      working,
      problem.heat.package.ambientC,
    ),
    relaxationFixes(working),
  );
}

/** A design within the limits, or else within the looser ones in `working`, which it then has as its own. */
export function nearestDesign(
  asked: SynthesisProblem,
  report: ProgressCallback = () => undefined,
): { made: Analysed; working: Relaxation } {
  checkActivity(asked);
  const problem = asPipeline(asked);
  let working: Relaxation = {};
  checkCombination(problem);
  let outcome = attemptAsAsked(problem, report);
  while (!('design' in outcome)) {
    working = { ...working, ...outcome, ...(working.reason && { reason: working.reason }) };
    const constraints = loosened(problem.constraints, working);
    outcome = attemptAsAsked({ ...problem, constraints }, ({ done }) =>
      report({ stage: 'Looking for limits that work', done }),
    );
  }
  const design = { ...outcome.design, constraints: loosened(asked.constraints, working) };
  return { made: { ...outcome, design }, working };
}

function attemptAsAsked(
  problem: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  return atSupplyAsked(problem, (own) => attemptWithControl(withMemories(own, report), report));
}

function withMemories(problem: SynthesisProblem, report: ProgressCallback): SynthesisProblem {
  const { constraints, method, variants } = problem;
  if ((constraints.memories ?? constraints.memoryGroups) === undefined) return problem;
  report({ stage: 'Allocating memories', done: 0 });
  const allocated = (behaviour: Behaviour): Behaviour =>
    new MemoryAllocator(moduleChoices({ ...problem, behaviour })[0], constraints, method).allocate()
      .behaviour;
  return {
    ...problem,
    behaviour: allocated(problem.behaviour),
    variants: variants?.map(allocated),
  };
}

/** A pragma that makes the top a pipeline sets its protocol, and so is as binding as the option. */
function asPipeline(asked: SynthesisProblem): SynthesisProblem {
  const ii = asked.constraints.ii ?? asked.behaviour.interval;
  if (ii === undefined) return asked;
  const { samples = 1 } = asked.constraints;
  // One that is not a pipeline yet is refused later, at its first loop.
  const takesTurns = samples > 1 && asked.behaviour.body.length === 1 && !asked.behaviour.clocking;
  const behaviour = takesTurns ? inTurns(asked.behaviour, samples) : asked.behaviour;
  return { ...asked, behaviour, constraints: { ...asked.constraints, ii } };
}

/** Refuses the pairs that the table of combinations does, and options that lack what they work on. */
function checkCombination(problem: SynthesisProblem): void {
  const { behaviour, constraints, onto } = problem;
  const { ii = 1, samples = 1 } = constraints;
  const actions = onto ? (['resynthesise'] as const) : [];
  const pair = pairsAmong([...featuresIn(problem), ...actions], 'refused').at(0);
  if (pair) throw refusalOf(pair);
  if (onto) checkArchitecture(onto, problem);
  if (samples > ii)
    throw new InputError(
      `--samples needs --ii, the steps in which so many are taken; give at least ${samples}`,
      undefined,
      settingFixes({ ii: samples }, { samples: null }),
    );
  if (constraints.lockstep && !hasProcesses(behaviour))
    throw new InputError(
      '--lockstep needs clocked VHDL with two processes or more',
      undefined,
      settingFixes({ lockstep: null }),
    );
}
