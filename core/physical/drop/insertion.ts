import { minOf } from '../../model/util/collections.ts';
import type { Pair } from '../floorplan/rooms.ts';
import type { Arrangement, Slack } from './arrangement.ts';
import {
  type ByAxis,
  type DropProblem,
  type Piece,
  lengthOf,
  middleOf,
  wishedAt,
} from './problem.ts';
import { TUNING } from './tuning.ts';

/**
 * The edge that the pieces on one side of a gap reach: as they lie, pushed to the frame, and pushed
 * to the walls.
 */
const [ANCHORED, PUSHED, HARD, EDGES] = [0, 1, 2, 3];
const [LEFT, BELOW, RIGHT, ABOVE, SIDES] = [0, 1, 2, 3, 4];
const CELL = SIDES * EDGES;

interface Choice {
  readonly gap: number;
  readonly size: Pair;
  readonly at: Pair;
}

/**
 * Finds the best gap for one more piece. A gap is a place in each of the two sequences, and parts the
 * other pieces into those left of it, right of it, below and above. Running maxima over the grid of
 * gaps give the room in every gap at once, after the neighbours have been pushed as far as they go.
 */
export class Inserter {
  /** Pieces packed and gaps tried, so far. */
  work = 0;
  private readonly problem: DropProblem;
  private readonly slacks: ByAxis<Slack>;
  /** By gap, side and kind of edge. Those to the right and above are negated, so that all are maxima. */
  private edges = new Float64Array(0);
  private readonly columnOf: number[];
  private readonly rowOf: number[];
  /** What `fit` found, by axis. */
  private readonly at = [0.5, 0.5];
  private readonly growth = [0.5, 0.5];
  private readonly push = [0.5, 0.5];
  /** Whether the piece at hand pushes to get nearer to its target, or only to fit. */
  private pushes = false;

  constructor(problem: DropProblem, slacks: ByAxis<Slack>) {
    this.problem = problem;
    this.slacks = slacks;
    this.columnOf = problem.pieces.map(() => 0);
    this.rowOf = problem.pieces.map(() => 0);
  }

  /**
   * Inserts a piece in its best gap, if one costs less than `ceiling`. Only the gaps beside the
   * pieces that are `near` are tried. `distanceWeight` scales the cost of missing its target.
   */
  inserted(
    into: Arrangement,
    index: number,
    near: Uint8Array,
    distanceWeight: number,
    ceiling: number,
  ): Arrangement | undefined {
    const { problem, slacks } = this;
    if (!slacks[0].measure(into) || !slacks[1].measure(into)) return undefined;
    const columns = cutsOf(into.pair.positive, near, this.columnOf);
    const rows = cutsOf(into.pair.negative, near, this.rowOf);
    this.tabulate(into, columns.length, rows.length);
    const gaps = columns.length * rows.length;
    const best = this.bestOf(gaps, problem.pieces[index], distanceWeight, ceiling);
    this.work += gaps + 4 * problem.pieces.length;
    if (!best) return undefined;
    const { pair, sizes, anchors } = into;
    return {
      pair: pair.with(
        index,
        columns[Math.floor(best.gap / rows.length)],
        rows[best.gap % rows.length],
      ),
      sizes: [sizes[0].with(index, best.size[0]), sizes[1].with(index, best.size[1])],
      anchors: [anchors[0].with(index, best.at[0]), anchors[1].with(index, best.at[1])],
    };
  }

  private bestOf(
    gaps: number,
    piece: Piece,
    distanceWeight: number,
    ceiling: number,
  ): Choice | undefined {
    const { problem, slacks, edges, at, growth, push } = this;
    const { shapes, wish, reach } = piece;
    const distanceCost = distanceWeight * piece.distanceCost;
    const [width, height] = [lengthOf(slacks[0].frame), lengthOf(slacks[1].frame)];
    const grownCost = problem.growthCost(width, height);
    const [widerCost, higherCost] = [height * problem.leastAreaCost, width * problem.leastAreaCost];
    const [widths, heights] = [shapes.map((shape) => shape[0]), shapes.map((shape) => shape[1])];
    const [narrowest, flattest] = [minOf(widths), minOf(heights)];
    const [middleX, middleY] = [middleOf(wish, 0), middleOf(wish, 1)];
    const isPinned = problem.isExact && piece.role === 'held';
    this.pushes = piece.role === 'held';
    let best: Choice | undefined;
    let least = ceiling;
    for (let gap = 0, cell = 0; gap < gaps; gap++, cell += CELL) {
      const left = edges[cell + LEFT * EDGES + PUSHED];
      const right = -edges[cell + RIGHT * EDGES + PUSHED];
      const bottom = edges[cell + BELOW * EDGES + PUSHED];
      const top = -edges[cell + ABOVE * EDGES + PUSHED];
      // Most gaps are too small or too far, which is quick to see.
      const leastGrowth =
        widerCost * excess(narrowest, right - left) + higherCost * excess(flattest, top - bottom);
      if (leastGrowth >= least) continue;
      const across = isPinned
        ? 0
        : excess(left - narrowest / 2, middleX) + excess(middleX, right + narrowest / 2);
      const up = isPinned
        ? 0
        : excess(bottom - flattest / 2, middleY) + excess(middleY, top + flattest / 2);
      const leastMiss = distanceCost * Math.sqrt(across * across + up * up);
      if (leastGrowth + leastMiss >= least) continue;
      for (let shape = 0; shape < widths.length; shape++) {
        const wide = widths[shape];
        const high = heights[shape];
        let cost = shape > 0 ? piece.shapeCost : 0;
        const lack =
          widerCost * excess(wide, right - left) + higherCost * excess(high, top - bottom);
        if (cost + lack + leastMiss >= least) continue;
        const x = wishedAt(piece, 0, wide);
        const y = wishedAt(piece, 1, high);
        if (!this.fit(cell, 0, wide, x, isPinned) || !this.fit(cell, 1, high, y, isPinned))
          continue;
        const distance = Math.sqrt((at[0] - x) * (at[0] - x) + (at[1] - y) * (at[1] - y));
        cost += distanceCost * distance + (TUNING.push * (push[0] + push[1])) / problem.side;
        if (cost >= least || distance > reach) continue;
        if (growth[0] + growth[1] > 0)
          cost += problem.growthCost(width + growth[0], height + growth[1]) - grownCost;
        if (cost >= least) continue;
        least = cost;
        best = { gap, size: shapes[shape], at: [at[0], at[1]] };
      }
    }
    return best;
  }

