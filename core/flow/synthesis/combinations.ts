import { hasProcesses } from '../../frontend/states/lockstep.ts';
import { featuresIn, pairsAmong, refusalOf } from '../../model/settings/combinations.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { InputError } from '../../model/util/errors.ts';
import type { SynthesisProblem } from './problem.ts';

/** Refuses the pairs that the table of combinations does, and options that lack what they work on. */
export function checkCombination(problem: SynthesisProblem): void {
  const { behaviour, constraints, onto } = problem;
  const { ii = 1, samples = 1 } = constraints;
  const actions = onto ? (['resynthesise'] as const) : [];
  const pair = pairsAmong([...featuresIn(problem), ...actions], 'refused').at(0);
  if (pair) throw refusalOf(pair);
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
