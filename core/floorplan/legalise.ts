import { greatest, leastBy, lookup, sum } from '../model/collections.ts';
import { InfeasibleError } from '../model/errors.ts';
import {
  GRID_PER_UM,
  type Placement,
  type Size,
  areaOf,
  atOrigin,
  obstaclesOf,
} from '../model/placement.ts';
import { formatArea } from '../model/quantities.ts';
import type { Constraints } from '../model/settings.ts';
import { pinsOnResizedDie } from './pins.ts';
import {
  type Pair,
  type Room,
  distance,
  extentOf,
  farSide,
  movedInto,
  nearestHole,
  overlaps,
  roomOf,
  slid,
} from './rooms.ts';
import type { Axis } from './shape-curve.ts';

/** Moving a side of the die counts as much as moving this many modules as far. */
const GROWTH_PRICE = 4;

const DIRECTIONS: readonly (readonly [Axis, 1 | -1])[] = [
  [0, 1],
  [0, -1],
  [1, 1],
  [1, -1],
];

export interface Rules extends Pick<Constraints, 'maxAreaUm2' | 'aspect'> {
  /** Modules that stay where they are now, besides the locked ones. */
  readonly pinned: readonly string[];
  /** Modules that yield before any other does. */
  readonly loose?: readonly string[];
}

/**
 * Removes all overlaps with little movement, or says why it cannot. Each displaced module, largest
 * first, takes the cheapest of five ways: the nearest hole, or shoving its way left, right, up or
 * down. The die grows up and to the right if that is cheaper still, unless it is locked.
 */
export function legalise(placement: Placement, rules: Rules): Placement {
  const { dieLocked } = placement;
  const modules = [...placement.modules, ...obstaclesOf(placement)];
  const { pinned, loose = [], maxAreaUm2 = Infinity, aspect } = rules;
  const locked = new Set(modules.filter((module) => module.locked).map(({ id }) => id));
  const fixed = new Set([...pinned, ...locked].filter((id) => !loose.includes(id)));
  let die = extentOf(placement.die);

  const grownBy = (rooms: readonly Room[]): Pair => {
    const [width, height] = ([0, 1] as const).map((axis) =>
      greatest(rooms, (room) => farSide(room, axis), die[axis]),
    );
    if (!aspect || (width === die[0] && height === die[1])) return [width, height];
    return [
      Math.max(width, Math.ceil(height * aspect)),
      Math.max(height, Math.ceil(width / aspect)),
    ];
  };
  const price = (rooms: readonly Room[]): number => {
    const grown = grownBy(rooms);
    const growth = grown[0] - die[0] + grown[1] - die[1];
    const forbidden = growth > 0 && (dieLocked || areaOf(sizeOf(grown)) > maxAreaUm2);
    return forbidden || rooms.some(({ at }) => at[0] < 0 || at[1] < 0)
      ? Infinity
      : GROWTH_PRICE * growth;
  };
  const whyNoRoom = dieLocked
    ? 'the die is too small; enlarge or unlock it'
    : `the die may not grow past ${formatArea(maxAreaUm2)}`;

  const rank = ({ id }: Room): number =>
    locked.has(id) && fixed.has(id) ? 0 : fixed.has(id) ? 1 : loose.includes(id) ? 3 : 2;
  const settled = new Map<string, Room>();
  const displaced: Room[] = [];
  for (const room of obstaclesOf(placement).map(roomOf)) settled.set(room.id, room);
  for (const room of placement.modules.map(roomOf).sort((a, b) => rank(a) - rank(b))) {
    const obstacle = settled.values().find((other) => overlaps(room, other));
    const fits = price([room]) < Infinity;
    if (!obstacle && fits && (fixed.has(room.id) || price([room]) === 0)) {
      settled.set(room.id, room);
      die = grownBy([room]);
    } else if (!fixed.has(room.id)) displaced.push(room);
    else if (obstacle)
      throw new InfeasibleError(
        `${room.id} would overlap ${obstacle.id}${locked.has(obstacle.id) ? ', which is locked' : ''}`,
      );
    else
      throw new InfeasibleError(
        `${room.id} would lie outside the die: ${room.at.some((at) => at < 0) ? 'it and its halo must stay above and to the right of the origin' : whyNoRoom}`,
      );
  }

  for (const room of displaced.sort((a, b) => b.size[0] * b.size[1] - a.size[0] * a.size[1])) {
    const others = [...settled.values()];
    const hole = nearestHole(room, others, die, (candidate) => price([candidate]));
    const starts = [inside(room, [Infinity, Infinity]), inside(room, die)];
    const ways = [
      ...starts.flatMap((start) =>
        DIRECTIONS.map(([axis, sign]) => shove(start, others, fixed, axis, sign)),
      ),
      ...(hole ? [[hole]] : []),
    ];
    const cost = (way: readonly Room[]): number =>
      price(way) + sum(way, (moved) => distance(moved, settled.get(moved.id) ?? room));
    const best = leastBy(ways, cost);
    if (cost(best) === Infinity)
      throw new InfeasibleError(`there is no room for ${room.id}: ${whyNoRoom}`);
    for (const moved of best) settled.set(moved.id, moved);
    die = grownBy(best);
  }

  return {
    ...placement,
    die: sizeOf(die),
    modules: placement.modules.map((module) => movedInto(module, lookup(settled, module.id))),
    pins: pinsOnResizedDie(placement.pins, placement.die, atOrigin(sizeOf(die))),
  };
}

function sizeOf([width, height]: Pair): Size {
  return { widthUm: width / GRID_PER_UM, heightUm: height / GRID_PER_UM };
}

function inside(room: Room, die: Pair): Room {
  const clamp = (axis: Axis): number =>
    Math.max(0, Math.min(room.at[axis], die[axis] - room.size[axis]));
  return { ...room, at: [clamp(0), clamp(1)] };
}

/** The rooms that move when one is pushed in a direction, past fixed ones and into all others. */
function shove(
  start: Room,
  others: readonly Room[],
  fixed: ReadonlySet<string>,
  axis: Axis,
  sign: 1 | -1,
): Room[] {
  const beyond = (room: Room, obstacle: Room): Room =>
    slid(room, axis, sign > 0 ? farSide(obstacle, axis) : obstacle.at[axis] - room.size[axis]);
  const lead = (room: Room): number => sign * (room.at[axis] + room.size[axis] / 2);
  const clear = (from: Room, obstacles: readonly Room[]): Room => {
    for (let room = from; ;) {
      const obstacle = obstacles.find((other) => overlaps(room, other));
      if (!obstacle) return room;
      room = beyond(room, obstacle);
    }
  };
  const walls = others.filter(({ id }) => fixed.has(id));
  const free = others.filter(({ id }) => !fixed.has(id)).sort((a, b) => lead(a) - lead(b));
  // What lies behind the room stays; what lies ahead gives way, nearest first.
  const front = lead(clear(start, walls));
  const standing = [...walls, ...free.filter((room) => lead(room) < front)];
  const moved = [clear(start, standing)];
  for (const room of free.filter((one) => lead(one) >= front)) {
    if (moved.some((other) => overlaps(room, other)))
      moved.push(clear(room, [...standing, ...moved]));
    else standing.push(room);
  }
  return moved;
}
