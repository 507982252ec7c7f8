// Floorplans of soft areas, which fill their room exactly. They stand in for modules that are not packed yet.
import { type Point, type Rect, atOrigin } from '../../model/physical/placement.ts';
import { sum } from '../../model/util/collections.ts';
import type { Axis } from './shape-curve.ts';
import type { Slicing } from './slices.ts';

/** A leaf of a slicing tree, with where it would like to be. */
export interface Soft extends Point {
  readonly leaf: number;
  readonly areaUm2: number;
}

export function dieOf(areaUm2: number, aspect = 1): Rect {
  return atOrigin({ widthUm: Math.sqrt(areaUm2 * aspect), heightUm: Math.sqrt(areaUm2 / aspect) });
}

/** A room cut along an axis. The first part gets `share` of it. */
export function cutRoom(room: Rect, along: Axis, share: number): [Rect, Rect] {
  const [start, length] =
    along === 0 ? (['xUm', 'widthUm'] as const) : (['yUm', 'heightUm'] as const);
  const firstUm = share * room[length];
  return [
    { ...room, [length]: firstUm },
    { ...room, [start]: room[start] + firstUm, [length]: room[length] - firstUm },
  ];
}

export function leavesOf(slicing: Slicing): number[] {
  const leaves: number[] = [];
  for (const open = [slicing]; open.length > 0;) {
    const part = open.pop() as Slicing;
    if (typeof part === 'number') leaves.push(part);
    else open.push(part.second, part.first);
  }
  return leaves;
}

/** The tree with other trees in place of its leaves. */
export function grafted(slicing: Slicing, replace: (leaf: number) => Slicing): Slicing {
  if (typeof slicing === 'number') return replace(slicing);
  const { along, first, second } = slicing;
  return { along, first: grafted(first, replace), second: grafted(second, replace) };
}

/** The tree with some of its leaves alone, of which there has to be one. */
export function pruned(slicing: Slicing, keeps: (leaf: number) => boolean): Slicing {
  const kept = (part: Slicing): Slicing | undefined => {
    if (typeof part === 'number') return keeps(part) ? part : undefined;
    const [first, second] = [kept(part.first), kept(part.second)];
    return first === undefined || second === undefined
      ? (first ?? second)
      : { ...part, first, second };
  };
  return kept(slicing) ?? slicing;
}

/** By leaf: its part of the room, in proportion to its area. */
export function treemap(slicing: Slicing, areasUm2: ArrayLike<number>, room: Rect): Rect[] {
  const rooms: Rect[] = [];
  const areaIn = (part: Slicing): number => sum(leavesOf(part), (leaf) => areasUm2[leaf]);
  const share = (part: Slicing, own: Rect): void => {
    if (typeof part === 'number') return void (rooms[part] = own);
    const [first, second] = cutRoom(own, part.along, areaIn(part.first) / areaIn(part));
    share(part.first, first);
    share(part.second, second);
  };
  share(slicing, room);
  return rooms;
}

/**
 * A slicing tree that keeps the leaves' order on both axes. Each cut crosses the longer side of its room where
 * that best halves the area. `place` is told the room that each leaf ends in.
 */
export function bisected(
  items: readonly Soft[],
  room: Rect,
  place?: (leaf: number, room: Rect) => void,
): Slicing {
  if (items.length === 1) {
    place?.(items[0].leaf, room);
    return items[0].leaf;
  }
  const along = room.widthUm >= room.heightUm ? 0 : 1;
  const ordered = items.toSorted((a, b) => (along === 0 ? a.xUm - b.xUm : a.yUm - b.yUm));
  const totalUm2 = sum(items, ({ areaUm2 }) => areaUm2);
  let [cut, firstUm2] = [1, ordered[0].areaUm2];
  while (cut < items.length - 1 && 2 * firstUm2 + ordered[cut].areaUm2 < totalUm2)
    firstUm2 += ordered[cut++].areaUm2;
  const [first, second] = cutRoom(room, along, firstUm2 / totalUm2);
  return {
    along,
    first: bisected(ordered.slice(0, cut), first, place),
    second: bisected(ordered.slice(cut), second, place),
  };
}

/** The parts side by side along an axis, as a balanced tree. */
export function inLine(parts: readonly Slicing[], along: Axis): Slicing {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return {
    along,
    first: inLine(parts.slice(0, half), along),
    second: inLine(parts.slice(half), along),
  };
}
