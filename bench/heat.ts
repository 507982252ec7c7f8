import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { greatest } from '../core/model/util/collections.ts';
import { LiveAnalysis } from '../core/physical/analysis/live.ts';
import { openBlockPlan } from '../main/service/block-plans.ts';
import { PLANFORM } from '../testing/hosts.ts';
import {
  REPORT_MEMORY,
  USERS_NODE,
  inScratch,
  medianMs,
  megabytesIn,
  milliseconds,
  table,
} from './support.ts';

const RUNS = 5;
const RESOLVES = 200;
/** HotSpot's transient solver is slow, so it gets a short trace on a coarse grid. */
const TRANSIENT = { lines: 20, grid: 32 };

/** The greatest difference between two of HotSpot's output files, in kelvin. */
function worstK(first: string, second: string): string {
  const [ours, theirs] = [first, second].map((path) =>
    (readFileSync(path, 'utf8').match(/\d+\.\d\d\b/g) ?? []).map(Number),
  );
  if (ours.length === 0 || ours.length !== theirs.length)
    throw new Error(`${first} and ${second} differ in length`);
  return greatest(ours.entries(), ([index, kelvin]) => Math.abs(kelvin - theirs[index])).toFixed(2);
}

export function benchHeat(data: string, hotspot: string): void {
  inScratch((folder) => compare(data, hotspot, folder));
}

function compare(data: string, hotspot: string, folder: string): void {
  const given = (name: string): string => join(data, 'hotspot', name);
  const [ours, theirs, trace] = ['ours', 'theirs', 'short.ptrace'].map((name) =>
    join(folder, name),
  );
  const command = [PLANFORM, 'thermal'];
  const options = (cells: number, power = given('gcc.ptrace')): string[] => [
    ...[
      '-c',
      given('example.config'),
      '-f',
      given('ev6.flp'),
      '-p',
      power,
      '-materials_file',
      given('example.materials'),
    ],
    ...['-model_type', 'grid', '-grid_rows', `${cells}`, '-grid_cols', `${cells}`],
  ];
  const { design } = openBlockPlan(given('ev6.flp'));
  const row = table(
    'Grid',
    'Worst node (K)',
    'Worst cell (K)',
    'HotSpot (ms)',
    'Command (ms)',
    'Faster by',
    'Re-solve (ms)',
    'Faster by',
    'Memory (MB)',
  );
  for (const cells of [64, 128, 256]) {
    const steady = (to: string): string[] => [...options(cells), '-steady_file', to];
    const hotspotMs = milliseconds(() =>
      execFileSync(hotspot, [...steady(theirs), '-grid_steady_file', `${theirs}.grid`]),
    );
    const mine = [...command, ...steady(ours), '-grid_steady_file', `${ours}.grid`];
    const commandMs = medianMs(RUNS, () => execFileSync(USERS_NODE, mine));
    const megabytes = megabytesIn(
      execFileSync(process.execPath, ['--import', REPORT_MEMORY, ...mine], { encoding: 'utf8' }),
    );
    const live = new LiveAnalysis({ ...design, heat: { ...design.heat, grid: cells } });
    const resolveMs = medianMs(RESOLVES, () => live.figures());
    const agreement = [
      worstK(ours, given(`gcc.grid${cells}.steady`)),
      worstK(`${ours}.grid`, `${theirs}.grid`),
    ];
    const speed = [hotspotMs, commandMs, hotspotMs / commandMs].map((figure) =>
      figure.toFixed(figure < 100 ? 1 : 0),
    );
    row(
      `${cells} × ${cells}`,
      ...agreement,
      ...speed,
      resolveMs.toFixed(2),
      (hotspotMs / resolveMs).toFixed(0),
      megabytes,
    );
  }

  writeFileSync(
    trace,
    `${readFileSync(given('gcc.ptrace'), 'utf8')
      .split('\n')
      .slice(0, TRANSIENT.lines + 1)
      .join('\n')}\n`,
  );
  execFileSync(hotspot, [...options(TRANSIENT.grid, trace), '-o', theirs]);
  execFileSync(USERS_NODE, [...command, ...options(TRANSIENT.grid, trace), '-o', ours]);
  console.log(
    `\nThrough the trace's first ${TRANSIENT.lines} lines on ${TRANSIENT.grid} × ${TRANSIENT.grid} cells, ` +
      `the worst block differs by ${worstK(ours, theirs)} K.`,
  );
}
