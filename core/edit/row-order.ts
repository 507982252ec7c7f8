import type { BusPlan } from '../model/bus.ts';
import { indexBy, lookup } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import type { Edit } from '../model/edit.ts';
import { centreOf } from '../model/placement.ts';

/** The row that an edit asks for, or undefined if it leaves the blocks' order alone. */
export function rowAfter(
  { placement }: Design,
  { blocks }: BusPlan,
  edit: Edit,
): readonly string[] | undefined {
  switch (edit.kind) {
    case 'reorder':
      return edit.ids;
    case 'swap': {
      const { ids } = edit;
      if (!ids.every((id) => blocks.includes(id))) return undefined;
      return blocks.map((id) => (ids.includes(id) ? ids[1 - ids.indexOf(id)] : id));
    }
    case 'move': {
      const { ids, by } = edit;
      const placed = indexBy(placement.modules, ({ id }) => id);
      const xOf = (id: string): number =>
        centreOf(lookup(placed, id)).xUm + (ids.includes(id) ? by.xUm : 0);
      const row = blocks.toSorted((a, b) => xOf(a) - xOf(b));
      return ids.some((id) => row.indexOf(id) !== blocks.indexOf(id)) ? row : undefined;
    }
    default:
      return undefined;
  }
}
