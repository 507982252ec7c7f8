import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { ExplorationReport } from '../core/io/reports/trade-off.ts';
import { DEFAULT_SETTINGS } from '../core/model/design/project.ts';
import { DEFAULT_LIBRARY } from '../core/model/library/library.ts';
import type { Inputs } from '../core/model/settings/settings.ts';
import { range, sameData } from '../core/model/util/collections.ts';
import { unwrap } from '../core/model/util/errors.ts';
import { readSource } from '../main/service/files.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { createService } from '../main/service/service.ts';
import { WORK } from '../main/service/work.ts';
import { PLANFORM } from '../testing/hosts.ts';
import { inScratch, milliseconds, percentile, runPlanform, table } from './support.ts';

const DESIGNS = ['--designs', '50'];
const SHARDS = 4;
const PREDICTIONS = 9;
const OPEN_FOR_MS = 3000;

/** As a window asks, that has been open for a moment. */
async function predictionTimes(inputs: Inputs): Promise<number[]> {
  const { api, close } = createService({ progress: () => undefined }, null);
  await api.welcome();
  await setTimeout(OPEN_FOR_MS);
  const times: number[] = [];
  while (times.length < PREDICTIONS) {
    const start = performance.now();
    unwrap(await api.predict(inputs));
    times.push(performance.now() - start);
  }
  close();
  return times;
}

export async function benchExplore(data: string): Promise<void> {
  const [elliptic, ...others] = ['elliptic.c', 'fir.c', 'diffeq.vhd'].map((name) =>
    join(RESOURCES, 'examples', name),
  );
  const row = table(
    'Source',
    'First prediction (ms)',
    'Later (ms)',
    '50 designs (s)',
    'Estimated area is off by',
    'Latency by',
    'Area ÷ bound',
  );
  for (const path of [elliptic, ...others, join(data, 'express', 'ewf.dot')]) {
    const inputs = {
      source: readSource(path),
      library: loadLibrary(DEFAULT_LIBRARY),
      settings: DEFAULT_SETTINGS,
    };
    const times = await predictionTimes(inputs);
    const { outlines } = await WORK.predict(inputs);
    const { report, seconds } = runPlanform<ExplorationReport>('explore', path, ...DESIGNS);
    const pairs = report.designs.flatMap((design) =>
      outlines
        .filter(
          ({ units, style, period }) =>
            sameData(units, design.units) && (style === 'pipelined' ? period : null) === design.ii,
        )
        .map(({ estimate }) => ({ design, estimate })),
    );
    const error = (key: 'areaUm2' | 'latencyNs'): string => {
      const errors = pairs.map(
        ({ design, estimate }) => 100 * Math.abs(estimate[key] / design[key] - 1),
      );
      return `${percentile(errors, 0.5).toFixed(0)}%, at most ${percentile(errors, 1).toFixed(0)}%`;
    };
    const overBound = report.designs.map(({ areaUm2, boundUm2 }) => areaUm2 / boundUm2);
    row(
      basename(path),
      times[0].toFixed(0),
      percentile(times.slice(1), 0.5).toFixed(0),
      seconds.toFixed(1),
      error('areaUm2'),
      error('latencyNs'),
      `${Math.min(...overBound).toFixed(1)} to ${Math.max(...overBound).toFixed(1)}`,
    );
  }
  inScratch((folder) => {
    const shard = [
      process.execPath,
      PLANFORM,
      'explore',
      elliptic,
      ...DESIGNS,
      '--out',
      folder,
      '--shard',
      `{}/${SHARDS}`,
    ];
    const ms = milliseconds(() =>
      execFileSync(
        'parallel',
        ['--quote', ...shard, ':::', ...range(SHARDS).map((index) => `${index + 1}`)],
        { stdio: 'pipe' },
      ),
    );
    const [merged, single] = [
      ['merge', folder],
      ['explore', elliptic, ...DESIGNS],
    ].map((words) => runPlanform<ExplorationReport>(...words).report);
    console.log(
      `\n${SHARDS} shards under GNU parallel take ${(ms / 1000).toFixed(1)} s, and merge to ${sameData(merged, single) ? 'the same' : 'OTHER'} designs and front as a single run.`,
    );
  });
}
