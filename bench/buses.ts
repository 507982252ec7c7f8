import { join } from 'node:path';
import type { Behaviour } from '../core/model/behaviour/behaviour.ts';
import { type BusRequest, DEFAULT_BUS_STYLE } from '../core/model/design/bus.ts';
import type { Design } from '../core/model/design/design.ts';
import { islandsOf } from '../core/model/design/islands.ts';
import type { Analysis } from '../core/model/results/analysis.ts';
import { sum } from '../core/model/util/collections.ts';
import { WATTS_PER_PJ_PER_NS } from '../core/physical/power/power.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { behaviourIn, build, geometricMean, optimaIn, table } from './support.ts';

/** Moshnyaga, Ohbayashi and Tamaru's results for the elliptic filter on two buses. */
const PUBLISHED = [
  { alu: 3, mul: 3, pipelined: false, steps: 17, registers: 11 },
  { alu: 2, mul: 2, pipelined: false, steps: 18, registers: 11 },
  { alu: 2, mul: 1, pipelined: false, steps: 21, registers: 10 },
  { alu: 2, mul: 1, pipelined: true, steps: 19, registers: 11 },
];

interface Units {
  readonly alu: number;
  readonly mul: number;
  readonly pipelined: boolean;
}

function onBuses(
  behaviour: Behaviour,
  { alu, mul, pipelined }: Units,
  count: number,
): Design & { seconds: string } {
  const start = performance.now();
  const { design } = build(behaviour, loadLibrary(pipelined ? 'classic-pipelined' : 'classic'), {
    units: { alu, mul },
    bus: { ...DEFAULT_BUS_STYLE, count },
  });
  return { ...design, seconds: ((performance.now() - start) / 1000).toFixed(1) };
}

const describe = ({ alu, mul, pipelined }: Units): string =>
  `${alu}, ${mul}${pipelined ? ' pipelined' : ''}`;

const EXAMPLES = [
  'elliptic.c',
  'fir.c',
  'diffeq.vhd',
  'lattice.c',
  'dct.vhd',
  'gcd.vhd',
  'histogram.c',
  'smooth.c',
];

/** The units are those for which the graphs' notes give the designs on multiplexers. */
const LARGE = [
  { name: 'random150', units: { add: 6, mul: 4 } },
  { name: 'random400', units: { add: 16, mul: 8 } },
];

const BRIEF = { effort: 0.1 };

function energyPj({ modules, latencyNs }: Analysis): number {
  return (sum(modules, ({ powerW }) => powerW) * latencyNs) / WATTS_PER_PJ_PER_NS;
}

export async function benchBuses(data: string): Promise<void> {
  await benchSteps(data);
  console.log();
  await benchSegments();
  console.log();
  await benchLarge(data);
}

async function benchSegments(): Promise<void> {
  const libraries = ['osu018', 'cmos-1200nm'];
  const row = table('Example', ...libraries);
  for (const name of EXAMPLES) {
    const behaviour = await behaviourIn(join(RESOURCES, 'examples', name));
    const ratios = libraries.map((library) => {
      const [segmented, whole] = [true, false].map((is) =>
        energyPj(
          build(behaviour, loadLibrary(library), { bus: { count: 3, segmented: is } }, BRIEF)
            .analysis,
        ),
      );
      return (segmented / whole).toFixed(2);
    });
    row(name, ...ratios);
  }
}

async function benchLarge(data: string): Promise<void> {
  const row = table(
    'Graph',
    'Four buses',
    'Islands',
    'Steps',
    'Latency, ns',
    'Area, µm²',
    'Energy, pJ',
  );
  const styles: Record<string, BusRequest> = {
    segmented: { count: 4, segmented: true },
    unsegmented: { count: 4, segmented: false },
    'row, two phases': { count: 4, segmented: true, phases: 2 },
  };
  for (const { name, units } of LARGE) {
    const behaviour = await behaviourIn(join(data, 'graphs', `${name}.dot`));
    for (const [style, bus] of Object.entries(styles)) {
      const { design, analysis } = build(
        behaviour,
        loadLibrary('scaled-45nm'),
        { units, bus },
        BRIEF,
      );
      const figures = [analysis.latencyNs, analysis.areaUm2, energyPj(analysis)];
      row(
        name,
        style,
        islandsOf(design).length || '',
        design.schedule.steps,
        ...figures.map((one) => Math.round(one).toLocaleString('en')),
      );
    }
  }
}

async function benchSteps(data: string): Promise<void> {
  const graph = (name: string): Promise<Behaviour> =>
    behaviourIn(join(data, 'express', `${name}.dot`));
  const [ewf, elliptic] = [
    await graph('ewf'),
    await behaviourIn(join(RESOURCES, 'examples', 'elliptic.c')),
  ];
  const paper = table(
    'ALUs, multipliers',
    'Published steps',
    'ewf.dot',
    'Seconds',
    'elliptic.c',
    'Published registers',
    'Before minimising',
    'After',
  );
  for (const units of PUBLISHED) {
    const [plain, { schedule, bus }] = [ewf, elliptic].map((behaviour) =>
      onBuses(behaviour, units, 2),
    );
    paper(
      describe(units),
      units.steps,
      plain.schedule.steps,
      plain.seconds,
      schedule.steps,
      units.registers,
      bus?.registers.before ?? '',
      bus?.registers.after ?? '',
    );
  }

  console.log();
  const row = table('Graph', 'ALUs, multipliers', 'Best without buses', '2 buses', '3 buses');
  const ratios: number[][] = [];
  for (const [name, [[, alu, mul, pipelined, , best, proven]]] of Map.groupBy(
    optimaIn(data),
    ([name]) => name,
  )) {
    const units = { alu: Number(alu), mul: Number(mul), pipelined: pipelined === 'true' };
    const behaviour = await graph(name);
    const steps = [2, 3].map((count) => onBuses(behaviour, units, count).schedule.steps);
    ratios.push(steps.map((own) => own / Number(best)));
    row(name, describe(units), proven === 'true' ? best : `${best}, not proven`, ...steps);
  }
  row(
    'Geometric mean',
    '',
    '1',
    ...[0, 1].map((column) => geometricMean(ratios.map((both) => both[column])).toFixed(3)),
  );
}
