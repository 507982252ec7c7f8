import { type AnyDesign, isBlockPlan } from '../../core/model/design/design.ts';
import { type Edit, displaced } from '../../core/model/design/edit.ts';
import { islandsMadeOf, islandsOf } from '../../core/model/design/islands.ts';
import { withEdit } from '../../core/model/design/project.ts';
import { reroutes, rowOnDie } from '../../core/model/design/row-order.ts';
import { ORIGIN, type Point, areaOf } from '../../core/model/physical/placement.ts';
import type { AnyAnalysed, Progress } from '../../core/model/results/analysis.ts';
import { formatChange } from '../../core/model/results/differences.ts';
import { counted, sameData } from '../../core/model/util/collections.ts';
import { navigation } from '../floorplan/navigation.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import type { Change } from '../state/history.ts';
import { withSourceNames } from '../state/names.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { mayReplaceWith } from './hand-work.ts';
import { inTurn, job } from './jobs.ts';

const EDIT_LABELS: Record<Edit['kind'], string> = {
  drop: 'Move',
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

/** The edits that may lose hand work other than what they are about. */
const REBUILDS: readonly Edit['kind'][] = ['rebind', 'reclock', 'chooseAlternative'];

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

/** Makes an edit as one step of undo, and says what else it changed. A refusal is shown, with its fixes. */
export function applyEdit(edit: Edit, mergeKey?: string): Promise<void> {
  return inTurn(async () => {
    const { physical: design, physics: analysis } = doc;
    if (!design || !analysis) return;
    if (status.job) return status.tell(describeWait(status.job));
    const again = (): Promise<void> => applyEdit(edit, mergeKey);
    const made = await (reroutes(design, edit)
      ? job(() => attempt(design, edit), again, [])
      : status.expect(attempt(design, edit), again));
    if (made && REBUILDS.includes(edit.kind) && !(await mayReplaceWith(made.design))) return;
    if (!made || !adopt(design, made, { label: EDIT_LABELS[edit.kind], mergeKey })) return;
    const { corner = ORIGIN } = made;
    navigation.follow(design.placement, made.design.placement, corner);
    status.dismiss();
    tellSideEffects(edit, design, made.design, corner);
  });
}

function attempt(design: AnyDesign, edit: Edit): ReturnType<typeof api.edit> {
  const made = api.edit(design, edit);
  return edit.kind === 'rebind' ? made.then(withSourceNames) : made;
}

export function describeWait({ stage }: Progress): string {
  return `${stage}… The floorplan can be edited again when that is done or cancelled.`;
}

function tellSideEffects(edit: Edit, before: AnyDesign, after: AnyDesign, corner: Point): void {
  const [busBefore, bus] = [before, after].map((one) => (isBlockPlan(one) ? undefined : one.bus));
  if (bus && !sameData(busBefore, bus))
    return status.tell(`Routed again, for the row ${bus.blocks.join(', ')}.`);
  if (edit.kind === 'chooseAlternative') return;
  const own = 'ids' in edit ? edit.ids : 'id' in edit ? [edit.id] : [];
  const row = bus && edit.kind === 'drop' && rowOnDie(bus, after.placement.modules, own);
  if (row)
    return status.tell(`The buses still run in the order ${bus.blocks.join(', ')}.`, 'note', [
      {
        label: `Route Again for ${row.join(', ')}`,
        run: () => applyEdit({ kind: 'reorder', ids: row }),
      },
    ]);
  const yielded = displaced(before.placement, { placement: after.placement, corner }).filter(
    ({ id }) => !own.includes(id),
  );
  const [wasUm2, isUm2] = [before, after].map(({ placement }) => areaOf(placement.die));
  const change = edit.kind === 'resizeDie' ? '' : formatChange(wasUm2, isUm2);
  const islands = isBlockPlan(after)
    ? []
    : islandsMadeOf(
        islandsOf(after),
        yielded.map(({ id }) => id),
      );
  const notes = [
    yielded.length > 0 &&
      `${islands.length > 0 ? counted(islands.length, 'island') : counted(yielded.length, 'module')} made way.`,
    change && `The die ${isUm2 > wasUm2 ? 'grew' : 'shrank'} by ${change.slice(1)}.`,
    !change && edit.kind === 'trimDie' && 'The die is already as small as its modules allow.',
  ];
  if (notes.some(Boolean)) status.tell(notes.filter(Boolean).join(' '));
}
