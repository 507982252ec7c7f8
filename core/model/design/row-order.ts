// The order of the blocks along the buses, and the edits that change it.
import { type PlacedModule, centreOf, movedBy } from '../physical/placement.ts';
import { indexBy, lookup } from '../util/collections.ts';
import type { BusPlan } from './bus.ts';
import { type AnyDesign, type Design, isBlockPlan } from './design.ts';
import type { Edit } from './edit.ts';

/** The row in which the blocks lie from left to right, if one of `ids` has another place in it than on the buses. */
export function rowOnDie(
  { blocks }: BusPlan,
  modules: readonly PlacedModule[],
  ids: readonly string[],
): readonly string[] | undefined {
  const placed = indexBy(modules, ({ id }) => id);
  const xOf = (id: string): number => centreOf(lookup(placed, id)).xUm;
  const row = blocks.toSorted((a, b) => xOf(a) - xOf(b));
  return ids.some((id) => row.indexOf(id) !== blocks.indexOf(id)) ? row : undefined;
}

/** The row that an edit asks for, or undefined if it leaves the blocks' order alone. A drop always does. */
export function rowAfter(
  { placement }: Design,
  bus: BusPlan,
  edit: Edit,
): readonly string[] | undefined {
  switch (edit.kind) {
    case 'reorder':
      return edit.ids;
    case 'swap': {
      const { ids } = edit;
      if (!ids.every((id) => bus.blocks.includes(id))) return undefined;
      return bus.blocks.map((id) => (ids.includes(id) ? ids[1 - ids.indexOf(id)] : id));
    }
    case 'move': {
      const { ids, by } = edit;
      const moved = placement.modules.map((one) => (ids.includes(one.id) ? movedBy(one, by) : one));
      return rowOnDie(bus, moved, ids);
    }
    default:
      return undefined;
  }
}

/** Whether an edit routes the buses again, which is a search and takes seconds. */
export function reroutes(design: AnyDesign, edit: Edit): boolean {
  if (isBlockPlan(design) || !design.bus) return false;
  return edit.kind === 'rebind' || rowAfter(design, design.bus, edit) !== undefined;
}
