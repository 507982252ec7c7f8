import { type Pair, type Room, farSide } from '../floorplan/rooms.ts';
import type { Axis } from '../floorplan/shape-curve.ts';

/** One value for each axis. */
export type ByAxis<T> = readonly [x: T, y: T];

export interface AxisSpan {
  readonly low: number;
  readonly high: number;
}

/** A module, or several that move as one. */
export interface Piece {
  /** Where it is. */
  readonly room: Room;
  /** Its target: at the pointer if it is held, or else where it is. */
  readonly wish: Room;
  readonly role: 'held' | 'free' | 'fixed';
  /** The sizes that it can take, that of its target first. */
  readonly shapes: readonly Pair[];
  /** The cost of each grid unit between it and its target, and of giving it another shape. */
  readonly distanceCost: number;
  readonly shapeCost: number;
  /** How far it may be pushed. */
  readonly reach: number;
}

/** A drop: place the pieces so that the held (dragged) ones come near their targets. Lengths are in grid units. */
export interface DropProblem {
  readonly pieces: readonly Piece[];
  /** The indices of those that are held. */
  readonly held: readonly number[];
  /** Whether they must be exactly at their targets. */
  readonly isExact: boolean;
  /** The outline that can be filled at no cost. */
  readonly frame: ByAxis<AxisSpan>;
  /** The limits that no piece may pass, however the frame grows. */
  readonly walls: ByAxis<AxisSpan>;
  /** The die's side, if it were square. */
  readonly side: number;
  /** The cost of a frame that has grown to this size. */
  readonly growthCost: (width: number, height: number) => number;
  readonly mayGrowTo: (width: number, height: number) => boolean;
  /** A lower bound on the cost of growing by one square grid unit. */
  readonly leastAreaCost: number;
}

export function lengthOf({ low, high }: AxisSpan): number {
  return high - low;
}

export function middleOf({ at, size }: Room, axis: Axis): number {
  return at[axis] + size[axis] / 2;
}

/** The coordinate that centres a piece of this length on its target. */
export function wishedAt({ wish }: Piece, axis: Axis, length: number): number {
  return wish.at[axis] + Math.round((wish.size[axis] - length) / 2);
}

/** The gap between two rooms, which is 0 if they touch or overlap. */
export function gapBetween(a: Room, b: Room): number {
  const along = (axis: Axis): number =>
    Math.max(0, a.at[axis] - farSide(b, axis), b.at[axis] - farSide(a, axis));
  return along(0) + along(1);
}
