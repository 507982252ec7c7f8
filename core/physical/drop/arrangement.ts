import type { SequencePair } from '../floorplan/sequence-pair.ts';
import type { Axis } from '../floorplan/shape-curve.ts';
import {
  type ByAxis,
  type DropProblem,
  type AxisSpan,
  lengthOf,
  middleOf,
  wishedAt,
} from './problem.ts';
import { TUNING } from './tuning.ts';

/** The pieces' relative positions, from which packing gives their coordinates. Lists are by piece. */
export interface Arrangement {
  readonly pair: SequencePair;
  readonly sizes: ByAxis<readonly number[]>;
  /** Where each stays unless it is pushed. */
  readonly anchors: ByAxis<readonly number[]>;
}

export interface Packed extends Arrangement {
  readonly at: ByAxis<readonly number[]>;
  readonly cost: number;
  /** Whether it keeps to the limits on the die and on each piece's reach. */
  readonly isAllowed: boolean;
  /** The pieces on paths that make the frame grow. */
  readonly crowded: readonly number[];
}

/** How far the pieces of an arrangement can slide along one axis. It is refilled for each arrangement. */
export class Slack {
  /** Each piece's least and greatest coordinate within `frame`. */
  readonly least: number[];
  readonly most: number[];
  /** The same, however far the frame may grow. */
  readonly hardLeast: number[];
  readonly hardMost: number[];
  /** The problem's frame, grown as far as the arrangement needs. */
  frame: AxisSpan;
  /** Whether anything is in the way of a frame that grows. If not, the hard limits are infinite. */
  readonly isConfined: boolean;
  private readonly problem: DropProblem;
  private readonly axis: Axis;
  private readonly floor: number[];
  private readonly ceiling: number[];
  private readonly growsLow: boolean;

  constructor(problem: DropProblem, axis: Axis) {
    const { pieces, held, isExact, frame, walls } = problem;
    const isPinned = pieces.map(({ role }) => role === 'fixed' || (role === 'held' && isExact));
    const filled = (value: number): number[] => pieces.map(() => value);
    this.problem = problem;
    this.axis = axis;
    this.frame = frame[axis];
    [this.least, this.most] = [filled(-Infinity), filled(Infinity)];
    [this.hardLeast, this.hardMost] = [filled(-Infinity), filled(Infinity)];
    this.floor = pieces.map(({ wish }, piece) => (isPinned[piece] ? wish.at[axis] : -Infinity));
    this.ceiling = pieces.map(({ wish }, piece) => (isPinned[piece] ? wish.at[axis] : Infinity));
    this.isConfined = isPinned.includes(true) || walls[axis].high < Infinity;
    // The side nearer to the pointer gives way, since fewer pieces have to move toward it.
    const { low, high } = frame[axis];
    this.growsLow = walls[axis].low < low && 2 * middleOf(pieces[held[0]].wish, axis) < low + high;
  }

  /** Returns false if what is pinned leaves no room. */
  measure({ pair, sizes: bothSizes }: Arrangement): boolean {
    const { axis, floor, ceiling, least, most, hardLeast, hardMost } = this;
    const sizes = bothSizes[axis];
    const walls = this.problem.walls[axis];
    let { low, high } = this.problem.frame[axis];
    if (this.isConfined) {
      pair.packLow(axis, sizes, walls.low, floor, hardLeast);
      pair.packHigh(axis, sizes, walls.high, ceiling, hardMost);
      for (const piece of pair.positive) {
        if (hardLeast[piece] > hardMost[piece]) return false;
        low = Math.min(low, hardMost[piece]);
        high = Math.max(high, hardLeast[piece] + sizes[piece]);
      }
    }
    pair.packLow(axis, sizes, low, floor, least);
    let excess = 0;
    for (const piece of pair.positive)
      excess = Math.max(excess, least[piece] + sizes[piece] - high);
    if (excess > 0 && this.growsLow) pair.packLow(axis, sizes, (low -= excess), floor, least);
    else high += excess;
    pair.packHigh(axis, sizes, high, ceiling, most);
    this.frame = { low, high };
    return true;
  }

  /**
   * After `measure`: puts the held pieces as near to their targets as possible, and pushes the
   * others no more than that takes.
   */
  places({ pair, sizes: bothSizes, anchors }: Arrangement): number[] {
    const { axis, frame, most } = this;
    const { pieces, held } = this.problem;
    const sizes = bothSizes[axis];
    const [floor, ceiling, at] = [this.floor.slice(), this.ceiling.slice(), this.floor.slice()];
    for (const piece of held)
      floor[piece] = Math.min(wishedAt(pieces[piece], axis, sizes[piece]), most[piece]);
    pair.packLow(axis, sizes, frame.low, floor, at);
    for (const piece of held) floor[piece] = ceiling[piece] = at[piece];
    pair.packHigh(axis, sizes, frame.high, ceiling, at);
    for (const piece of pair.positive)
      floor[piece] = Math.max(floor[piece], Math.min(anchors[axis][piece], at[piece]));
    pair.packLow(axis, sizes, frame.low, floor, at);
    return at;
  }
}

/** Places an arrangement and prices it. Undefined if what is pinned leaves no room for it. */
export function packed(
  problem: DropProblem,
  slacks: ByAxis<Slack>,
  arrangement: Arrangement,
): Packed | undefined {
  if (!slacks[0].measure(arrangement) || !slacks[1].measure(arrangement)) return undefined;
  const { pieces, frame, side } = problem;
  const { pair, sizes, anchors } = arrangement;
  const at = [slacks[0].places(arrangement), slacks[1].places(arrangement)] as const;
  const [width, height] = [lengthOf(slacks[0].frame), lengthOf(slacks[1].frame)];
  const growth = [width - lengthOf(frame[0]), height - lengthOf(frame[1])];
  const isCrowded = (axis: Axis, piece: number): boolean =>
    slacks[axis].most[piece] - slacks[axis].least[piece] < growth[axis];
  const crowded: number[] = [];
  let cost = problem.growthCost(width, height);
  let isAllowed = problem.mayGrowTo(width, height);
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    const across = at[0][index] - wishedAt(piece, 0, sizes[0][index]);
    const up = at[1][index] - wishedAt(piece, 1, sizes[1][index]);
    const distance = Math.sqrt(across * across + up * up);
    cost += piece.distanceCost * distance + (distance > 0 ? TUNING.moved : 0);
    if (sizes[0][index] !== piece.wish.size[0]) cost += piece.shapeCost;
    if (distance > piece.reach) {
      isAllowed = false;
      cost += (TUNING.growth * (distance - piece.reach)) / side;
    }
    if (piece.role !== 'fixed' && (isCrowded(0, index) || isCrowded(1, index))) crowded.push(index);
  }
  return { pair, sizes, anchors, at, cost, isAllowed, crowded };
}
