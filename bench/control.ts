import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '../core/model/design/project.ts';
import { centreOf } from '../core/model/physical/placement.ts';
import type { Analysed } from '../core/model/results/analysis.ts';
import { controllerOf } from '../core/model/results/summaries.ts';
import { type Constraints, EVEN_WEIGHTS } from '../core/model/settings/settings.ts';
import { lookup, sum } from '../core/model/util/collections.ts';
import { InfeasibleError } from '../core/model/util/errors.ts';
import { readSource } from '../main/service/files.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { WORK } from '../main/service/work.ts';
import { table } from './support.ts';

const BLOCKS = { 'Blocks: 2': { controllerBlocks: 2 }, 'Blocks: 4': { controllerBlocks: 4 } };
const STAGES = { 'Stages: 1': { controllerStages: 1 }, 'Stages: 2': { controllerStages: 2 } };
const REPARTITION = { Repartition: { repartition: EVEN_WEIGHTS } };
const ACROSS = { 'Across branches': { acrossBranches: true } };

const CASES: readonly [file: string, base: Constraints, methods: Record<string, Constraints>][] = [
  ['uart.vhd', {}, { 'Across waits: add=1': { units: { add: 1 } }, ...BLOCKS, ...REPARTITION }],
  [
    'handshake.vhd',
    {},
    { 'Across waits: sub=1': { units: { sub: 1 } }, ...BLOCKS, ...REPARTITION },
  ],
  [
    'horner.vhd',
    {},
    { 'Across waits: mul=1': { units: { mul: 1 } }, 'Across waits: 6 ns': { clockNs: 6 } },
  ],
  ['limiter.c', { controller: 'states', clockNs: 6 }, BLOCKS],
  ['gcd.vhd', {}, { ...ACROSS, ...STAGES, ...REPARTITION }],
  ['elliptic.c', { units: { add: 1, mul: 1 } }, { ...ACROSS, ...STAGES }],
];

/** From each part of the controller to each module that it drives. */
function meanLineUm(made: Analysed): number {
  const centres = new Map(
    made.design.placement.modules.map((module) => [module.id, centreOf(module)]),
  );
  const lengths = controllerOf(made).blocks.flatMap(({ id, drives }) =>
    drives.map((driven) => {
      const [from, to] = [lookup(centres, id), lookup(centres, driven)];
      return Math.abs(from.xUm - to.xUm) + Math.abs(from.yUm - to.yUm);
    }),
  );
  return sum(lengths, Number) / lengths.length;
}

export async function benchControl(): Promise<void> {
  const library = loadLibrary('osu018');
  const row = table(
    'Design',
    'Method',
    'States',
    'Controller, µm²',
    'Line, µm',
    'Die, µm²',
    'Clock, ns',
    'Cycles',
  );
  for (const [file, base, methods] of CASES) {
    const source = readSource(join(RESOURCES, 'examples', file), file);
    for (const [name, more] of Object.entries({ None: {}, ...methods })) {
      const settings = { ...DEFAULT_SETTINGS, constraints: { ...base, ...more } };
      const first = name === 'None' ? file : '';
      try {
        const made = await WORK.synthesise({ source, library, settings });
        const { states, areaUm2 } = controllerOf(made);
        const { clockNs, cycles, areaUm2: dieUm2 } = made.analysis;
        const sizes = [areaUm2, meanLineUm(made), dieUm2].map((size) =>
          Math.round(size).toLocaleString('en-US'),
        );
        row(first, name, states, ...sizes, clockNs.toFixed(2), Number(cycles.toFixed(1)));
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
        row(first, name, 'not possible', '', '', '', '', '');
      }
    }
  }
}
