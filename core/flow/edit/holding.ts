// The placers respect only locks, so hand-placed modules are locked during a search.
import type { AnyDesign } from '../../model/design/design.ts';
import { handWorkOf, withHandWorkLocked } from '../../model/design/hand-work.ts';
import { editFloorplan } from './floorplan-edits.ts';

export function held<T extends AnyDesign>(design: T): T {
  return { ...design, placement: withHandWorkLocked(design.placement) };
}

/** What a search made of `held(before)`, with only the designer's own locks. */
export function released<T extends AnyDesign>(before: T, made: T): T {
  const { placed } = handWorkOf(before.placement);
  const ids = handWorkOf(made.placement).locked.filter((id) => placed.includes(id));
  if (ids.length === 0) return made;
  return {
    ...made,
    placement: editFloorplan(made, { kind: 'lock', ids, locked: false }).placement,
  };
}
