import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import type { PhysicalReport } from '../core/io/reports/report.ts';
import { range, sum } from '../core/model/util/collections.ts';
import { judge } from './bookshelf-judge.ts';
import { inScratch, milliseconds, runPlanform, table } from './support.ts';

const CASES = { ami33: 0.15, ami49: 0.15, n100: 0.1, n300: 0.1 };

interface Peers {
  readonly seeds: number;
  readonly parquet?: string;
}

export function benchFloorplans(data: string, { seeds, parquet }: Peers): void {
  const row = table('Case, whitespace', 'Placer', 'Legal', 'Mean HPWL', 'Best', 'Mean seconds');
  for (const [name, whitespace] of Object.entries(CASES)) {
    const stem = resolve(data, 'floorplan', name);
    const placers: Record<string, (seed: number, folder: string) => unknown> = {
      Planform: (seed, folder) =>
        runPlanform(
          'floorplan',
          `${stem}.blocks`,
          '--whitespace',
          `${whitespace}`,
          '--scale-pads',
          '--seed',
          `${seed}`,
          '--out',
          folder,
        ),
      ...(parquet && {
        Parquet: (seed, cwd) =>
          execFileSync(
            resolve(parquet),
            [
              '-f',
              stem,
              '-s',
              `${seed}`,
              '-AR',
              '1',
              '-maxWS',
              `${100 * whitespace}`,
              '-minWL',
              '-savePl',
              name,
            ],
            { cwd },
          ),
      }),
    };
    for (const [placer, run] of Object.entries(placers)) {
      const runs = range(seeds).map((seed) =>
        inScratch((folder) => ({
          seconds: milliseconds(() => run(seed + 1, folder)) / 1000,
          ...judge(stem, whitespace, join(folder, `${name}.pl`)),
        })),
      );
      const lengths = runs.filter(({ isLegal }) => isLegal).map(({ hpwl }) => hpwl);
      const shown = (hpwl: number): string =>
        lengths.length > 0 ? Math.round(hpwl).toLocaleString('en') : '';
      row(
        `${name}, ${100 * whitespace}%`,
        placer,
        `${lengths.length} of ${seeds}`,
        shown(sum(lengths, Number) / lengths.length),
        shown(Math.min(...lengths)),
        (sum(runs, ({ seconds }) => seconds) / seeds).toFixed(2),
      );
    }
  }
}

/** Both floorplans are heated by the same grid model, under the same configuration. */
export function benchHotFloorplan(data: string, hotfloorplan: string, config: string): void {
  const [description, power] = ['ev6.desc', 'avg.p'].map((name) => resolve(data, 'hotspot', name));
  const heat = ['--power', power, '--config', resolve(config)];
  const row = table('Floorplanner', 'Area (mm²)', 'Peak (°C)', 'Seconds', 'Faster by');
  inScratch((folder) => {
    const theirs = join(folder, 'theirs.flp');
    const peerS =
      milliseconds(() =>
        execFileSync(resolve(hotfloorplan), [
          '-c',
          config,
          '-f',
          description,
          '-p',
          power,
          '-o',
          theirs,
        ]),
      ) / 1000;
    const show = (name: string, { areaUm2, peakC }: PhysicalReport, seconds: number): void =>
      row(
        name,
        (areaUm2 / 1e6).toFixed(3),
        peakC.toFixed(2),
        seconds.toFixed(2),
        (peerS / seconds).toFixed(1),
      );
    show('HotFloorplan', runPlanform<PhysicalReport>('thermal', theirs, ...heat).report, peerS);
    for (const seed of ['1', '2', '3']) {
      const { seconds } = runPlanform(
        'floorplan',
        description,
        ...heat,
        '--seed',
        seed,
        '--restarts',
        '2',
        '--out',
        folder,
        '--format',
        'hotspot',
      );
      const ours = runPlanform<PhysicalReport>(
        'thermal',
        join(folder, 'ev6.flp'),
        ...heat.with(1, join(folder, 'ev6.ptrace')),
      );
      show(`Planform, seed ${seed}`, ours.report, seconds);
    }
  });
}
