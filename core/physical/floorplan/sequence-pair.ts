import { range } from '../../model/util/collections.ts';
import { type Room, farSide } from './rooms.ts';
import type { Axis } from './shape-curve.ts';

/**
 * Murata's sequence pair: two orders of the rooms that say how every two lie. A room that comes before
 * another in both is to its left. One that comes later in `positive` and earlier in `negative` is below it.
 */
export class SequencePair {
  readonly positive: readonly number[];
  readonly negative: readonly number[];
  /** By room: its place in `negative`. */
  readonly ranks: number[] = [];

  private constructor(positive: readonly number[], negative: readonly number[]) {
    this.positive = positive;
    this.negative = negative;
    for (let rank = 0; rank < negative.length; rank++) this.ranks[negative[rank]] = rank;
  }

  /**
   * A pair that rooms without overlaps satisfy as they lie. Two that lie diagonally could be side by
   * side or stacked: the greater `slope`, the more of them count as side by side.
   */
  static of(rooms: readonly Room[], slope = 1): SequencePair {
    return new SequencePair(diagonalOrder(rooms, -1, slope), diagonalOrder(rooms, 1, slope));
  }

  without(rooms: readonly number[]): SequencePair {
    const stays = (room: number): boolean => !rooms.includes(room);
    return new SequencePair(this.positive.filter(stays), this.negative.filter(stays));
  }

  with(room: number, inPositive: number, inNegative: number): SequencePair {
    return new SequencePair(
      this.positive.toSpliced(inPositive, 0, room),
      this.negative.toSpliced(inNegative, 0, room),
    );
  }

  /** Packs toward the low wall: sets `at` to each room's least coordinate that is not below its `floor`. */
  packLow(
    axis: Axis,
    sizes: readonly number[],
    wall: number,
    floor: readonly number[],
    at: number[],
  ): void {
    const { positive, ranks } = this;
    const count = positive.length;
    const reached = emptyTree(count);
    for (let index = 0; index < count; index++) {
      const room = positive[axis === 0 ? index : count - 1 - index];
      at[room] = Math.max(floor[room], greatestBefore(reached, ranks[room], wall));
      raise(reached, count, ranks[room], at[room] + sizes[room]);
    }
  }

  /** Packs toward the high wall: sets `at` to each room's greatest coordinate that is not above its `ceiling`. */
  packHigh(
    axis: Axis,
    sizes: readonly number[],
    wall: number,
    ceiling: readonly number[],
    at: number[],
  ): void {
    const { positive, ranks } = this;
    const count = positive.length;
    const reached = emptyTree(count);
    for (let index = 0; index < count; index++) {
      const room = positive[axis === 0 ? count - 1 - index : index];
      const rank = count - 1 - ranks[room];
      at[room] = Math.min(ceiling[room], -greatestBefore(reached, rank, -wall) - sizes[room]);
      raise(reached, count, rank, -at[room]);
    }
  }
}

// A Fenwick tree of maxima makes packing O(n log n). One array serves all calls, as a drag makes thousands.
let tree = new Float64Array(64);

function emptyTree(count: number): Float64Array {
  if (tree.length <= count) tree = new Float64Array(2 * count);
  for (let node = 0; node <= count; node++) tree[node] = -Infinity;
  return tree;
}

function greatestBefore(nodes: Float64Array, rank: number, least: number): number {
  let most = least;
  for (let node = rank; node > 0; node &= node - 1) if (nodes[node] > most) most = nodes[node];
  return most;
}

function raise(nodes: Float64Array, count: number, rank: number, value: number): void {
  for (let node = rank + 1; node <= count && nodes[node] < value; node += node & -node)
    nodes[node] = value;
}

/** The rooms from left to right and, with `upward` 1, from the bottom up, or with −1 from the top down. */
function diagonalOrder(rooms: readonly Room[], upward: 1 | -1, slope: number): number[] {
  const lefts = Float64Array.from(rooms, ({ at }) => at[0]);
  const rights = Float64Array.from(rooms, (room) => farSide(room, 0));
  const lows = Float64Array.from(rooms, (room) => (upward > 0 ? room.at[1] : -farSide(room, 1)));
  const highs = lows.map((low, room) => low + rooms[room].size[1]);
  const keys = lefts.map((left, room) => slope * (left + rights[room]) + lows[room] + highs[room]);
  const byKey = range(rooms.length).sort((a, b) => keys[a] - keys[b]);
  const order: number[] = [];
  const seen = new Uint8Array(rooms.length);
  // A depth-first topological sort. A room has to follow all that reach into the quadrant before its far corner.
  const stack: { room: number; next: number }[] = [];
  for (const [first, root] of byKey.entries()) {
    if (!seen[root]++) stack.push({ room: root, next: first + 1 });
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const [right, high] = [rights[top.room], highs[top.room]];
      let { next } = top;
      for (; next < byKey.length; next++) {
        const other = byKey[next];
        if (lefts[other] < right && lows[other] < high && !seen[other]) break;
      }
      top.next = next;
      if (next < byKey.length) {
        seen[byKey[next]] = 1;
        stack.push({ room: byKey[next], next: first + 1 });
      } else {
        order.push(top.room);
        stack.pop();
      }
    }
  }
  return order;
}
