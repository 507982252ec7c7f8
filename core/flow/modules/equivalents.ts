import { type Behaviour, operationsOf } from '../../model/behaviour/behaviour.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { sameData } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { runsFor, testVectors } from '../../verify/simulation/vectors.ts';

const RUNS = 200;

/** The behaviour with each function in turn replaced by its equivalent, and with all. A claim that simulation refutes is refused. */
export async function variantsOf(
  behaviour: Behaviour,
  { modules, equivalents = {} }: Reading,
  read: (replaced: readonly string[]) => Promise<Behaviour>,
): Promise<Behaviour[]> {
  if (!modules)
    throw new InputError(
      '--equivalent needs --modules',
      undefined,
      settingFixes({ modules: [] }, { equivalents: null }),
    );
  const resultsOf = (own: Behaviour): ReturnType<typeof testVectors> =>
    testVectors(own, runsFor(behaviour, RUNS), new Random(1));
  const expected = resultsOf(behaviour);
  const names = Object.keys(equivalents);
  const variants: Behaviour[] = [];
  for (const replaced of [...names.map((name) => [name]), ...(names.length > 1 ? [names] : [])]) {
    const variant = await read(replaced);
    const others = replaced.map((name) => equivalents[name]);
    const compared = resultsOf(variant)
      .map((vector, run) => ({ ...vector, run }))
      .filter(({ inputs, run }) => sameData(inputs, expected[run]?.inputs));
    const wrong = compared.find(({ outputs, run }) => !sameData(outputs, expected[run].outputs));
    if (wrong)
      throw new InputError(
        `${others.join(', ')} is not equivalent to ${replaced.join(', ')}: the results differ for the inputs ${wrong.inputs.join(', ')}`,
      );
    const message = `${others.join(', ')} is taken for ${replaced.join(', ')} untested, as no run ends soon enough`;
    const untested = compared.length > 0 ? [] : operationsOf(variant).slice(0, 1);
    const warnings = untested.map(({ span }) => ({ message, span }));
    variants.push(
      warnings.length > 0
        ? { ...variant, warnings: [...(variant.warnings ?? []), ...warnings] }
        : variant,
    );
  }
  return variants;
}
