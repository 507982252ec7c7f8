import { join } from 'node:path';
import type { Behaviour } from '../core/model/behaviour/behaviour.ts';
import { DEFAULT_BUS_STYLE } from '../core/model/design/bus.ts';
import type { Design } from '../core/model/design/design.ts';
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

export async function benchBuses(data: string): Promise<void> {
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
