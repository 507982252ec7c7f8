import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { InputError } from '../../core/model/errors.ts';
import { newProject } from '../../core/model/project.ts';
import { readSource } from '../service/files.ts';
import { loadLibrary } from '../service/libraries.ts';
import { WORK } from '../service/work.ts';
import { type SynthOptions, settingsFrom } from './options.ts';
import { type OutputOptions, printReport, withProgress, writeDesign } from './output.ts';

export async function synth(
  path: string,
  options: SynthOptions & OutputOptions & { readonly out?: string; readonly project?: string },
): Promise<void> {
  // The C parser runs once. Optimising its WebAssembly would only take a core from the search.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  const library = loadLibrary(options.library);
  const settings = settingsFrom(options, library);
  // A project must not depend on where its source lay, but errors name the path as it was given.
  const source = readSource(path, basename(path));
  const inputs = { source, library, settings };
  const made = await withProgress((report) => WORK.synthesise(inputs, report)).catch(
    (error: unknown) => {
      throw error instanceof InputError && error.span
        ? new InputError(error.message, { ...error.span, file: path })
        : error;
    },
  );
  const current = { source, settings, design: made.design };
  if (options.project !== undefined) {
    // SQLite is loaded only when it is needed.
    const { earlierCommits, saveProject } = await import('../store/project-file.ts');
    saveProject(options.project, {
      ...newProject(inputs),
      ...earlierCommits(options.project),
      current,
    });
    console.error(`wrote ${options.project}`);
  }
  if (options.out !== undefined) await writeDesign(options.out, current, options);
  printReport(made, options);
}
