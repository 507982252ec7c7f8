import type { Submodule } from '../../core/model/design/submodules.ts';
import { type Rect, enclosing, withHalo } from '../../core/model/physical/placement.ts';
import type { Board } from './board.ts';

/** A kept function's module on the floorplan. */
export interface Enclosure extends Rect {
  readonly id: string;
  readonly members: readonly string[];
  /** A closed one is drawn and dragged as one block. */
  readonly isClosed: boolean;
}

/** One that others have been dragged into cannot be closed. */
export function enclosuresOn(
  board: Board,
  submodules: readonly Submodule[],
  open: readonly string[],
): Enclosure[] {
  return submodules.map(({ id, members }) => {
    const outline = enclosing(
      board.placement.modules.filter((one) => members.includes(one.id)).map(withHalo),
    );
    const isWhole = board.touching(outline).every((one) => members.includes(one.id));
    return { ...outline, id, members, isClosed: isWhole && !open.includes(id) };
  });
}
