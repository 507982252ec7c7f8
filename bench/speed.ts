import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Analyser } from '../core/analyse/analyser.ts';
import { operationsOf } from '../core/model/behaviour.ts';
import { range } from '../core/model/collections.ts';
import { movedBy } from '../core/model/placement.ts';
import { Random } from '../core/model/random.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES, ROOT } from '../main/service/paths.ts';
import { behaviourIn, build, milliseconds, percentile, table } from './support.ts';

const RUNS = 7;
const MOVES = 1000;

export async function benchSpeed(data: string): Promise<void> {
  await wholeProcess(data);
  console.log();
  await analysisAfterMove(data);
}

async function wholeProcess(data: string): Promise<void> {
  // `npm run` puts the packaged Node first, but users start the command with their own.
  const node = process.env.npm_node_execpath ?? process.execPath;
  const median = (...args: string[]): number =>
    percentile(
      range(RUNS).map(() => milliseconds(() => execFileSync(node, args))),
      0.5,
    );
  const emptyMs = median('--eval', '');
  const row = table(
    `planform synth, started by Node ${execFileSync(node, ['--version']).toString().trim()}`,
    'Operations',
    'Median (ms)',
    '÷ an empty Node',
  );
  for (const [folder, file, ...flags] of [
    [join(data, 'express'), 'ewf.dot', '--units', 'add-ripple=3,mul=1', '--steps', '12'],
    [
      join(data, 'thesis'),
      'fir.vhd',
      '--width',
      '16',
      '--units',
      'add-select=2,mul=1',
      '--steps',
      '10',
    ],
    [join(RESOURCES, 'examples'), 'elliptic.c'],
  ]) {
    const path = join(folder, file);
    const ms = median(join(ROOT, 'bin', 'planform.js'), 'synth', path, ...flags);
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
    { units: { add: 8, mul: 12, mem: 6 } },
    { effort: 0.05 },
  );
  const { modules, die } = design.placement;
  const random = new Random(1);
  const analyser = new Analyser(design);
  const incremental = range(MOVES).map(() => {
    const moved = movedBy(random.pick(modules), {
      xUm: (random.next() * die.widthUm) / 4,
      yUm: (random.next() * die.heightUm) / 4,
    });
    return milliseconds(() =>
      JSON.stringify(analyser.move({ modules: [moved], pins: [] }).timing()),
    );
  });
  const full = range(MOVES / 10).map(() =>
    milliseconds(() => JSON.stringify(new Analyser(design).timing())),
  );
  const row = table(
    `Analysis of ${modules.length} modules and ${design.schedule.steps} steps`,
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
