import { basename, extname } from 'node:path';
import { analyse } from '../../core/analyse/analyse.ts';
import { Analyser } from '../../core/analyse/analyser.ts';
import { applyEdit } from '../../core/edit/apply.ts';
import { Rebinding } from '../../core/edit/rebind.ts';
import { SOURCE_EXTENSIONS, languageOf, operationsOf } from '../../core/model/behaviour.ts';
import { InputError, attempt, unwrap } from '../../core/model/errors.ts';
import { DEFAULT_LIBRARY } from '../../core/model/library.ts';
import {
  DEFAULT_SETTINGS,
  PROJECT_EXTENSION,
  type Project,
  newProject,
} from '../../core/model/project.ts';
import { openProject, saveProject } from '../store/project-file.ts';
import type { Api, Events, Opened, Operations } from './api.ts';
import { loadExamples } from './examples.ts';
import { exportDesign } from './export.ts';
import { readSource } from './files.ts';
import { listFolder, locate } from './folders.ts';
import { Lane } from './lane.ts';
import { loadLibrary, shippedLibraryNames } from './libraries.ts';
import { PAYLOADS } from './payloads.ts';
import { loadPreferences, noteRecent, recentFiles, savePreferences } from './preferences.ts';
import { Recovery, abandoned, discard } from './recovery.ts';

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
  const recovery = new Recovery();
  let dragged: Analyser | undefined;
  const api = guarded({
    welcome: () => ({
      examples: loadExamples(),
      libraries: shippedLibraryNames().map(loadLibrary),
      preferences: loadPreferences(),
      recent: recentFiles(),
      recoverable: abandoned(),
      file,
    }),
    savePreferences,

    open,
    save: (path, project) => {
      saveProject(path, project);
      return noteRecent(path);
    },
    loadLibrary,
    exportDesign,
    listFolder,
    locate,

    keepUnsaved: (project, path) => (project ? recovery.keep(project, path) : recovery.drop()),
    recover: (id) => {
      const { project, path } = recovery.adopt(id);
      return opened(project, path, recentFiles());
    },
    discardRecoverable: discard,

    check: async (source, reading) => {
      const behaviour = unwrap(await checks.run('read', source, reading));
      return { top: behaviour.name, operations: operationsOf(behaviour).length };
    },
    synthesise: async (inputs) => unwrap(await jobs.run('synthesise', inputs)),
    rework: async (design, kind, method) => unwrap(await jobs.run('rework', design, kind, method)),
    cancel: () => jobs.cancel(),

    analyse,
    edit: applyEdit,
    legalCells: (design, operation) => new Rebinding(design, operation).legalCells(),
    beginPreview: (design) => void (dragged = new Analyser(design)),
    preview: (moved) => {
      if (!dragged) throw new InputError('no drag has begun');
      return dragged.move(moved).timing();
    },
  });
  const close = (): void => {
    jobs.close();
    checks.close();
    recovery.release();
  };
  return { api, close };
}

function open(path: string): Opened {
  if (languageOf(path)) {
    const inputs = {
      source: readSource(path, basename(path)),
      library: loadLibrary(DEFAULT_LIBRARY),
      settings: DEFAULT_SETTINGS,
    };
    return opened(newProject(inputs), null, noteRecent(path));
  }
  if (extname(path).toLowerCase() === `.${PROJECT_EXTENSION}`)
    return opened(openProject(path), path, noteRecent(path));
  const endings = [PROJECT_EXTENSION, ...SOURCE_EXTENSIONS].map((extension) => `.${extension}`);
  throw new InputError(`${path}: Planform opens files that end in ${endings.join(', ')}`);
}

function opened(project: Project, projectPath: string | null, recent: readonly string[]): Opened {
  const head = project.commits.find(({ id }) => id === project.head);
  return {
    project,
    analysis: project.current && analyse(project.current.design),
    headAnalysis: head ? analyse(head.revision.design) : null,
    projectPath,
    recent,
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
