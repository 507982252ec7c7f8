import {
  GRID_PER_UM,
  type PlacedModule,
  type Rect,
  type Size,
  inGridUnits,
  withHalo,
} from '../../model/physical/placement.ts';
import { maxOf, minOf } from '../../model/util/collections.ts';
import type { Axis } from './shape-curve.ts';

export type Pair = readonly [x: number, y: number];

/** A module with its halo, in whole grid units, so that touching and overlapping are exact. */
export interface Room {
  readonly id: string;
  readonly at: Pair;
  readonly size: Pair;
}

export function extentOf({ widthUm, heightUm }: Size): Pair {
  return [inGridUnits(widthUm), inGridUnits(heightUm)];
}

export function roomOf(module: PlacedModule): Room {
  const rect = withHalo(module);
  return {
    id: module.id,
    at: [inGridUnits(rect.xUm), inGridUnits(rect.yUm)],
    size: extentOf(rect),
  };
}

export function movedInto(module: PlacedModule, { at }: Room): PlacedModule {
  const halo = inGridUnits(module.haloUm);
  return { ...module, xUm: (at[0] + halo) / GRID_PER_UM, yUm: (at[1] + halo) / GRID_PER_UM };
}

export function farSide(room: Room, axis: Axis): number {
  return room.at[axis] + room.size[axis];
}

function overlapsAlong(a: Room, b: Room, axis: Axis): boolean {
  return a.at[axis] < farSide(b, axis) && b.at[axis] < farSide(a, axis);
}

export function overlaps(a: Room, b: Room): boolean {
  return overlapsAlong(a, b, 0) && overlapsAlong(a, b, 1);
}

export function slid(room: Room, axis: Axis, to: number): Room {
  return { ...room, at: axis === 0 ? [to, room.at[1]] : [room.at[0], to] };
}

export function distance(a: Room, b: Room): number {
  return Math.abs(a.at[0] - b.at[0]) + Math.abs(a.at[1] - b.at[1]);
}

/** The free place that is nearest to the room's own, counting `price` on top of the distance, and costs less than `most`. */
export function nearestHole(
  room: Room,
  others: readonly Room[],
  die: Pair,
  price: (room: Room) => number,
  most = Infinity,
): Room | undefined {
  let best: Room | undefined;
  let least = most;
  // The best place is in line with the present one, or touches a wall or a neighbour.
  const stops = (axis: Axis, among: readonly Room[]): number[] => {
    const [at, size] = [room.at[axis], room.size[axis]];
    const all = [at, 0, die[axis] - size];
    for (const other of among) all.push(farSide(other, axis), other.at[axis] - size);
    return all
      .filter((stop) => stop >= 0 && Math.abs(stop - at) < least)
      .sort((a, b) => Math.abs(a - at) - Math.abs(b - at));
  };
  for (const x of stops(0, others)) {
    if (Math.abs(x - room.at[0]) >= least) break;
    const column = slid(room, 0, x);
    const inColumn = others.filter((other) => overlapsAlong(column, other, 0));
    for (const y of stops(1, inColumn)) {
      const candidate = slid(column, 1, y);
      if (distance(room, candidate) >= least) break;
      const cost = distance(room, candidate) + price(candidate);
      if (cost < least && !inColumn.some((other) => overlapsAlong(candidate, other, 1)))
        [best, least] = [candidate, cost];
    }
  }
  return best;
}

export function areaOfRoom({ size }: Room): number {
  return size[0] * size[1];
}

export function rectOfRoom({ at, size }: Omit<Room, 'id'>): Rect {
  const [xUm, yUm, widthUm, heightUm] = [...at, ...size].map((length) => length / GRID_PER_UM);
  return { xUm, yUm, widthUm, heightUm };
}

/** The least room that covers some others. It has the id of the first. */
export function covering(rooms: readonly Room[]): Room {
  const low = (axis: Axis): number => minOf(rooms.map(({ at }) => at[axis]));
  const high = (axis: Axis): number => maxOf(rooms.map((room) => farSide(room, axis)));
  // Adding 0 turns −0 into 0.
  const at = [0 + low(0), 0 + low(1)] as const;
  return { id: rooms[0].id, at, size: [high(0) - at[0], high(1) - at[1]] };
}

/** The part of a room between two coordinates on one axis, as a list of one room or none. */
export function slice(room: Room, axis: Axis, from: number, to: number): Room[] {
  const [low, high] = [Math.max(from, room.at[axis]), Math.min(to, farSide(room, axis))];
  const size: Pair = axis === 0 ? [high - low, room.size[1]] : [room.size[0], high - low];
  return low < high ? [{ ...slid(room, axis, low), size }] : [];
}

/** What is left of a room around another, in up to four parts. */
export function around(room: Room, hole: Room): Room[] {
  if (!overlaps(room, hole)) return [room];
  const beside = (part: Room, axis: Axis): Room[] => [
    ...slice(part, axis, -Infinity, hole.at[axis]),
    ...slice(part, axis, farSide(hole, axis), Infinity),
  ];
  return [...beside(room, 0), ...beside(slice(room, 0, hole.at[0], farSide(hole, 0))[0], 1)];
}
