import { featuresIn, pairsAmong, refusalOf } from '../model/combinations.ts';
import { InputError } from '../model/errors.ts';
import { settingFixes } from '../model/setting-values.ts';
import { hasProcesses } from '../states/lockstep.ts';
import type { Request } from './request.ts';

/** Refuses the pairs that the table of combinations does, and options that lack what they work on. */
export function checkCombination(request: Request): void {
  const { behaviour, constraints, onto } = request;
  const { ii = 1, samples = 1 } = constraints;
  const actions = onto ? (['resynthesise'] as const) : [];
  const pair = pairsAmong([...featuresIn(request), ...actions], 'refused').at(0);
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
