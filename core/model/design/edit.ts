import type { HeatModel } from '../physical/heat.ts';
import {
  type PlacedModule,
  type Placement,
  type Point,
  type Rect,
  type Size,
  movedBy,
  onGrid,
} from '../physical/placement.ts';
import { indexBy } from '../util/collections.ts';

export const ALIGNMENTS = ['left', 'centre', 'right', 'bottom', 'middle', 'top'] as const;
export type Alignment = (typeof ALIGNMENTS)[number];

/** Puts modules near a place with the least disturbance, on a die that follows them. */
export interface DropEdit {
  readonly kind: 'drop';
  readonly ids: readonly string[];
  readonly by: Point;
  /** The die is enlarged only when the pointer, as well as the modules' centre, lies outside it. */
  readonly pointer?: Point;
  /** Insists on the place, whatever that does to the other modules and the die. */
  readonly exact?: boolean;
}

/** With `nearby`, what has changed may settle near its place, as after a drop. */
interface Settling {
  readonly nearby?: boolean;
}

export type FloorplanEdit =
  | DropEdit
  /** Moves by exactly this offset. The die's lower left corner stays. */
  | { readonly kind: 'move'; readonly ids: readonly string[]; readonly by: Point }
  /** A quarter turn anticlockwise, about the middle of all the modules. */
  | ({ readonly kind: 'rotate'; readonly ids: readonly string[] } & Settling)
  /** To the shape whose width is nearest, about the module's centre. */
  | ({ readonly kind: 'reshape'; readonly id: string; readonly widthUm: number } & Settling)
  | ({ readonly kind: 'swap'; readonly ids: readonly string[] } & Settling)
  | { readonly kind: 'align'; readonly ids: readonly string[]; readonly to: Alignment }
  | { readonly kind: 'lock'; readonly ids: readonly string[]; readonly locked: boolean }
  | { readonly kind: 'lockDie'; readonly locked: boolean }
  | { readonly kind: 'resizeDie'; readonly die: Size }
  | { readonly kind: 'trimDie' }
  /** Replaces all keep-outs. */
  | { readonly kind: 'keepOut'; readonly rects: readonly Rect[] }
  /** To the point of the die's edge that is nearest. */
  | { readonly kind: 'movePin'; readonly port: string; readonly to: Point }
  | { readonly kind: 'chooseAlternative'; readonly index: number };

/** One change that a designer makes to a design, from the window or the command line. */
export type Edit =
  | FloorplanEdit
  /** The blocks of a design on buses, in a new order. */
  | { readonly kind: 'reorder'; readonly ids: readonly string[] }
  /** Slow units take as many cycles as they need at this clock. */
  | { readonly kind: 'reclock'; readonly clockNs: number }
  | { readonly kind: 'setHeat'; readonly heat: HeatModel }
  | { readonly kind: 'limitHeat'; readonly maxTempC: number | null }
  /** Null goes back to the modelled power. */
  | { readonly kind: 'setPower'; readonly id: string; readonly powerW: number | null }
  | {
      readonly kind: 'rebind';
      readonly operation: string;
      readonly step: number;
      readonly unit: string;
    };

/** A floorplan after an edit. */
export interface Edited {
  readonly placement: Placement;
  /** The die's new origin, in the coordinates from before the edit. The placement is relative to it. */
  readonly corner: Point;
}

/** The modules that an edit has moved or reshaped, as they were. A shift of the die's corner moves none. */
export function displaced(before: Placement, { placement, corner }: Edited): PlacedModule[] {
  const now = indexBy(placement.modules, ({ id }) => id);
  return before.modules.filter((was) => {
    const is = now.get(was.id);
    if (!is) return false;
    const { xUm, yUm } = movedBy(is, corner);
    return xUm !== onGrid(was.xUm) || yUm !== onGrid(was.yUm) || is.widthUm !== was.widthUm;
  });
}

/** The two searches that keep one half of a design and redo the other. */
export type Rework = (typeof REWORKS)[number];
/** `replace` keeps only what is locked. `replaceRest` keeps what was placed by hand too. */
export const REWORKS = ['replace', 'replaceRest', 'reschedule'] as const;

/** A step and unit that an operation could move to, with the clock that is expected there. */
export interface LegalCell {
  readonly step: number;
  readonly unit: string;
  readonly clockNs: number;
}
