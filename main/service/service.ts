import { applyEdit, legalCells } from '../../core/flow/edit/apply.ts';
import { EditPreview } from '../../core/flow/edit/preview.ts';
import { withRewrite } from '../../core/frontend/passes/apply.ts';
import { checked } from '../../core/io/schemas/json.ts';
import { languageOf, operationsOf } from '../../core/model/behaviour/behaviour.ts';
import { reroutes } from '../../core/model/design/row-order.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';
import { InputError, attempt, unwrap } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { inScratchFolder } from '../judges/tools.ts';
import { ProjectFiles } from '../store/project-file.ts';
import type { Api, Events, Operations } from './api.ts';
import { withCompanion } from './block-plans.ts';
import { loadExamples } from './examples.ts';
import { exportDesign } from './export.ts';
import { writeFile } from './files.ts';
import { listFolder, locate } from './folders.ts';
import { groundAt } from './grounds.ts';
import { writeExploration } from './journal.ts';
import { Lane } from './lane.ts';
import { checkLibrary, loadLibrary, shippedLibraryNames } from './libraries.ts';
import { open, opened } from './open.ts';
import { PAYLOADS } from './payloads.ts';
import { loadPreferences, noteRecent, recentFiles, savePreferences } from './preferences.ts';
import { Recovery, abandoned, discard } from './recovery.ts';
import type { Work } from './work.ts';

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
  const jobs = new Lane<Work>((progress) => events.progress(progress));
  const checks = new Lane<Work>();
  const transients = new Lane<Work>();
  const estimates = new Lane<Work>();
  const files = new ProjectFiles();
  const recovery = new Recovery(files);
  let dragged: EditPreview | undefined;
  const api = guarded({
    welcome: () => {
      const examples = loadExamples();
      void warm(estimates, examples);
      return {
        windowId: recovery.windowId,
        examples,
        libraries: shippedLibraryNames().map(loadLibrary),
        preferences: loadPreferences(),
        recent: recentFiles(),
        recoverable: abandoned(),
        file,
      };
    },
    savePreferences,

    open: (path) => open(path, files),
    attach: (plan, path) => {
      const { design, notes } = withCompanion(plan, path);
      return { design, analysis: analyse(design), notes };
    },
    save: (path, project, standing) => {
      recovery.resume(standing);
      files.save(path, project);
      recovery.drop();
      return { file: files.at(path), recent: noteRecent(path) };
    },
    loadLibrary,
    checkLibrary,
    characterise: async (liberty, lef) => unwrap(await jobs.run('characterise', liberty, lef)),
    exportDesign,
    listFolder,
    locate,

    keepUnsaved: (project, standing) => {
      recovery.resume(standing);
      if (project) recovery.keep(project, standing.file?.path ?? null);
      else recovery.drop();
    },
    recover: (id) => {
      const { project, file } = recovery.adopt(id);
      return opened(project, file, recentFiles());
    },
    discardRecoverable: discard,

    check: async (source, reading, ii) => {
      const behaviour = unwrap(
        await checks.run('read', source, { ...reading, interval: ii ?? undefined }),
      );
      return { top: behaviour.name, operations: operationsOf(behaviour).length };
    },
    synthesise: async (inputs) => unwrap(await jobs.run('synthesise', inputs)),
    resynthesise: async (inputs, onto) =>
      unwrap(
        await jobs.run('resynthesise', inputs, typeof onto === 'string' ? groundAt(onto) : onto),
      ),
    rework: async (design, kind, method) => unwrap(await jobs.run('rework', design, kind, method)),
    compareInterconnects: async (inputs) => unwrap(await jobs.run('compareInterconnects', inputs)),
    coolDown: async (design, method) => unwrap(await jobs.run('coolDown', design, method)),
    transient: async (design, fromSteady) =>
      unwrap(
        await transients.run('transient', design, { from: fromSteady ? 'steady' : undefined }),
      ),
    verify: async (design, stimulus, shown, vcdPath, original) => {
      const watching = { shown, dumps: vcdPath !== null };
      // The folder is this thread's, since a job that is cancelled cannot clear up.
      const { vcd, ...trial } = unwrap(
        await (original
          ? inScratchFolder((folder) =>
              jobs.run('trial', design, stimulus, watching, { ...original, folder }),
            )
          : jobs.run('trial', design, stimulus, watching, null)),
      );
      if (vcdPath !== null && vcd !== undefined) writeFile(vcdPath, vcd);
      return trial;
    },
    predict: async (inputs) => unwrap(await estimates.run('predict', inputs)),
    advise: async (inputs) => unwrap(await estimates.run('advise', inputs)),
    plannedClocks: async (inputs, query) =>
      unwrap(await estimates.run('plannedClocks', inputs, query)),
    placedClocks: async (design, query) =>
      unwrap(await estimates.run('placedClocks', design, query)),
    partitions: async (inputs, query) => unwrap(await estimates.run('partitions', inputs, query)),
    stretch: async (design) => unwrap(await estimates.run('stretch', design)),
    memoryPlans: async (inputs) => unwrap(await estimates.run('memoryPlans', inputs)),
    explore: async (exploration) => unwrap(await jobs.run('explore', exploration, {})),
    exportExploration: async (folder, exploration) => ({
      written: writeExploration(
        folder,
        exploration,
        unwrap(await jobs.run('predict', exploration)),
      ),
      omitted: null,
    }),
    rewrite: withRewrite,
    cancel: () => jobs.cancel(),

    analyse,
    edit: async (design, edit) =>
      reroutes(design, edit)
        ? unwrap(await jobs.run('reroute', design, edit))
        : applyEdit(design, edit),
    legalCells,
    beginPreview: (design) => void (dragged = new EditPreview(design)),
    preview: (edit, withThermogram) => {
      if (!dragged) throw new InputError('no drag has begun');
      const { thermogram, ...figures } = dragged.of(edit);
      return { ...figures, ...(withThermogram && { thermogram }) };
    },
  });
  const close = (): void => {
    for (const lane of [jobs, checks, transients, estimates]) lane.close();
    recovery.release();
  };
  return { api, close };
}

/** A thread that has predicted in a language answers several times as soon as a new one. A real job ends this. */
async function warm(lane: Lane<Work>, examples: readonly Inputs[]): Promise<void> {
  for (const [first] of Map.groupBy(examples, ({ source }) => languageOf(source.name)).values())
    if (!(await lane.run('predict', first)).ok) return;
}

/** Validates each call's payload, and turns what it throws into data. */
function guarded(implementation: Implementation): Api {
  const entries = Object.entries(PAYLOADS).map(([name, schema]) => {
    const operation = implementation[name as keyof Operations] as (
      ...parameters: unknown[]
    ) => unknown;
    const call = (parameters: unknown[]): unknown =>
      operation(...checked<unknown[]>(schema, parameters, name));
    return [name, (...parameters: unknown[]) => attempt(() => call(parameters))];
  });
  return Object.fromEntries(entries) as Api;
}
