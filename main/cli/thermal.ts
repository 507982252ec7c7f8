import { type Options, optionsFrom, parseConfig } from '../../core/io/hotspot/config.ts';
import {
  DEFAULT_GRID,
  configured,
  planFrom,
  powered,
  setupOf,
} from '../../core/io/hotspot/plan.ts';
import { gridSteadyText, steadyText, transientText } from '../../core/io/hotspot/write.ts';
import { reportText } from '../../core/io/reports/report-text.ts';
import { anyReportOf } from '../../core/io/reports/report.ts';
import { ZERO_CELSIUS_K } from '../../core/model/physical/heat.ts';
import type { AnyAnalysed } from '../../core/model/results/analysis.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { pushAll } from '../../core/model/util/collections.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { analyseBlocks, steadyOf } from '../../core/physical/analysis/blocks.ts';
import { transientOf } from '../../core/physical/analysis/warming.ts';
import { readSource, writeFile } from '../service/files.ts';
import { loadPackage } from '../service/libraries.ts';

export interface ThermalOptions {
  readonly power?: string;
  readonly config?: string;
  readonly materials?: string;
  readonly grid?: number;
  readonly package?: string;
  readonly method: 'grid' | 'series';
  readonly picture?: string;
  readonly transient?: string;
  readonly fromSteady?: boolean;
  readonly json?: boolean;
}

const HOTSPOT_GRID = 64;

/** Our spelling and HotSpot's, as HotSpot's options. `words` are what Commander did not know. */
function optionsOf(
  words: readonly string[],
  { power, config, materials, grid, transient }: ThermalOptions,
): Options {
  const unknown = words.find((word) => word.startsWith('--'));
  if (unknown)
    throw new InputError(`${unknown} is not an option of thermal; see planform thermal --help`);
  const rest = [...words];
  const pairs: string[][] = [];
  while (rest.length > 0)
    pairs.push(rest[0].startsWith('-') ? rest.splice(0, 2) : ['-f', ...rest.splice(0, 1)]);
  if (pairs.filter(([name]) => name === '-f').length > 1)
    throw new InputError('give one floorplan; the power goes after --power');
  const ours = {
    p: power,
    c: config,
    materials_file: materials,
    grid_rows: grid,
    grid_cols: grid,
    o: transient,
  };
  pushAll(
    pairs,
    Object.entries(ours).flatMap(([name, value]) =>
      value === undefined ? [] : [[`-${name}`, String(value)]],
    ),
  );
  return optionsFrom(pairs.map((pair) => pair.map((text) => ({ text }))));
}

export async function thermal(words: readonly string[], options: ThermalOptions): Promise<void> {
  const given = optionsOf(words, options);
  const configPath = given.get('c')?.text;
  const config = configPath === undefined ? null : readSource(configPath);
  const all = new Map([...(config ? parseConfig(config) : []), ...given]);
  const [floorplan, power, materials] = ['f', 'p', 'materials_file'].map(
    (name) => all.get(name)?.text,
  );
  if (floorplan === undefined || power === undefined)
    throw new InputError(
      'give a floorplan and its power: planform thermal FILE.flp --power FILE.ptrace',
    );
  if (options.picture !== undefined && !['svg', 'png'].includes(extensionOf(options.picture)))
    throw new InputError('--picture: name a file that ends in .svg or .png');

  const blocks = {
    ...planFrom(readSource(floorplan)),
    config,
    materials: materials === undefined ? null : readSource(materials),
  };
  const configuration = setupOf(blocks, given);
  const setup =
    options.package === undefined
      ? configuration
      : { ...configuration, package: loadPackage(options.package) };
  const plan = powered(configured(blocks, setup), readSource(power), setup.intervalS);
  const cells = words.includes('-f') ? HOTSPOT_GRID : DEFAULT_GRID;
  const grid = {
    die: plan.placement.die,
    columns: setup.columns ?? cells,
    rows: setup.rows ?? cells,
  };
  for (const note of setup.notes) console.error(`note: ${note}`);

  const steady = steadyOf(plan, grid, options.method);
  const analysed = { design: plan, analysis: analyseBlocks(plan, steady) };
  const outputs = {
    steady_file: () => steadyText(steady, plan.placement.modules, plan.heat),
    grid_steady_file: () => gridSteadyText(steady, plan.heat.package.ambientC),
    o: () =>
      transientText(
        transientOf(plan, {
          from: options.fromSteady ? 'steady' : setup.initialC,
          grid,
          literal: true,
        }),
      ),
  };
  for (const [name, text] of Object.entries(outputs)) {
    const path = all.get(name)?.text;
    if (path !== undefined) writeFile(path, text());
  }
  if (options.picture !== undefined) await writePicture(options.picture, analysed);

  const { modules, peakC, powerW, areaUm2 } = analysed.analysis;
  const kelvins = modules.map(({ id, temperatureC }) => ({
    name: id,
    kelvin: Number((temperatureC + ZERO_CELSIUS_K).toFixed(6)),
  }));
  console.log(
    options.json
      ? JSON.stringify({ blocks: kelvins, peakC, powerW, areaUm2 })
      : reportText(anyReportOf(analysed)),
  );
}

async function writePicture(path: string, analysed: AnyAnalysed): Promise<void> {
  const { text } = (await import('../../core/io/reports/thermogram.ts')).thermogramSvg(analysed);
  writeFile(
    path,
    extensionOf(path) === 'svg'
      ? text
      : await (await import('../service/export.ts')).rasterise(text),
  );
}
