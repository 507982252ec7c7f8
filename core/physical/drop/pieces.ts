import {
  GRID_PER_UM,
  type PlacedModule,
  type Placement,
  type Size,
  inGridUnits,
} from '../../model/physical/placement.ts';
import { greatest, indexBy, lookup, maxOf, sum } from '../../model/util/collections.ts';
import {
  type Pair,
  type Room,
  areaOfRoom,
  covering,
  extentOf,
  movedInto,
  overlaps,
  roomOf,
} from '../floorplan/rooms.ts';
import type { Piece } from './problem.ts';
import { TUNING } from './tuning.ts';

/** What a drop may do to the modules. */
export interface Freedom {
  /** The bodies that a module can have. */
  readonly shapesOf: (module: PlacedModule) => readonly Size[];
  /** Modules that make way only as a whole. */
  readonly groups: readonly (readonly string[])[];
  /** Whether a group stays whole even if others lie among its members, or one of them is locked. */
  readonly keepsGroups?: boolean;
  /** Whether the held modules have to keep the shapes that they are given. */
  readonly keepsShape: boolean;
  /** Whether they must be exactly where they are put, whatever that does to the others. */
  readonly isExact: boolean;
}

export interface ModulePiece extends Piece {
  /** As they lie in `wish`. */
  readonly members: readonly PlacedModule[];
}

/**
 * A floorplan's modules as the pieces of a drop. `wishes` are the dragged modules at their targets,
 * and come first.
 */
export function piecesOf(
  { modules, die }: Placement,
  wishes: readonly PlacedModule[],
  { shapesOf, groups, keepsGroups = false, keepsShape, isExact }: Freedom,
): ModulePiece[] {
  const side = Math.sqrt(extentOf(die)[0] * extentOf(die)[1]);
  const rooms = indexBy(modules.map(roomOf), ({ id }) => id);
  const wished = indexBy(wishes, ({ id }) => id);
  const roomAround = (members: readonly PlacedModule[]): Room =>
    covering(members.map(({ id }) => lookup(rooms, id)));
  const intrudersAmong = (members: readonly PlacedModule[]): PlacedModule[] => {
    const [outline, ids] = [roomAround(members), new Set(members.map(({ id }) => id))];
    return modules.filter(({ id }) => !ids.has(id) && overlaps(outline, lookup(rooms, id)));
  };
  const isApart = (members: readonly PlacedModule[]): boolean =>
    intrudersAmong(members).length === 0;
  const shapesFor = (members: readonly PlacedModule[], { size }: Room, isSoft: boolean): Pair[] => {
    const margin = 2 * inGridUnits(members[0].haloUm);
    const others = (isSoft && members.length === 1 ? shapesOf(members[0]) : [])
      .map(extentOf)
      .map(([width, height]): Pair => [width + margin, height + margin]);
    return [size, ...others.filter(([width]) => width !== size[0])];
  };
  const bulkOf = (room: Room): number => 1 + (TUNING.bulk * areaOfRoom(room)) / side ** 2;

  // A swap's two modules do not keep their distance, and so cannot be one piece.
  const offsets = wishes
    .map(roomOf)
    .map(({ id, at }) => `${at.map((one, axis) => one - lookup(rooms, id).at[axis])}`);
  const heldArea = sum(wishes.map(roomOf), areaOfRoom);
  const intruders = intrudersAmong(wishes);
  const isRigid =
    new Set(offsets).size === 1 &&
    !isLocked(intruders) &&
    sum(intruders.map(roomOf), areaOfRoom) <= TUNING.intruders * heldArea;
  // A group that is held whole stays whole, whatever lies among its members.
  const heldGroups = groups
    .filter((ids) => ids.every((id) => wished.has(id)))
    .map((ids) => ids.map((id) => lookup(wished, id)));
  const grouped = new Set(heldGroups.flat());
  const heldSets = isRigid
    ? [wishes]
    : [...heldGroups, ...wishes.filter((one) => !grouped.has(one)).map((one) => [one])];
  const held = heldSets.map((members): ModulePiece => {
    const [room, wish] = [roomAround(members), covering(members.map(roomOf))];
    const travel = Math.hypot(wish.at[0] - room.at[0], wish.at[1] - room.at[1]);
    // A short drag is precise work, where the same miss matters more.
    const strides = Math.max(1, Math.round((TUNING.lattice * travel) / side));
    const wholeMiss = side * Math.sqrt((strides / TUNING.lattice) * TUNING.usualTravel);
    return {
      members,
      room,
      wish,
      role: 'held',
      shapes: shapesFor(members, wish, !keepsShape && !isExact),
      distanceCost:
        (1 + (TUNING.heldBulk * areaOfRoom(wish)) / side ** 2) /
        wholeMiss /
        Math.sqrt(heldSets.length),
      shapeCost: TUNING.heldReshaped,
      reach: Infinity,
    };
  });

  const heldLength = greatest(held, ({ wish }) => maxOf(wish.size));
  const loose = indexBy(
    modules.filter(({ id }) => !wished.has(id)),
    ({ id }) => id,
  );
  const wholes = groups
    .filter((ids) => ids.every((id) => loose.has(id)))
    .map((ids) => ids.map((id) => lookup(loose, id)))
    .filter((members) => keepsGroups || (!isLocked(members) && isApart(members)));
  for (const { id } of wholes.flat()) loose.delete(id);
  const others = [...wholes, ...loose.values().map((one) => [one])].map((members): ModulePiece => {
    const room = roomAround(members);
    const byHand = members.some((module) => module.byHand);
    const isLarge = !isExact && areaOfRoom(room) > TUNING.large * heldArea;
    return {
      members,
      room,
      wish: room,
      role: isLocked(members) ? 'fixed' : 'free',
      shapes: shapesFor(members, room, !isLocked(members)),
      distanceCost: (TUNING.distance * bulkOf(room) * (byHand ? TUNING.byHand : 1)) / side,
      shapeCost: TUNING.reshaped * bulkOf(room) * (byHand ? TUNING.byHand : 1),
      reach: isLarge ? heldLength : Infinity,
    };
  });
  return [...held, ...others];
}

function isLocked(members: readonly PlacedModule[]): boolean {
  return members.some(({ locked }) => locked);
}

/** A piece's modules, when it has settled in a room. */
export function settledIn(
  { members, wish }: ModulePiece,
  at: Pair,
  size: Pair,
): readonly PlacedModule[] {
  if (size[0] !== wish.size[0]) {
    const [module] = members;
    const [widthUm, heightUm] = size.map(
      (length) => (length - 2 * inGridUnits(module.haloUm)) / GRID_PER_UM,
    );
    return [{ ...movedInto(module, { ...wish, at }), widthUm, heightUm }];
  }
  if (at[0] === wish.at[0] && at[1] === wish.at[1]) return members;
  return members.map((module) => {
    const room = roomOf(module);
    return movedInto(module, {
      ...room,
      at: [room.at[0] + at[0] - wish.at[0], room.at[1] + at[1] - wish.at[1]],
    });
  });
}
