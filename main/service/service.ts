import { basename, extname } from 'node:path';
import { analyse } from '../../core/analyse/analyse.ts';
import { exportFiles } from '../../core/emit/files.ts';
import { SOURCE_EXTENSIONS, languageOf, operationsOf } from '../../core/model/behaviour.ts';
import { InputError, attempt, unwrap } from '../../core/model/errors.ts';
import { DEFAULT_LIBRARY } from '../../core/model/library.ts';
import { DEFAULT_SETTINGS, PROJECT_EXTENSION } from '../../core/model/project.ts';
import { openProject, saveProject } from '../store/project-file.ts';
import type { Api, Events, Opened, Operations } from './api.ts';
import { loadExamples } from './examples.ts';
import { readSource, writeFiles } from './files.ts';
import { listFolder, locate } from './folders.ts';
import { Lane } from './lane.ts';
import { loadLibrary, shippedLibraryNames } from './libraries.ts';
import { PAYLOADS } from './payloads.ts';

type Implementation = {
  [Name in keyof Operations]: (
    ...parameters: Parameters<Operations[Name]>
  ) => ReturnType<Operations[Name]> | Promise<ReturnType<Operations[Name]>>;
};

export interface Service {
  readonly api: Api;
  readonly close: () => void;
}

/** Everything that one window does, whichever host shows it. */
export function createService(events: Events, file: string | null): Service {
  const jobs = new Lane((progress) => events.progress(progress));
  const checks = new Lane();
  const api = guarded({
    welcome: () => ({
      examples: loadExamples(),
      libraries: shippedLibraryNames().map(loadLibrary),
      file,
    }),
    open,
    save: saveProject,
    loadLibrary,
    check: async (source, reading) => {
      const behaviour = unwrap(await checks.run('read', source, reading));
      return { top: behaviour.name, operations: operationsOf(behaviour).length };
    },
    synthesise: async (inputs) => unwrap(await jobs.run('synthesise', inputs)),
    cancel: () => jobs.cancel(),
    exportDesign: (folder, design) => {
      const { files, omitted } = exportFiles(design, analyse(design));
      return { written: writeFiles(folder, files), omitted };
    },
    listFolder,
    locate,
  });
  return { api, close: () => [jobs, checks].forEach((lane) => lane.close()) };
}

function open(path: string): Opened {
  if (languageOf(path)) {
    const source = readSource(path, basename(path));
    return {
      project: {
        source,
        library: loadLibrary(DEFAULT_LIBRARY),
        settings: DEFAULT_SETTINGS,
        current: null,
      },
      analysis: null,
      projectPath: null,
    };
  }
  if (extname(path).toLowerCase() !== `.${PROJECT_EXTENSION}`) {
    const endings = [PROJECT_EXTENSION, ...SOURCE_EXTENSIONS]
      .map((extension) => `.${extension}`)
      .join(', ');
    throw new InputError(`${path}: Planform opens files that end in ${endings}`);
  }
  const project = openProject(path);
  return {
    project,
    analysis: project.current && analyse(project.current.design),
    projectPath: path,
  };
}

/** Validates each call's payload, and turns what it throws into data. */
function guarded(implementation: Implementation): Api {
  const entries = Object.entries(PAYLOADS).map(([name, schema]) => {
    const operation = implementation[name as keyof Operations] as (
      ...parameters: unknown[]
    ) => unknown;
    const call = (parameters: unknown[]): unknown => {
      const parsed = schema.safeParse(parameters);
      if (parsed.success) return operation(...parsed.data);
      const [{ path, message }] = parsed.error.issues;
      throw new InputError(`${String(path.at(-1) ?? name)}: ${message}`);
    };
    return [name, (...parameters: unknown[]) => attempt(() => call(parameters))];
  });
  return Object.fromEntries(entries) as Api;
}
