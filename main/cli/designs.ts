import { basename } from 'node:path';
import { analyse } from '../../core/analyse/analyse.ts';
import { reportOf, reportText } from '../../core/emit/report.ts';
import type { Analysed, Progress } from '../../core/model/analysis.ts';
import { InputError } from '../../core/model/errors.ts';
import { readSource, writeFiles } from '../service/files.ts';
import { loadLibrary } from '../service/libraries.ts';
import { WORK } from '../service/work.ts';
import { type SynthOptions, settingsFrom } from './options.ts';

export interface OutputOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly project?: string;
}

/** SQLite is loaded only by the commands that need it. */
const store = (): Promise<typeof import('../store/project-file.ts')> =>
  import('../store/project-file.ts');

export async function synth(path: string, options: SynthOptions & OutputOptions): Promise<void> {
  const library = loadLibrary(options.library);
  const settings = settingsFrom(options, library);
  // A project must not depend on where its source lay, but errors name the path as it was given.
  const source = readSource(path, basename(path));
  const made = await WORK.synthesise({ source, library, settings }, showProgress)
    .catch((error: unknown) => {
      throw error instanceof InputError && error.span
        ? new InputError(error.message, { ...error.span, file: path })
        : error;
    })
    .finally(() => showProgress());
  if (options.project !== undefined) {
    (await store()).saveProject(options.project, {
      source,
      library,
      settings,
      current: { source, settings, design: made.design },
    });
    console.error(`wrote ${options.project}`);
  }
  if (options.out !== undefined) await writeDesign(options.out, made);
  print(made, options);
}

export async function report(path: string, options: OutputOptions): Promise<void> {
  print(await storedDesign(path), options);
}

export async function exportProject(
  path: string,
  options: OutputOptions & { readonly out: string },
): Promise<void> {
  const written = await writeDesign(options.out, await storedDesign(path));
  if (options.json) console.log(JSON.stringify({ files: written }));
}

async function storedDesign(path: string): Promise<Analysed> {
  const { current } = (await store()).openProject(path);
  if (!current)
    throw new InputError(`${path}: this project has no design yet; open it and press Synthesise`);
  return { design: current.design, analysis: analyse(current.design) };
}

async function writeDesign(folder: string, { design, analysis }: Analysed): Promise<string[]> {
  const { files, omitted } = (await import('../../core/emit/files.ts')).exportFiles(
    design,
    analysis,
  );
  const written = writeFiles(folder, files);
  for (const path of written) console.error(`wrote ${path}`);
  if (omitted) console.error(omitted);
  return written;
}

function print({ design, analysis }: Analysed, { json }: OutputOptions): void {
  const figures = reportOf(design, analysis);
  console.log(json ? JSON.stringify(figures) : reportText(figures));
}

/** One line that is written over, on a terminal only. Without progress, it is cleared. */
function showProgress(progress?: Progress): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(
    `\r\x1b[K${progress ? `${progress.stage}… ${Math.round(100 * progress.done)}%` : ''}`,
  );
}
