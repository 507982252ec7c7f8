import { join } from 'node:path';
import { DEFAULT_LIBRARY } from '../../core/model/library.ts';
import { DEFAULT_SETTINGS } from '../../core/model/project.ts';
import type { Constraints } from '../../core/model/settings.ts';
import type { Example } from './api.ts';
import { readSource } from './files.ts';
import { loadLibrary } from './libraries.ts';
import { RESOURCES } from './paths.ts';

const CATALOGUE: readonly (readonly [file: string, title: string, Constraints])[] = [
  ['fir.c', 'FIR filter', { units: { add: 2, mul: 1 } }],
  ['diffeq.vhd', 'Differential equation', { units: { mul: 2 } }],
  ['elliptic.c', 'Elliptic filter', { units: { 'add-ripple': 3, mul: 1 } }],
  ['lattice.c', 'AR lattice filter', { units: { add: 1, sub: 1, mul: 2 } }],
  ['dct.vhd', '8-point DCT', { units: { add: 3, sub: 2, mul: 3 } }],
  ['butterfly.dot', 'FFT butterfly', {}],
];

export function loadExamples(): Example[] {
  const library = loadLibrary(DEFAULT_LIBRARY);
  return CATALOGUE.map(([file, title, constraints]) => ({
    title,
    source: readSource(join(RESOURCES, 'examples', file), file),
    library,
    settings: { ...DEFAULT_SETTINGS, constraints },
  }));
}
