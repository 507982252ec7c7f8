import type { Source } from '../../core/model/behaviour/behaviour.ts';
import {
  DEFAULT_SETTINGS,
  PROJECT_EXTENSION,
  newProject,
} from '../../core/model/design/project.ts';
import { DEFAULT_LIBRARY } from '../../core/model/library/library.ts';
import {
  COPY_EXTENSION,
  DOCUMENT_EXTENSIONS,
  extensionOf,
  isCompanion,
} from '../../core/model/settings/formats.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';
import { counted } from '../../core/model/util/collections.ts';
import type { FileRequest } from '../../main/desktop/bridge.ts';
import type { Opened, Recoverable, Standing } from '../../main/service/api.ts';
import { api, desktop } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { adopt } from './editing.ts';
import { endJob, inTurn } from './jobs.ts';
import { synthesise } from './synthesis.ts';

/** The service gives it at the launch. */
let windowId = '';

function standing(): Standing {
  return { windowId, file: doc.file };
}

export async function choose(request: FileRequest): Promise<string | undefined> {
  const folder = (doc.path ?? status.recent.at(0))?.replace(/[^\\/]*$/, '') || undefined;
  const placed = { ...request, folder };
  return desktop
    ? ((await desktop.shell.chooseFile(placed)) ?? undefined)
    : dialogs.show('file', placed);
}

/** Asks about unsaved work. False means that the user would rather stay. */
async function mayLeave(): Promise<boolean> {
  if (!(await inTurn(() => doc.unsaved))) return true;
  const answer = await dialogs.show('question', {
    title: `Save the changes to ${doc.name}?`,
    text: 'They are lost if you go on without saving.',
    answers: ['Save', 'Don’t Save'],
  });
  return answer === 'Save' ? save() : answer !== undefined;
}

async function show(
  { project, analysis, headAnalysis, file, recent, notes }: Opened,
  saved = true,
): Promise<void> {
  await endJob();
  focus.clear();
  status.dismiss();
  view.startAfresh();
  status.recent = recent;
  doc.load({ project, analysis, baseline: headAnalysis ?? analysis }, file, saved);
  if (notes.length > 0) status.tell(notes.join(' '));
  if (!doc.blockPlan) return;
  const isPowered = Boolean(analysis?.powerW) || doc.blockPlan.nets.length === 0;
  view.turn('heat', isPowered);
  if (isPowered) view.sideTab = 'Package';
}

function showNew(inputs: Inputs): Promise<void> {
  return show({
    project: newProject(inputs),
    analysis: null,
    headAnalysis: null,
    file: null,
    recent: status.recent,
    notes: [],
  });
}

export async function newFrom(source: Source): Promise<void> {
  const library = status.libraries.find(({ name }) => name === DEFAULT_LIBRARY);
  if (library && (await mayLeave())) await showNew({ source, library, settings: DEFAULT_SETTINGS });
}

export async function openExample(example: Inputs): Promise<void> {
  if (!(await mayLeave())) return;
  await showNew(example);
  const { generation } = doc;
  await synthesise();
  // An example as it comes is nobody's work yet, unless it has been changed or saved meanwhile.
  const { project } = doc;
  if (doc.generation === generation && doc.path === null && !doc.undoLabel && project)
    doc.markSaved(project, null);
}

/** A trace, a configuration or materials join the block plan that is open. */
export async function open(path?: string): Promise<void> {
  const chosen =
    path ?? (await choose({ mode: 'open', title: 'Open', extensions: DOCUMENT_EXTENSIONS }));
  if (chosen === undefined) return;
  if (doc.blockPlan && isCompanion(chosen)) return inTurn(() => attach(chosen));
  const opened = (await mayLeave()) && (await status.expect(api.open(chosen)));
  if (opened) await show(opened, extensionOf(chosen) !== COPY_EXTENSION);
}

