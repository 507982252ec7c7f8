import {
  GRID_PER_UM,
  type Placement,
  type Size,
  areaOf,
  atOrigin,
  obstaclesOf,
} from '../../model/physical/placement.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { greatest, indexBy, lookup, range, sum } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { formatArea } from '../../model/util/quantities.ts';
import { pinsOnResizedDie } from './pins.ts';
import {
  type Pair,
  type Room,
  areaOfRoom,
  distance,
  extentOf,
  farSide,
  movedInto,
  nearestHole,
  overlaps,
  roomOf,
  slid,
} from './rooms.ts';
import { type Axis, AXES } from './shape-curve.ts';
import { Spots } from './spots.ts';

/** Moving a side of the die counts as much as moving this many modules as far. */
const GROWTH_PRICE = 4;
/** Disturbing one more module counts as much as moving the displaced one by this share of its side. */
const PUSH_PRICE = 0.15;

export interface LegaliserRules extends Pick<Constraints, 'maxAreaUm2' | 'aspect'> {
  /** Modules that stay where they are now, besides the locked ones. */
  readonly pinned: readonly string[];
  /** Modules that yield before any other does. */
  readonly loose?: readonly string[];
  /** Displaced modules push no others unless there is no hole, which is much quicker where they are many. */
  readonly prefersHoles?: boolean;
}

/**
 * Removes all overlaps with little movement, or says why it cannot. Each displaced module, largest
 * first, goes to the nearest hole, or stays near and pushes its neighbours along one axis, whichever
 * moves less. The die grows up and to the right if that is cheaper still, unless it is locked.
 */
