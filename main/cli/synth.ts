import { setFlagsFromString } from 'node:v8';
import { libraryFor, withRewrite } from '../../core/frontend/passes/apply.ts';
import { parseRewrites } from '../../core/model/behaviour/rewrites.ts';
import { MEMORY_COLUMNS, formatMemoryGroups } from '../../core/model/library/memory-parts.ts';
import { type Progress, interconnectFigures } from '../../core/model/results/analysis.ts';
import { INTERCONNECT_COLUMNS } from '../../core/model/results/differences.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { addIncludePaths, readBehaviourSource } from '../service/includes.ts';
import { loadLibrary } from '../service/libraries.ts';
import { WORK } from '../service/work.ts';
import type { SourceOptions, SynthOptions } from './options.ts';
import {
  type OutputOptions,
  printReport,
  printTable,
  saveAsProject,
  warnOfLostHandWork,
  withProgress,
  writeDesign,
} from './output.ts';
import { settingsFrom } from './settings.ts';

/** Runs a job on a source and the options of `synth`. */
export async function onSource<T>(
  path: string,
  options: SourceOptions,
  job: (inputs: Inputs, report: (progress: Progress) => void) => Promise<T>,
): Promise<[Inputs, T]> {
  // The C parser runs once. Optimising its WebAssembly would only take a core from the search.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  const rewrites = parseRewrites(options.rewrite ?? '');
  // Limits may name the modules that rewrites add.
  const library = rewrites.reduce(libraryFor, loadLibrary(options.library));
  const settings = settingsFrom(options, library);
  addIncludePaths(options.include);
  const inputs = rewrites.reduce(withRewrite, {
    source: readBehaviourSource(path),
    library,
    settings,
  });
  return [inputs, await locatingIn(path, inputs, (report) => job(inputs, report))];
}

/** A project must not depend on where its source lay, but a job's errors name the path as it was given. */
export async function locatingIn<T>(
  path: string,
  { source }: Inputs,
  job: (report: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  try {
    return await withProgress(job);
  } catch (error) {
    throw error instanceof InputError && error.span?.file === source.name
      ? new InputError(error.message, { ...error.span, file: path })
      : error;
  }
}

export async function buses(path: string, options: SynthOptions & OutputOptions): Promise<void> {
  const [, interconnects] = await onSource(path, options, (...given) =>
    WORK.compareInterconnects(...given),
  );
  const rows = interconnects.map(({ name, made, obstacle }) => ({
    name,
    obstacle,
    figures: made && interconnectFigures(made.analysis),
  }));
  if (options.json)
    return console.log(
      JSON.stringify({
        interconnects: rows.map(({ figures, ...rest }) => ({ ...rest, ...figures })),
      }),
    );
  printTable(
    ['', ...INTERCONNECT_COLUMNS.map(([, title]) => title)],
    rows.map(({ name, figures, obstacle }) => [
      name,
      ...(figures
        ? INTERCONNECT_COLUMNS.map(([key, , format]) => format(figures[key]))
        : [obstacle ?? '']),
    ]),
  );
}

export async function memories(path: string, options: SynthOptions & OutputOptions): Promise<void> {
  const [, plans] = await onSource(path, options, (inputs) => WORK.memoryPlans(inputs));
  if (options.json) return console.log(JSON.stringify({ plans }));
  if (plans.length === 0) return console.log('No array is a memory on the die.');
  printTable(
    [...MEMORY_COLUMNS.map(([title]) => title), '--memory-groups'],
    plans.map((plan) => [
      ...MEMORY_COLUMNS.map(([, cell]) => cell(plan)),
      formatMemoryGroups(plan.groups),
    ]),
  );
}

export async function synth(
  path: string,
  options: SynthOptions &
    OutputOptions &
    Readonly<Partial<Record<'out' | 'project' | 'onto', string>>>,
): Promise<void> {
  // SQLite is loaded only when it is needed.
  const onto =
    options.onto === undefined
      ? undefined
      : (await import('../service/grounds.ts')).groundAt(options.onto);
  const [inputs, made] = await onSource(path, options, (given, report) =>
    onto ? WORK.resynthesise(given, onto, report) : WORK.synthesise(given, report),
  );
  if (onto && 'netlist' in onto) warnOfLostHandWork(onto, made.design);
  const { source, settings } = inputs;
  const current = { source, settings, design: made.design };
  if (options.project !== undefined) await saveAsProject(options.project, current);
  if (options.out !== undefined) await writeDesign(options.out, current, options);
  printReport(made, options);
}
