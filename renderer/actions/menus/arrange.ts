import { ALIGNMENTS, type Edit } from '../../../core/model/design/edit.ts';
import { doc } from '../../state/document.svelte.ts';
import { focus } from '../../state/focus.svelte.ts';
import { status } from '../../state/status.svelte.ts';
import { applyEdit } from '../editing.ts';
import { type Command, SEPARATOR, command } from './command.ts';

/** Also the floorplan's context menu. */
export function arrangeMenu(): Command[] {
  const { ids, modules } = focus;
  const editable = doc.physical !== undefined && !status.job && focus.replayFrame === undefined;
  const edit = (id: string, label: string, made: Edit, possible: boolean, keys?: string): Command =>
    command(id, label, () => applyEdit(made), { keys, enabled: editable && possible });
  // Whole islands are swapped and aligned as wholes.
  const count = focus.islands.length || ids.length;
  const locked = modules.length > 0 && modules.every((module) => module.locked);
  const dieLocked = doc.physical?.placement.dieLocked ?? false;
  const alignments = ALIGNMENTS.map((to) =>
    edit(`align ${to}`, to[0].toUpperCase() + to.slice(1), { kind: 'align', ids, to }, count > 1),
  );
  return [
    edit('rotate', 'Rotate', { kind: 'rotate', ids, nearby: true }, ids.length > 0, 'R'),
    edit('swap', 'Swap', { kind: 'swap', ids, nearby: true }, count === 2, 'S'),
    { label: 'Align', id: 'align', enabled: editable && count > 1, items: alignments },
    {
      ...edit('lock', 'Lock', { kind: 'lock', ids, locked: !locked }, ids.length > 0, 'L'),
      checked: locked,
    },
    SEPARATOR,
    edit('trimDie', 'Trim Die to Modules', { kind: 'trimDie' }, true),
    {
      ...edit('lockDie', 'Lock Die Size', { kind: 'lockDie', locked: !dieLocked }, true),
      checked: dieLocked,
    },
  ];
}
