import type { ThermalPackage } from '../../model/physical/heat.ts';
import type { Point, Rect, Size } from '../../model/physical/placement.ts';

export const NOBODY = -1;

/** Something to be placed, with whatever margin it needs. */
export interface Piece {
  /** A hard block has one, or two if it may be turned. A soft one has many. */
  readonly shapes: readonly Size[];
  /** Present if it may not move. A keep-out is such a piece, without any net. */
  readonly fixedAt?: Rect;
}

/** Its length is half the perimeter around its pads and its pieces' centres. */
export interface Net {
  readonly pieces: readonly number[];
  readonly pads: readonly Point[];
  readonly weight: number;
}

export interface HeatGoal {
  readonly package: ThermalPackage;
  /** By piece. */
  readonly powersW: readonly number[];
  /** The per cent of wire that one per cent of the hottest piece's rise is worth. */
  readonly weight: number;
}

export interface PlacementProblem {
  readonly outline: Size;
  readonly pieces: readonly Piece[];
  /** A function is called again as the pieces move, for timing-driven net weights. */
  readonly nets: readonly Net[] | ((places: readonly Rect[]) => readonly Net[]);
  readonly heat?: HeatGoal;
}
