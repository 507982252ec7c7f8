import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { LiveAnalysis } from '../core/analyse/live.ts';
import { operationsOf } from '../core/model/behaviour.ts';
import { range } from '../core/model/collections.ts';
import { centredOn } from '../core/model/placement.ts';
import { Random } from '../core/model/random.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { PLANFORM } from '../testing/hosts.ts';
import {
  USERS_NODE,
  behaviourIn,
  build,
  medianMs,
  milliseconds,
  percentile,
  table,
} from './support.ts';

const RUNS = 7;
const MOVES = 1000;

export async function benchSpeed(data: string): Promise<void> {
  await wholeProcess(data);
  console.log();
  await analysisAfterMove(data);
}

async function wholeProcess(data: string): Promise<void> {
  const median = (...args: string[]): number =>
    medianMs(RUNS, () => execFileSync(USERS_NODE, args));
  const emptyMs = median('--eval', '');
  const row = table(
    `planform synth, started by Node ${execFileSync(USERS_NODE, ['--version']).toString().trim()}`,
    'Operations',
    'Median (ms)',
    '÷ an empty Node',
  );
  for (const [folder, file, ...flags] of [
    [
      join(data, 'express'),
      'ewf.dot',
      '--library',
      'cmos-1200nm',
      '--units',
      'add-ripple=3,mul=1',
      '--steps',
      '12',
    ],
    [
      join(data, 'thesis'),
      'fir.vhd',
      '--library',
      'cmos-1200nm',
      '--width',
      '16',
      '--units',
      'add-select=2,mul=1',
      '--steps',
      '10',
    ],
    [join(RESOURCES, 'examples'), 'elliptic.c'],
    [join(RESOURCES, 'examples'), 'elliptic.c', '--steps', '16', '--clock', '6'],
  ]) {
    const path = join(folder, file);
    const ms = median(PLANFORM, 'synth', path, ...flags);
    row(
      `\`${[file, ...flags].join(' ')}\``,
      operationsOf(await behaviourIn(path)).length,
      ms.toFixed(0),
      (ms / emptyMs).toFixed(1),
    );
  }
}

async function analysisAfterMove(data: string): Promise<void> {
  const behaviour = await behaviourIn(join(data, 'express', 'invert_matrix_general.dot'));
  const { design } = build(
    behaviour,
    loadLibrary('cmos-1200nm'),
    { units: { add: 14, mul: 18, mem: 9 } },
    { effort: 0.01 },
  );
  const { modules, die } = design.placement;
  const random = new Random(1);
  const live = new LiveAnalysis(design);
  const incremental = range(MOVES).map(() => {
    const moved = centredOn(random.pick(modules), {
      xUm: (0.2 + 0.6 * random.next()) * die.widthUm,
      yUm: (0.2 + 0.6 * random.next()) * die.heightUm,
    });
    return milliseconds(() => JSON.stringify(live.move({ modules: [moved], pins: [] }).figures()));
  });
  const full = range(MOVES / 10).map(() =>
    milliseconds(() => JSON.stringify(new LiveAnalysis(design).figures())),
  );
  const row = table(
    `Timing, power and heat of ${modules.length} modules and ${design.schedule.steps} steps`,
    'Median (ms)',
    'p95 (ms)',
    'p95 ÷ that from scratch',
  );
  for (const [name, times] of Object.entries({
    'After a move': incremental,
    'From scratch': full,
  })) {
    row(
      name,
      percentile(times, 0.5).toFixed(2),
      percentile(times, 0.95).toFixed(2),
      (percentile(times, 0.95) / percentile(full, 0.95)).toFixed(2),
    );
  }
}
