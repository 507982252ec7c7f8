import type { AnyAnalysed } from '../../core/model/analysis.ts';
import { counted, sameData } from '../../core/model/collections.ts';
import { type AnyDesign, isBlockPlan } from '../../core/model/design.ts';
import { differences, formatChange } from '../../core/model/differences.ts';
import type { Edit } from '../../core/model/edit.ts';
import { areaOf } from '../../core/model/placement.ts';
import { withEdit } from '../../core/model/project.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import type { Change } from '../state/history.ts';
import { status } from '../state/status.svelte.ts';
import { inTurn } from './jobs.ts';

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
