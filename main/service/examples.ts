import { join } from 'node:path';
import { DEFAULT_BUS_STYLE } from '../../core/model/design/bus.ts';
import { DEFAULT_SETTINGS } from '../../core/model/design/project.ts';
import { DEFAULT_LIBRARY } from '../../core/model/library/library.ts';
import type { Constraints, Reading } from '../../core/model/settings/settings.ts';
import type { Example } from './api.ts';
import { readSource } from './files.ts';
import { loadLibrary } from './libraries.ts';
import { RESOURCES } from './paths.ts';

/** Most examples are the thesis's, and are shown in its technology. */
const THESIS_LIBRARY = 'cmos-1200nm';

const CATALOGUE: readonly (readonly [
  file: string,
  title: string,
  Constraints,
  library?: string,
  reading?: Reading,
])[] = [
  ['fir.c', 'FIR filter', { units: { add: 2, mul: 1 } }, DEFAULT_LIBRARY],
  ['diffeq.vhd', 'Differential equation', { units: { mul: 2 } }],
  ['elliptic.c', 'Elliptic filter', { units: { 'add-ripple': 3, mul: 1 } }],
  ['lattice.c', 'AR lattice filter', { units: { add: 1, sub: 1, mul: 2 } }],
  ['dct.vhd', '8-point DCT', { units: { add: 3, sub: 2, mul: 3 } }],
  ['butterfly.dot', 'FFT butterfly', {}],
  ['fft.c', 'FFT on islands', { units: { add: 4, sub: 4, mul: 4 } }, 'scaled-45nm'],
  ['fir8.c', 'FIR with hot adders', { units: { add: 8, mul: 4 }, steps: 2 }, 'thermal-8bit'],
  [
    'elliptic.c',
    'Elliptic filter on two buses',
    { units: { alu: 2, mul: 2 }, bus: DEFAULT_BUS_STYLE },
    'classic',
  ],
  ['fir.c', 'FIR filter, pipelined', { ii: 4, clockNs: 90 }],
  ['gcd.vhd', 'Greatest common divisor', {}],
  ['histogram.c', 'Histogram equaliser', {}],
  ['uart.vhd', 'Serial port', {}, DEFAULT_LIBRARY],
  ['handshake.vhd', 'Divisor with a handshake', {}, DEFAULT_LIBRARY],
  ['horner.vhd', 'Polynomial with an elastic wait', { units: { mul: 1 } }, DEFAULT_LIBRARY],
  ['limiter.c', 'Limiter, a pipeline that branches', { controllerBlocks: 3 }, DEFAULT_LIBRARY],
  ['smooth.c', 'Smoothing, with shared memories', { memories: 'area' }, DEFAULT_LIBRARY],
  [
    'lattice.c',
    'Lattice in modules, at low power',
    { periodNs: 1000, supplyV: 'auto' },
    THESIS_LIBRARY,
    { modules: [] },
  ],
  [
    'relay.vhd',
    'Three processes in lockstep',
    { lockstep: true, units: { add: 1 } },
    DEFAULT_LIBRARY,
  ],
];

export function loadExamples(): Example[] {
  return CATALOGUE.map(([file, title, constraints, library = THESIS_LIBRARY, reading = {}]) => ({
    title,
    source: readSource(join(RESOURCES, 'examples', file), file),
    library: loadLibrary(library),
    settings: { ...DEFAULT_SETTINGS, reading, constraints },
  }));
}