async function attach(path: string): Promise<void> {
  const plan = doc.blockPlan;
  const made = plan && (await status.expect(api.attach(plan, path)));
  if (made && adopt(plan, made, { label: 'Read File' })) status.tell(made.notes.join(' '));
}

function namedForProject(extension: string): string {
  return `${doc.name.replace(/\.[^.]*$/, '')}.${extension}`;
}

/** Asks where to save a file that is named for the project. */
export function chooseTarget(title: string, extension: string): Promise<string | undefined> {
  return choose({ mode: 'save', title, extensions: [extension], name: namedForProject(extension) });
}

/** Returns whether the project was saved. */
export async function save(path = doc.path): Promise<boolean> {
  const target = path ?? (await chooseTarget('Save As', PROJECT_EXTENSION));
  return target !== undefined && inTurn(() => saveTo(target));
}

async function saveTo(path: string): Promise<boolean> {
  const { project, generation } = doc;
  const saved = project && (await status.expect(api.save(path, project, standing())));
  if (!saved) return false;
  status.recent = saved.recent;
  if (doc.generation === generation) doc.markSaved(project, saved.file);
  status.tell(`Saved ${path}`);
  return true;
}

/** Brings the copy that outlives a crash up to date. It takes its turn, lest it copy what is just being saved. */
export function keepUnsaved(): Promise<void> {
  return inTurn(async () => {
    const { project, unsaved } = doc;
    if (!project) return;
    if (unsaved) await status.expect(api.keepUnsaved(project, standing()));
    else await api.keepUnsaved(null, standing());
  });
}

/** Hands the project to the browser, for when there is no service to save it. */
export function downloadCopy(): void {
  const href = URL.createObjectURL(new Blob([JSON.stringify(doc.project)]));
  const download = namedForProject(COPY_EXTENSION);
  Object.assign(document.createElement('a'), { href, download }).click();
}

export async function exportDesign(): Promise<void> {
  const formats = await dialogs.show('export', null);
  const folder =
    formats && (await choose({ mode: 'folder', title: 'Export to Folder', extensions: [] }));
  const current = await inTurn(() => doc.project?.current);
  const exported =
    formats &&
    folder !== undefined &&
    current &&
    (await status.expect(api.exportDesign(folder, current, formats)));
  if (exported)
    status.tell(
      `Wrote ${counted(exported.written.length, 'file')} to ${folder}${exported.omitted ? `, but ${exported.omitted}` : ''}`,
    );
}

let isAskingToQuit = false;

/** Asks once, however often the close button is pressed meanwhile. */
export async function quit(): Promise<void> {
  if (isAskingToQuit) return;
  isAskingToQuit = true;
  if (!(await mayLeave().finally(() => (isAskingToQuit = false)))) return;
  await api.keepUnsaved(null, standing());
  await desktop?.shell.close();
}

/** Returns whether the work was recovered. */
async function offerRecovery({ id, name, path, time }: Recoverable): Promise<boolean> {
  const answer = await dialogs.show('question', {
    title: 'Recover unsaved work?',
    text: `Planform closed with changes to ${path ?? name} that were not saved, from ${new Date(time).toLocaleString()}.`,
    answers: ['Recover', 'Discard'],
  });
  if (answer === 'Discard') await api.discardRecoverable(id);
  const opened = answer === 'Recover' ? await status.expect(api.recover(id)) : undefined;
  if (opened) await show(opened, false);
  return opened !== undefined;
}

/** Lands on recovered work, on the file that was asked for, or else on a working example. */
export async function launch(): Promise<void> {
  const welcome = await status.expect(api.welcome());
  if (!welcome) return;
  windowId = welcome.windowId;
  view.adopt(welcome.preferences);
  status.examples = welcome.examples;
  status.libraries = welcome.libraries;
  status.recent = welcome.recent;
  for (const recoverable of welcome.recoverable) if (await offerRecovery(recoverable)) return;
  if (welcome.file === null) await openExample(welcome.examples[0]);
  else await open(welcome.file);
}
