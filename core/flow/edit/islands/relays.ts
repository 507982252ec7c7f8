import {
  type Placement,
  type Rect,
  centreOf,
  obstaclesOf,
  rectOnGrid,
} from '../../../model/physical/placement.ts';
import { RANGES } from '../../../model/settings/settings.ts';
import { leastBy, range } from '../../../model/util/collections.ts';
import { speck } from '../../../physical/floorplan/resize.ts';
import {
  type Room,
  extentOf,
  farSide,
  nearestHole,
  rectOfRoom,
  roomOf,
} from '../../../physical/floorplan/rooms.ts';
import { AXES } from '../../../physical/floorplan/shape-curve.ts';
import type { Slicing } from '../../../physical/floorplan/slices.ts';
import { grafted, inLine, pruned } from '../../../physical/floorplan/treemap.ts';
import { IslandDelays, type IslandProblem } from '../../../schedule/islands/island-delays.ts';
import { IslandFloorplan } from '../../../schedule/islands/island-floorplan.ts';
import { NONE } from '../../../schedule/problem/tasks.ts';
import { RELAY_SIDE } from './tuning.ts';

/** The islands of a design where they stand, perhaps with other relays than it has. */
export interface IslandLayout {
  readonly floorplan: IslandFloorplan;
  /** By island: its number in the design, or `NONE` for a new relay. */
  readonly origins: readonly number[];
}

/** The layout with some of its islands, in the given order. */
export function withIslands(
  { floorplan, origins }: IslandLayout,
  kept: readonly number[],
): IslandLayout {
  const slicing = grafted(
    pruned(floorplan.slicing, (island) => kept.includes(island)),
    (island) => kept.indexOf(island),
  );
  return {
    floorplan: new IslandFloorplan(
      slicing,
      kept.map((island) => floorplan.rooms[island]),
      range(kept.length).filter((island) => floorplan.relays.includes(kept[island])),
    ),
    origins: kept.map((island) => origins[island]),
  };
}

/**
 * Adds relays in free room, wherever a value cannot reach the next island in one cycle of this clock. A bus without
 * segments has no place for a register, and so gets none.
 */
export function withRelays(
  layout: IslandLayout,
  problem: IslandProblem,
  placement: Placement,
  clockNs: number,
): IslandLayout {
  const { floorplan, origins } = layout;
  const { count, rooms } = floorplan;
  if (problem.bus?.segmented === false) return layout;
  const { hopNs } = new IslandDelays(problem, floorplan);
  const neededNs = (a: number, b: number): number =>
    Math.max(hopNs[a * count + b], hopNs[b * count + a]);
  const taken = [...rooms.map(roomAt), ...obstaclesOf(placement).map(roomOf)];
  const die = extentOf(placement.die);
  const isOutside = (room: Room): boolean => AXES.some((axis) => farSide(room, axis) > die[axis]);
  const added: { room: Rect; before: number }[] = [];
  for (const [from, to] of spanningTree(count, neededNs)) {
    if (neededNs(from, to) <= clockNs) continue;
    const most = RANGES.islands.max - count - added.length;
    const sideUm = RELAY_SIDE * floorplan.meanSideUm;
    for (const wish of relaysBetween([rooms[from], rooms[to]], {
      problem,
      clockNs,
      sideUm,
      most,
    })) {
      const room = nearestHole(roomAt(wish), taken, die, (one) => (isOutside(one) ? Infinity : 0));
      if (!room) continue;
      taken.push(room);
      added.push({ room: rectOfRoom(room), before: to });
    }
  }
  if (added.length === 0) return layout;
  const numbers = added.map((_, index) => count + index);
  const grown = {
    floorplan: new IslandFloorplan(
      inLine([floorplan.slicing, ...numbers], 0),
      [...rooms, ...added.map(({ room }) => room)],
      [...floorplan.relays, ...numbers],
    ),
    origins: [...origins, ...added.map(() => NONE)],
  };
  if (!problem.bus) return grown;
  // Islands are numbered along their buses.
  return withIslands(
    grown,
    range(count).flatMap((island) => [
      ...numbers.filter((relay) => added[relay - count].before === island),
      island,
    ]),
  );
}

function roomAt(rect: Rect): Room {
  return roomOf({ ...speck(''), ...rectOnGrid(rect) });
}

/** Prim's algorithm: the shortest hops that join all the islands. */
function spanningTree(
  count: number,
  lengthOf: (a: number, b: number) => number,
): [from: number, to: number][] {
  const nearest = range(count).map(() => 0);
  const left = range(count).slice(1);
  return range(count - 1).map(() => {
    const next = leastBy(left, (island) => lengthOf(nearest[island], island));
    left.splice(left.indexOf(next), 1);
    for (const island of left)
      if (lengthOf(next, island) < lengthOf(nearest[island], island)) nearest[island] = next;
    return [nearest[next], next];
  });
}

interface Spacing {
  readonly problem: IslandProblem;
  readonly clockNs: number;
  readonly sideUm: number;
  readonly most: number;
}

/** The fewest evenly spaced relays whose hops fit the clock, or else as many as the gap has room for. */
function relaysBetween(
  ends: readonly [Rect, Rect],
  { problem, clockNs, sideUm, most }: Spacing,
): Rect[] {
  const [a, b] = ends.map(centreOf);
  const gapUm = Math.max(
    Math.abs(a.xUm - b.xUm) - (ends[0].widthUm + ends[1].widthUm) / 2,
    Math.abs(a.yUm - b.yUm) - (ends[0].heightUm + ends[1].heightUm) / 2,
  );
  const at = (share: number): Rect => ({
    xUm: Math.max(0, a.xUm + share * (b.xUm - a.xUm) - sideUm / 2),
    yUm: Math.max(0, a.yUm + share * (b.yUm - a.yUm) - sideUm / 2),
    widthUm: sideUm,
    heightUm: sideUm,
  });
  const pair: Slicing = inLine([0, 1], 0);
  // The hops at the two ends are the longest, since they start inside the larger rooms.
  const fits = (end: Rect, share: number): boolean =>
    new IslandDelays(problem, new IslandFloorplan(pair, [end, at(share)])).hopNs[1] <= clockNs;
  let count = 0;
  while (count < Math.min(most, Math.floor(gapUm / sideUm))) {
    count++;
    if (fits(ends[0], 1 / (count + 1)) && fits(ends[1], count / (count + 1))) break;
  }
  return range(count).map((index) => at((index + 1) / (count + 1)));
}
