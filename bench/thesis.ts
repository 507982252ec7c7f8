import { join } from 'node:path';
import type { Analysed } from '../core/model/results/analysis.ts';
import type { Constraints, Method } from '../core/model/settings/settings.ts';
import { range } from '../core/model/util/collections.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { behaviourIn, build, geometricMean, table } from './support.ts';

const SEEDS = range(10).map((index) => index + 1);
const FIR: Constraints = { units: { 'add-select': 2, mul: 1 }, steps: 10 };

function span(values: readonly number[]): string {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return least === most ? String(least) : `${least} to ${most}`;
}

export async function benchThesis(data: string): Promise<void> {
  const library = loadLibrary('cmos-1200nm');
  const row = table(`Design, over ${SEEDS.length} seeds`, 'Steps', 'Registers', 'Mean clock (ns)');
  const measure = async (
    name: string,
    path: string,
    constraints: Constraints,
    method: Partial<Method> = {},
  ): Promise<number> => {
    const behaviour = await behaviourIn(path);
    const designs = SEEDS.map((seed) =>
      build(behaviour, library, constraints, { seed, ...method }),
    );
    const registers = ({ analysis }: Analysed): number =>
      analysis.modules.filter(({ kind }) => kind === 'register').length;
    const clockNs = geometricMean(designs.map(({ analysis }) => analysis.clockNs));
    row(
      name,
      span(designs.map(({ design }) => design.schedule.steps)),
      span(designs.map(registers)),
      clockNs.toFixed(1),
    );
    return clockNs;
  };
  const fir = join(data, 'thesis', 'fir.vhd');
  const threeD = await measure('FIR, 3d', fir, FIR);
  const blind = await measure('FIR, 3d without wire feedback', fir, FIR, { wireFeedback: false });
  const fds = await measure('FIR, fds', fir, FIR, { scheduler: 'fds' });
  const [rough, roughBlind] = [
    await measure('FIR, 3d at effort 0', fir, FIR, { effort: 0 }),
    await measure('FIR, fds at effort 0', fir, FIR, { scheduler: 'fds', effort: 0 }),
  ];
  await measure('FIR, list', fir, FIR, { scheduler: 'list' });
  await measure(
    'ewf.dot, 3 ripple adders, 1 multiplier, at most 12 steps',
    join(data, 'express', 'ewf.dot'),
    { units: { 'add-ripple': 3, mul: 1 }, steps: 12 },
  );
  await measure('Differential equation, 2 multipliers', join(RESOURCES, 'examples', 'diffeq.vhd'), {
    units: { mul: 2 },
  });
  const saving = (against: number, own = threeD): string =>
    `${(100 * (1 - own / against)).toFixed(1)}%`;
  console.log(
    `\nOn the FIR the clock of 3d is ${saving(fds)} below that of fds, and ${saving(blind)} below that without wire feedback.`,
  );
  console.log(
    `As first constructed, without annealing, it is ${saving(roughBlind, rough)} below that of fds.`,
  );
}
