import { join } from 'node:path';
import { designVerilog } from '../core/io/verilog/design.ts';
import type { Constraints } from '../core/model/settings/settings.ts';
import { greatest } from '../core/model/util/collections.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { routed } from './qflow.ts';
import { behaviourIn, build, geometricMean, table } from './support.ts';

/** Every other one, from the first, is for calibrating. The rest are held out. */
const DESIGNS: readonly (readonly [file: string, width: number, Constraints['units']])[] = [
  ['gcd.vhd', 16, undefined],
  ['hal.dot', 8, { mul: 2 }],
  ['diffeq.vhd', 12, { mul: 1 }],
  ['ewf.dot', 8, { add: 2, mul: 1 }],
  ['arf.dot', 8, { add: 1, mul: 2 }],
  ['butterfly.dot', 12, { mul: 1 }],
  ['fir.c', 16, { add: 2, mul: 1 }],
  ['lattice.c', 16, { add: 1, sub: 1, mul: 1 }],
  ['ewf.dot', 12, { 'add-ripple': 3, mul: 1 }],
  ['fir8.c', 8, { add: 2, mul: 2 }],
  ['butterfly.dot', 8, { 'mul-array': 2 }],
  ['hal.dot', 16, { 'add-prefix': 1, mul: 1 }],
];
const EXPRESS = /^(hal|ewf|arf)\./;

const percent = (ratio: number): string =>
  `${ratio < 1 ? '−' : '+'}${(100 * Math.abs(ratio - 1)).toFixed(1)}%`;

export async function benchLayout(
  data: string,
  folder: string,
  options: { library: string },
): Promise<void> {
  const library = loadLibrary(options.library);
  const row = table(
    'Design',
    'Use',
    'Predicted (µm²)',
    'Routed',
    'Error',
    'Predicted (ns)',
    'Routed',
    'Error',
    'Unrouted nets',
  );
  const ratios: { area: number; clock: number }[][] = [[], []];
  for (const [index, [file, width, units]] of DESIGNS.entries()) {
    const path = join(
      EXPRESS.test(file) ? join(data, 'express') : join(RESOURCES, 'examples'),
      file,
    );
    const behaviour = await behaviourIn(path, width);
    const { design, analysis } = build(behaviour, library, { units });
    const real = routed(behaviour.name, designVerilog(design), folder);
    const [area, clock] = [analysis.areaUm2 / real.areaUm2, analysis.clockNs / real.clockNs];
    ratios[index % 2].push({ area, clock });
    const limits = Object.entries(units ?? {}).map(([name, count]) => `${count} ${name}`);
    row(
      [file, ...(file.endsWith('.c') ? [] : [`${width} bits`]), ...limits].join(', '),
      index % 2 ? 'held out' : 'calibrates',
      analysis.areaUm2.toFixed(0),
      real.areaUm2.toFixed(0),
      percent(area),
      analysis.clockNs.toFixed(2),
      real.clockNs.toFixed(2),
      percent(clock),
      real.failedNets,
    );
  }
  const [calibrating, heldOut] = ratios;
  console.log();
  for (const figure of ['area', 'clock'] as const) {
    const factor = 1 / geometricMean(calibrating.map((one) => one[figure]));
    const worst = greatest(heldOut, (one) => Math.abs(one[figure] - 1));
    console.log(
      `The ${figure}: calibration asks for a further × ${factor.toFixed(3)}; the worst held-out error is ${(100 * worst).toFixed(1)}%.`,
    );
  }
}
