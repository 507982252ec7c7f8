import type { PlacedModule, Placement, Rect } from '../../model/physical/placement.ts';
import { indexBy, lookup, range, sum } from '../../model/util/collections.ts';
import { type Pair, type Room, covering, farSide, overlaps, roomOf } from '../floorplan/rooms.ts';
import { AXES } from '../floorplan/shape-curve.ts';
import { type Packed, Slack, packed } from './arrangement.ts';
import { type DieRules, DieOutline } from './outline.ts';
import { type Freedom, piecesOf, settledIn } from './pieces.ts';
import { type DropProblem, type Piece, middleOf } from './problem.ts';
import { DropSearch } from './search.ts';
import { TUNING } from './tuning.ts';

export type DropRules = Freedom & DieRules;

/** A legal floorplan, and the die around it, both in the coordinates of the floorplan before. */
export interface Settled {
  readonly modules: readonly PlacedModule[];
  readonly die: Rect;
}

/**
 * Brings some modules as near to the places in `wishes` as is worth the disturbance. The result depends
 * on the arguments alone, so a drag can show it beforehand. Undefined if they cannot get any nearer.
 */
export function settle(
  placement: Placement,
  wishes: readonly PlacedModule[],
  rules: DropRules,
): Settled | undefined {
  const outline = new DieOutline(placement, covering(wishes.map(roomOf)), rules);
  const own = piecesOf(placement, wishes, rules);
  const pieces = [...own, ...outline.obstacles.map(fixedPiece)];
  const held = range(own.length).filter((index) => own[index].role === 'held');
  const { side, frame, walls, growthCost, mayGrowTo, leastAreaCost } = outline;
  const problem = {
    pieces,
    held,
    isExact: rules.isExact,
    side,
    frame,
    walls,
    growthCost,
    mayGrowTo,
    leastAreaCost,
  };
  let settled = own.flatMap(({ members }) => members);
  if (!isClear(problem)) {
    const best = bestFor(problem, rules.keepsShape);
    if (!best) return undefined;
    const { at, sizes } = best;
    settled = own.flatMap((piece, index) =>
      settledIn(piece, [at[0][index], at[1][index]], [sizes[0][index], sizes[1][index]]),
    );
  }
  const byId = indexBy(settled, ({ id }) => id);
  return {
    modules: placement.modules.map(({ id }) => lookup(byId, id)),
    die: outline.edgesAround(settled.map(roomOf)),
  };
}

function fixedPiece(room: Room): Piece {
  return {
    room,
    wish: room,
    role: 'fixed',
    shapes: [room.size],
    distanceCost: 0,
    shapeCost: 0,
    reach: 0,
  };
}

/** Whether the held pieces can simply be put down. */
function isClear({ pieces, held, frame }: DropProblem): boolean {
  return held.every((index) => {
    const { wish } = pieces[index];
    return (
      AXES.every(
        (axis) => wish.at[axis] >= frame[axis].low && farSide(wish, axis) <= frame[axis].high,
      ) && pieces.every((other, at) => at === index || !overlaps(wish, other.wish))
    );
  });
}

/** The best arrangement, if it brings the held pieces nearer. With `mustMove`, as after a rotation, any will do. */
function bestFor(problem: DropProblem, mustMove: boolean): Packed | undefined {
  if (problem.isExact || mustMove) return new DropSearch(problem).run();
  const { pieces, held, side } = problem;
  // The pointer is snapped to a lattice for the search, so that its jitter does not shake the neighbours.
  const pitch = Math.round(side / TUNING.lattice);
  const onLattice = (piece: Piece): Piece => {
    const { room, wish } = piece;
    const along = (axis: 0 | 1): number =>
      room.at[axis] + pitch * Math.round((wish.at[axis] - room.at[axis]) / pitch);
    const at: Pair = [along(0), along(1)];
    return { ...piece, wish: { ...wish, at } };
  };
  const rough = new DropSearch({
    ...problem,
    pieces: pieces.map((piece) => (piece.role === 'held' ? onLattice(piece) : piece)),
  }).run();
  const fine = rough && packed(problem, [new Slack(problem, 0), new Slack(problem, 1)], rough);
  const best = fine?.isAllowed ? fine : rough;
  const missed = (at: (index: number, axis: 0 | 1) => number): number =>
    sum(held, (index) =>
      Math.hypot(...AXES.map((axis) => at(index, axis) - middleOf(pieces[index].wish, axis))),
    );
  const gains =
    best &&
    missed((index, axis) => best.at[axis][index] + best.sizes[axis][index] / 2) <
      missed((index, axis) => middleOf(pieces[index].room, axis));
  return gains ? best : undefined;
}
