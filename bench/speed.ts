import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { operationsOf } from '../core/model/behaviour/behaviour.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { PLANFORM } from '../testing/hosts.ts';
import { USERS_NODE, behaviourIn, medianMs, table } from './support.ts';

const RUNS = 7;

export async function benchSpeed(data: string): Promise<void> {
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
