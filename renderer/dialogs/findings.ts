import { operationsOf } from '../../core/model/behaviour/behaviour.ts';
import { pinId } from '../../core/model/design/netlist.ts';
import { counted } from '../../core/model/util/collections.ts';
import { showKeys } from '../actions/keys.ts';
import { commands } from '../actions/table.svelte.ts';
import { navigation } from '../floorplan/navigation.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { names } from '../state/names.svelte.ts';

const NAME_LETTERS = 48;

export interface Finding {
  readonly label: string;
  readonly detail: string;
  readonly run: () => void;
}

function matching<T>(
  items: readonly T[],
  query: string,
  nameOf: (item: T) => string,
  moreOf: (item: T) => string,
): T[] {
  const wanted = query.trim().toLowerCase();
  const rank = (item: T): number =>
    nameOf(item).toLowerCase() === wanted
      ? 0
      : nameOf(item).toLowerCase().startsWith(wanted)
        ? 1
        : 2;
  return items
    .filter((item) =>
      wanted
        .split(/\s+/)
        .every((word) => `${nameOf(item)} ${moreOf(item)}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => rank(a) - rank(b));
}

export function findCommands(query: string): Finding[] {
  const runnable = commands.all.filter(
    ({ run, enabled, id }) => run && enabled && id !== 'palette',
  );
  return matching(
    runnable,
    query,
    ({ label = '' }) => label.replace(/…$/, ''),
    ({ trail }) => trail.join(' '),
  ).map(({ label = '', trail, keys, run }) => ({
    label: [...trail.slice(1), label].join(': '),
    detail: keys ? showKeys(keys) : '',
    run: () => void run?.(),
  }));
}

/** Islands, modules, operations and ports by name or kind. Several modules can be selected at once. */
export function findInDesign(query: string): Finding[] {
  if (!doc.physical) return [];
  const { placement } = doc.physical;
  const select = (ids: readonly string[]): void => {
    focus.select(ids);
    if (focus.modules.length > 0) navigation.reveal(focus.modules[0]);
  };
  const modules = matching(
    [...doc.figures.values()],
    query,
    ({ id }) => id,
    ({ kind }) => kind,
  );
  const [best, ...others] = modules.map(({ id, kind }) => ({
    label: id,
    detail: kind,
    run: () => select([id]),
  }));
  const all = {
    label: `All ${modules.length} matching modules`,
    detail: '',
    run: () => select(modules.map(({ id }) => id)),
  };
  const islands = matching(
    doc.islands,
    query,
    ({ id }) => id,
    () => '',
  );
  return [
    ...islands.map(({ id, members }) => ({
      label: id,
      detail: `island of ${counted(members.length, 'module')}`,
      run: () => select(members),
    })),
    ...(best ? [best] : []),
    ...(others.length > 0 ? [all, ...others] : []),
    ...matching(
      doc.design ? operationsOf(doc.design.behaviour) : [],
      query,
      // An id that is typed in full comes first.
      ({ id }) => (id === query.trim() ? id : names.brief(id, Infinity)),
      ({ id, kind }) => `${names.whole(id)} ${id} ${kind === 'move' ? 'move transfer' : kind}`,
    ).map(({ id, kind }) => ({
      label: names.fitted(id, NAME_LETTERS),
      detail: kind === 'move' ? `transfer ${id}` : `${kind} operation ${id}`,
      run: () => focus.selectOperation(id),
    })),
    ...matching(
      placement.pins,
      query,
      ({ port }) => port,
      () => 'pin',
    ).map(({ port }) => ({ label: port, detail: 'pin', run: () => select([pinId(port)]) })),
  ];
}
