import type { Design } from '../../model/design/design.ts';
import type { FATES, Reuse } from '../../model/design/reuse.ts';
import { indexBy, sameData } from '../../model/util/collections.ts';
import { type Existing, wiresOf } from './existing.ts';

/** What has become, in a new design, of the modules and connections that were there. */
export function reuseOf(
  { ids, placement: before, profits, design }: Existing,
  { netlist, placement: { modules } }: Pick<Design, 'netlist' | 'placement'>,
): Reuse {
  const [was, now] = [before.modules, modules].map((own) => indexBy(own, ({ id }) => id));
  const fateOf = (id: string): (typeof FATES)[number] => {
    const [old, own] = [was.get(id), now.get(id)];
    if (!own) return 'removed';
    if (!old) return ids.includes(id) ? 'kept' : 'added';
    if (old.xUm !== own.xUm || old.yUm !== own.yUm) return 'moved';
    return !design || sameData(old, own) ? 'kept' : 'resized';
  };
  const fates = Object.groupBy(new Set([...now.keys(), ...ids]), fateOf);
  const { kept = [], resized = [], moved = [], added = [], removed = [] } = fates;
  const wires = wiresOf(netlist);
  const old = wires.filter((wire) => profits.has(wire)).length;
  return { kept, resized, moved, added, removed, wires: { kept: old, added: wires.length - old } };
}
