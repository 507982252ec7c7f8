import type { AnyAnalysed } from '../../core/model/analysis.ts';
import { counted, sameData } from '../../core/model/collections.ts';
import { type AnyDesign, type Design, isBlockPlan } from '../../core/model/design.ts';
import { differences, formatChange } from '../../core/model/differences.ts';
import type { Edit, Rework } from '../../core/model/edit.ts';
import type { Result } from '../../core/model/errors.ts';
import { areaOf } from '../../core/model/placement.ts';
import {
  type Commit,
  branchFrom,
  commit,
  isOnlySourceNew,
  restore,
  withDesign,
  withEdit,
} from '../../core/model/project.ts';
import { describeReuse } from '../../core/model/reuse.ts';
import type { Settings } from '../../core/model/settings.ts';
import { api } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import type { Change } from '../state/history.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';

const EDIT_LABELS: Record<Edit['kind'], string> = {
  move: 'Move',
  rotate: 'Rotate',
  reshape: 'Reshape',
  swap: 'Swap',
  align: 'Align',
  lock: 'Lock',
  lockDie: 'Lock Die',
  resizeDie: 'Resize Die',
  trimDie: 'Trim Die',
  keepOut: 'Change Keep-outs',
  movePin: 'Move Pin',
  chooseAlternative: 'Choose Shape',
  rebind: 'Move Operation',
  reclock: 'Change Clock',
  reorder: 'Reorder Blocks',
  setHeat: 'Change Package',
  limitHeat: 'Change Limit',
  setPower: 'Set Power',
};

let queue: Promise<unknown> = Promise.resolve();

/** Runs after all that was asked for earlier, so that each change starts from the one before. */
export function inTurn<T>(task: () => T | Promise<T>): Promise<T> {
  const turn = queue.then(task);
  queue = turn.catch(() => undefined);
  return turn;
}

export async function job<T>(start: () => Promise<Result<T>>): Promise<T | undefined> {
  status.dismiss();
  status.job = { stage: 'Starting', done: 0 };
  const result = await status.expect(start());
  status.job = undefined;
  return result;
}

export function changeSettings<Part extends keyof Settings>(
  part: Part,
  change: Partial<Settings[Part]>,
): void {
  doc.changeProject({ label: 'Change Constraints' }, ({ settings }) => ({
    settings: { ...settings, [part]: { ...settings[part], ...change } },
  }));
}

/** After a change to the source alone, the design's datapath and placement are kept. */
export function synthesise(): Promise<void> {
  return synthesiseOnto(doc.project && isOnlySourceNew(doc.project) ? doc.design : undefined);
}

/** Onto a design, onto the sketch or project at a path, or afresh. */
export async function synthesiseOnto(onto: Design | string | undefined): Promise<void> {
  if (!doc.project || doc.blockPlan || status.job) return;
  const { source, library, settings } = doc.project;
  const inputs = { source, library, settings };
  const made = await job(() => (onto ? api.resynthesise(inputs, onto) : api.synthesise(inputs)));
  if (!made) return;
  const { reuse } = made.design;
  focus.clear();
  if (reuse) {
    focus.select([...reuse.added, ...reuse.moved]);
    status.tell(`${describeReuse(reuse)}. Design → Synthesise Afresh keeps nothing.`);
  }
  doc.change({ label: 'Synthesise' }, ({ project, baseline }) => ({
    project: withDesign(project, { source, settings }, made.design),
    analysis: made.analysis,
    baseline: project.head === null && !(reuse && baseline) ? made.analysis : baseline,
  }));
}

export async function compareInterconnects(): Promise<void> {
  if (!doc.project || status.job) return;
  const { source, library, settings } = doc.project;
  const found = await job(() => api.compareInterconnects({ source, library, settings }));
  const made = found && (await dialogs.show('interconnects', found));
  if (!made) return;
  const { constraints } = made.design;
  focus.clear();
  doc.change({ label: 'Choose Interconnect' }, ({ project, baseline }) => {
    const own = {
      ...project.settings,
      constraints: { ...project.settings.constraints, bus: constraints.bus },
    };
    return {
      project: withDesign(
        { ...project, settings: own },
        { source, settings: { ...settings, constraints } },
        made.design,
      ),
      analysis: made.analysis,
      baseline: baseline ?? made.analysis,
    };
  });
}

/** Takes a changed design, unless the one it came from has been undone or closed meanwhile. */
export function adopt(from: AnyDesign, { design, analysis }: AnyAnalysed, change: Change): boolean {
  const current = doc.project?.current;
  if (current?.design !== from) return false;
  doc.change(change, ({ project }) => ({
    project: withEdit(project, current, design),
    analysis,
  }));
  return true;
}

export function applyEdit(edit: Edit, mergeKey?: string): Promise<void> {
  return inTurn(async () => {
    const { physical: design, physics: analysis } = doc;
    if (!design || !analysis) return;
    if (status.job) return status.tell('Wait for the running job, or cancel it.');
    const made = await status.expect(api.edit(design, edit));
    if (!made || !adopt(design, made, { label: EDIT_LABELS[edit.kind], mergeKey })) return;
    status.dismiss();
    const [row, newRow] = [design, made.design].map((one) =>
      isBlockPlan(one) ? undefined : one.bus,
    );
    if (newRow && !sameData(row, newRow))
      return status.tell(`Routed again, for the row ${newRow.blocks.join(', ')}.`);
    if (edit.kind === 'chooseAlternative' || edit.kind === 'trimDie') return;
    const own = 'ids' in edit ? edit.ids : 'id' in edit ? [edit.id] : [];
    const yielded = differences({ design, analysis }, made).modules.moved.filter(
      (id) => !own.includes(id),
    );
    const growth =
      edit.kind === 'resizeDie'
        ? ''
        : formatChange(areaOf(design.placement.die), made.analysis.areaUm2);
    const notes = [
      yielded.length > 0 && `${counted(yielded.length, 'module')} made way.`,
      growth && `The die grew by ${growth.slice(1)}.`,
    ];
    if (notes.some(Boolean)) status.tell(notes.filter(Boolean).join(' '));
  });
}

export async function rework(kind: Rework): Promise<void> {
  const { physical: design, project } = await inTurn(() => doc);
  if (!design || !project || status.job) return;
  const made = await job(() => api.rework(design, kind, project.settings.method));
  if (made) adopt(design, made, { label: kind === 'replace' ? 'Re-place' : 'Reschedule' });
  if (made === null)
    status.tell(
      `No better ${kind === 'replace' ? 'floorplan' : 'schedule'} was found. Another seed or more effort may find one.`,
    );
}

export async function commitDesign(): Promise<void> {
  const name = await dialogs.show('commit', null);
  if (name === undefined) return;
  await inTurn(() =>
    doc.change({ label: 'Commit' }, ({ project, analysis }) => ({
      project: commit(project, name, new Date()),
      baseline: analysis,
    })),
  );
  view.sideTab = 'Commits';
}

export async function bringBack(from: Commit, how: 'Restore' | 'Branch'): Promise<void> {
  const analysis = await status.expect(api.analyse(from.revision.design));
  if (!analysis) return;
  doc.change({ label: how }, ({ project, baseline }) =>
    how === 'Branch'
      ? { project: branchFrom(project, from), analysis, baseline: analysis }
      : { project: restore(project, from), analysis, baseline },
  );
  status.tell(
    how === 'Branch'
      ? `The next commit will branch from “${from.name}”.`
      : `“${from.name}” is restored.`,
  );
}
