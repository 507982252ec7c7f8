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
  /** Where it wants to be: at the pointer if it is held, or else where it is. */
  readonly wish: Room;
  readonly role: 'held' | 'free' | 'fixed';
  /** The sizes that it can take, that of its wish first. */
  readonly shapes: readonly Pair[];
  /** What it costs for each grid unit between it and its wish, and to give it another shape. */
  readonly distanceCost: number;
  readonly shapeCost: number;
  /** How far it may be pushed. */
  readonly reach: number;
}

/** Where to put the pieces so that those that are held come near their wishes. Lengths are in grid units. */
export interface DropProblem {
  readonly pieces: readonly Piece[];
  /** The indices of those that are held. */
  readonly held: readonly number[];
  /** Whether they must be exactly at their wishes. */
  readonly isExact: boolean;
  /** What can be filled at no cost. */
  readonly frame: ByAxis<AxisSpan>;
  /** What no piece may pass. */
  readonly walls: ByAxis<AxisSpan>;
  /** The die's side, if it were square. */
  readonly side: number;
  /** The cost of a frame that has grown to this size. */
  readonly growthCost: (width: number, height: number) => number;
  readonly mayGrowTo: (width: number, height: number) => boolean;
  /** No square grid unit of growth costs less. */
  readonly leastAreaCost: number;
}

export function lengthOf({ low, high }: AxisSpan): number {
  return high - low;
}

export function middleOf({ at, size }: Room, axis: Axis): number {
  return at[axis] + size[axis] / 2;
}

/** The coordinate at which a piece of this length has its middle where its wish has. */
export function wishedAt({ wish }: Piece, axis: Axis, length: number): number {
  return wish.at[axis] + Math.round((wish.size[axis] - length) / 2);
}

/** The gap between two rooms, which is 0 if they touch or overlap. */
export function gapBetween(a: Room, b: Room): number {
  const along = (axis: Axis): number =>
    Math.max(0, a.at[axis] - farSide(b, axis), b.at[axis] - farSide(a, axis));
  return along(0) + along(1);
}