  /** Where a length goes in a gap, how much the frame grows for it, and how far it pushes. False if it cannot. */
  private fit(
    cell: number,
    axis: number,
    length: number,
    wish: number,
    isPinned: boolean,
  ): boolean {
    const { edges } = this;
    const [low, high] = [cell + axis * EDGES, cell + (axis + 2) * EDGES];
    const hardLeast = edges[low + HARD];
    const hardMost = -edges[high + HARD] - length;
    if (hardLeast > hardMost || (isPinned && (wish < hardLeast || wish > hardMost))) return false;
    const least = edges[low + PUSHED];
    const most = -edges[high + PUSHED] - length;
    const clear = edges[low + ANCHORED];
    const clearTo = -edges[high + ANCHORED] - length;
    const wanted = this.pushes ? wish : between(wish, clear, clearTo);
    const at = isPinned ? wish : between(between(wanted, least, most), hardLeast, hardMost);
    this.at[axis] = at;
    this.growth[axis] = excess(least, at) + excess(at, most);
    this.push[axis] = excess(clear, at) + excess(at, clearTo);
    return true;
  }

  private tabulate({ pair, sizes, anchors }: Arrangement, columns: number, rows: number): void {
    const { slacks, columnOf, rowOf } = this;
    const { walls } = this.problem;
    const size = columns * rows * CELL;
    if (this.edges.length < size) this.edges = new Float64Array(2 * size);
    const edges = this.edges.fill(-Infinity, 0, size);
    const note = (cell: number, anchored: number, pushed: number, hard: number): void => {
      edges[cell + ANCHORED] = Math.max(edges[cell + ANCHORED], anchored);
      edges[cell + PUSHED] = Math.max(edges[cell + PUSHED], pushed);
      edges[cell + HARD] = Math.max(edges[cell + HARD], hard);
    };
    for (let side = 0; side < SIDES; side++) {
      const axis = side % 2;
      const isLow = side === LEFT || side === BELOW;
      // Those on the left and above come earlier in the positive sequence; those left and below, in the negative.
      const across = side === LEFT || side === ABOVE ? 1 : -1;
      const up = isLow ? 1 : -1;
      const cellAt = (column: number, row: number): number =>
        (column * rows + row) * CELL + side * EDGES;
      const { least, most, hardLeast, hardMost, frame } = slacks[axis];
      for (const piece of pair.positive) {
        const cell = cellAt(columnOf[piece] + (across + 1) / 2, rowOf[piece] + (up + 1) / 2);
        const length = sizes[axis][piece];
        const anchor = anchors[axis][piece];
        if (isLow) note(cell, anchor + length, least[piece] + length, hardLeast[piece] + length);
        else note(cell, -anchor, -most[piece], -hardMost[piece]);
      }
      const corner = cellAt(across > 0 ? 0 : columns - 1, up > 0 ? 0 : rows - 1);
      if (isLow) note(corner, frame.low, frame.low, walls[axis].low);
      else note(corner, -frame.high, -frame.high, -walls[axis].high);
      for (let edge = 0; edge < (slacks[axis].isConfined ? EDGES : HARD); edge++)
        spread(edges, corner + edge, columns, across * rows * CELL, rows, up * CELL);
    }
  }
}

/** By how much one value exceeds another, if it does. */
function excess(value: number, over: number): number {
  return value > over ? value - over : 0;
}

/** The nearest value between two, whichever of them is the lesser. */
function between(value: number, a: number, b: number): number {
  const low = a < b ? a : b;
  const high = a < b ? b : a;
  return value < low ? low : value > high ? high : value;
}

/** The insertion points to try in a sequence. `before` gets, for each piece, the last point that precedes it. */
function cutsOf(sequence: readonly number[], near: Uint8Array, before: number[]): number[] {
  const cuts = [0];
  for (let place = 0; place < sequence.length; place++) {
    const piece = sequence[place];
    before[piece] = cuts.length - 1;
    if (near[piece] || place === sequence.length - 1) cuts.push(place + 1);
  }
  return cuts;
}

/** Makes each cell the maximum over the rectangle of cells between it and a corner. */
function spread(
  edges: Float64Array,
  corner: number,
  columns: number,
  columnStride: number,
  rows: number,
  rowStride: number,
): void {
  for (let column = 0; column < columns; column++) {
    let cell = corner + column * columnStride;
    const back = column > 0 ? columnStride : 0;
    let most = -Infinity;
    for (let row = 0; row < rows; row++, cell += rowStride) {
      if (edges[cell] > most) most = edges[cell];
      if (edges[cell - back] > most) most = edges[cell - back];
      edges[cell] = most;
    }
  }
}