export function legalise(placement: Placement, rules: LegaliserRules): Placement {
  const { dieLocked } = placement;
  const modules = [...placement.modules, ...obstaclesOf(placement)];
  const { pinned, loose = [], maxAreaUm2 = Infinity, aspect } = rules;
  const locked = new Set(modules.filter((module) => module.locked).map(({ id }) => id));
  const fixed = new Set([...pinned, ...locked].filter((id) => !loose.includes(id)));
  let die = extentOf(placement.die);

  const grownBy = (rooms: readonly Room[]): Pair => {
    const [width, height] = AXES.map((axis) =>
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

  for (const room of displaced.sort((a, b) => areaOfRoom(b) - areaOfRoom(a))) {
    const others = [...settled.values()];
    const hole = nearestHole(room, others, die, (candidate) => price([candidate]));
    const perPush = PUSH_PRICE * Math.sqrt(areaOfRoom(room));
    const cost = (moves: readonly Room[]): number =>
      price(moves) +
      perPush * (moves.length - 1) +
      sum(moves, (moved) => distance(moved, settled.get(moved.id) ?? room));
    let best = hole ? [hole] : [];
    let least = hole ? cost(best) : Infinity;
    const walls = others.filter(({ id }) => fixed.has(id));
    for (const start of hole && rules.prefersHoles ? [] : startsOf(room, walls, die))
      for (const axis of AXES)
        for (const limit of dieLocked ? [die[axis]] : [die[axis], Infinity]) {
          if (cost([start]) >= least) break;
          const moves = pushedAside(start, others, fixed, axis, limit);
          if (moves && cost(moves) < least) [best, least] = [moves, cost(moves)];
        }
    if (least === Infinity)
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

/** Places near a room's own that are clear of the fixed rooms: it slides past them in each direction. */
function startsOf(room: Room, walls: readonly Room[], die: Pair): Room[] {
  const within = (outline: Pair): Room => {
    const clamp = (axis: Axis): number =>
      Math.max(0, Math.min(room.at[axis], outline[axis] - room.size[axis]));
    return { ...room, at: [clamp(0), clamp(1)] };
  };
  const starts = [within([Infinity, Infinity]), within(die)].flatMap((from) =>
    AXES.flatMap((axis) =>
      [true, false].map((isForward) => {
        for (let start = from; ;) {
          const wall = walls.find((one) => overlaps(start, one));
          if (!wall) return start;
          start = slid(
            start,
            axis,
            isForward ? farSide(wall, axis) : wall.at[axis] - room.size[axis],
          );
        }
      }),
    ),
  );
  return [...indexBy(starts, ({ at }) => at.join()).values()];
}

/** Adds a room to others, and returns it with those that have to move along one axis. Undefined if they do not fit. */
function pushedAside(
  added: Room,
  others: readonly Room[],
  fixed: ReadonlySet<string>,
  axis: Axis,
  limit: number,
): Room[] | undefined {
  const rooms = [added, ...others];
  const spots = new Spots(rooms.length);
  rooms.forEach(({ at, size }, index) => spots.set(index, ...at, ...size));
  const isFixed = rooms.map(({ id }) => fixed.has(id));
  const at = pushedApart(spots, isFixed, axis, limit, (a, b) => gapOf(spots, a, b, 1 - axis) < 0);
  return (
    at &&
    rooms.flatMap((room, index) =>
      index === 0 || at[index] !== room.at[axis] ? [slid(room, axis, at[index])] : [],
    )
  );
}

/**
 * Removes many small overlaps at once, as the placer leaves them: each pair is kept apart along the axis on which
 * it is nearer to being so. Undefined if they do not fit in the outline and it may not grow, as around fixed ones.
 */
export function separated(
  spots: Spots,
  isFixed: readonly boolean[],
  outline: Pair,
  mayGrow = false,
): Spots | undefined {
  const grows = mayGrow && !isFixed.includes(true);
  const result = new Spots(spots.count).copyAll(spots);
  const isSideBySide = (a: number, b: number): boolean =>
    gapOf(spots, a, b, 0) >= gapOf(spots, a, b, 1);
  for (const axis of AXES) {
    const at = pushedApart(
      spots,
      isFixed,
      axis,
      outline[axis],
      (a, b) => isSideBySide(a, b) === (axis === 0),
      grows,
    );
    if (!at) return undefined;
    (axis === 0 ? result.left : result.bottom).set(at);
  }
  return result;
}

/** The gap between two rectangles along an axis, which is negative where they overlap along it. */
function gapOf({ left, bottom, width, height }: Spots, a: number, b: number, axis: number): number {
  const at = axis === 0 ? left : bottom;
  const size = axis === 0 ? width : height;
  return Math.max(at[b] - at[a] - size[a], at[a] - at[b] - size[b]);
}

/**
 * Longest paths in a constraint graph: the coordinates along one axis at which the pairs that `mustPart` do not
 * overlap. Rectangles keep the order of their centres, and move only when pushed. Undefined if some chain does not
 * fit between fixed rectangles, or between 0 and `limit` unless that `grows`.
 */
function pushedApart(
  spots: Spots,
  isFixed: readonly boolean[],
  axis: Axis,
  limit: number,
  mustPart: (a: number, b: number) => boolean,
  grows = false,
): Float64Array | undefined {
  const { count } = spots;
  const [at, size] = axis === 0 ? [spots.left, spots.width] : [spots.bottom, spots.height];
  const order = range(count).sort((a, b) => 2 * at[a] + size[a] - 2 * at[b] - size[b]);
  // Backward: the greatest coordinate of each that leaves room for those after it.
  const latest = new Float64Array(count);
  for (let first = count - 1; first >= 0; first--) {
    const a = order[first];
    // A keep-out may reach beyond the limit.
    let end = isFixed[a] ? Infinity : limit;
    for (let second = first + 1; second < count; second++) {
      const b = order[second];
      if (latest[b] < end && mustPart(a, b) && !(isFixed[a] && isFixed[b])) end = latest[b];
    }
    latest[a] = end - size[a];
    if (latest[a] < (isFixed[a] ? at[a] : 0) && !grows) return undefined;
    if (isFixed[a]) latest[a] = at[a];
  }
  // Forward: each stays as near to its place as that allows, unless one before it pushes.
  const growth = grows ? latest.reduce((most, last) => Math.max(most, -last), 0) : 0;
  const moved = at.slice();
  for (const [second, b] of order.entries()) {
    if (isFixed[b]) continue;
    moved[b] = Math.min(at[b], latest[b] + growth);
    for (let first = 0; first < second; first++) {
      const a = order[first];
      if (moved[a] + size[a] > moved[b] && mustPart(a, b)) moved[b] = moved[a] + size[a];
    }
  }
  return moved;
}
