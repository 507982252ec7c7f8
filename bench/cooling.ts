import { join } from 'node:path';
import { coolDown } from '../core/flow/edit/apply.ts';
import { REMEDIES, riseOf } from '../core/model/results/analysis.ts';
import { formatChange } from '../core/model/results/differences.ts';
import { DEFAULT_METHOD } from '../core/model/settings/settings.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { behaviourIn, build, table } from './support.ts';

const SEEDS = [1, 2, 3, 4, 5];

export async function benchCooling(data: string): Promise<void> {
  const behaviour = await behaviourIn(join(data, 'thesis', 'fir.vhd'), 8);
  const row = table(
    'Seed',
    'Design',
    'Adders',
    'Die (mm)',
    'Area',
    'Clock (ns)',
    'Peak rise (K)',
    'Change',
  );
  for (const seed of SEEDS) {
    const timed = build(
      behaviour,
      loadLibrary('thermal-8bit'),
      { units: { add: 8, mul: 4 }, steps: 2 },
      { seed },
    );
    const remedies = coolDown(timed.design, { ...DEFAULT_METHOD, seed });
    for (const made of [{ ...timed, kind: undefined }, ...remedies]) {
      const { modules, areaUm2, clockNs } = made.analysis;
      const { widthUm, heightUm } = made.design.placement.die;
      row(
        seed,
        made.kind ? REMEDIES[made.kind] : 'Timing only',
        modules.filter(({ kind }) => kind === 'add').length,
        [widthUm, heightUm].map((um) => (um / 1000).toFixed(2)).join(' × '),
        formatChange(timed.analysis.areaUm2, areaUm2),
        clockNs.toFixed(1),
        riseOf(made.analysis).toFixed(2),
        formatChange(riseOf(timed.analysis), riseOf(made.analysis)),
      );
    }
  }
}
