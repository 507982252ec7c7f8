import type { Spots } from '../floorplan/spots.ts';

/**
 * A density penalty on each bin of the outline, which rises while the bin is crowded. Wires pull
 * pieces to the middle and leave the whitespace at the edges, and moves of single pieces are too
 * slow to fetch it back.
 */
export class Pressure {
  /** By piece: its penalty where it stands. */
  readonly paid: Float64Array;
  private readonly spots: Spots;
  private readonly columns: number;
  private readonly rows: number;
  private readonly binWidth: number;
  private readonly binHeight: number;
  private readonly penalty: Float64Array;
  private readonly filled: Float64Array;
  /** A summed-area table of the penalty, at the bins' corners. It has a spare row and column. */
  private readonly summed: Float64Array;

  constructor(spots: Spots, [width, height]: readonly number[], binSide: number) {
    this.spots = spots;
    this.columns = Math.ceil(width / binSide);
    this.rows = Math.ceil(height / binSide);
    this.binWidth = width / this.columns;
    this.binHeight = height / this.rows;
    this.paid = new Float64Array(spots.count);
    this.penalty = new Float64Array(this.columns * this.rows);
    this.filled = new Float64Array(this.columns * this.rows);
    this.summed = new Float64Array((this.columns + 2) * (this.rows + 2));
  }

  of(piece: number): number {
    const { left, bottom, width, height } = this.spots;
    const west = left[piece] / this.binWidth;
    const east = west + width[piece] / this.binWidth;
    const south = bottom[piece] / this.binHeight;
    const north = south + height[piece] / this.binHeight;
    return (
      this.upTo(east, north) -
      this.upTo(west, north) -
      this.upTo(east, south) +
      this.upTo(west, south)
    );
  }

  /** Each bin's penalty for a unit of area changes by `rate` times the excess of its density over `most`. */
  adjust(most: number, rate: number): void {
    const { spots, columns, rows, binWidth, binHeight, penalty, filled, summed } = this;
    const inBin = (from: number, to: number, bin: number): number =>
      Math.min(to, bin + 1) - Math.max(from, bin);
    filled.fill(0);
    for (let piece = 0; piece < spots.count; piece++) {
      const west = spots.left[piece] / binWidth;
      const east = Math.min(columns, west + spots.width[piece] / binWidth);
      const south = spots.bottom[piece] / binHeight;
      const north = Math.min(rows, south + spots.height[piece] / binHeight);
      for (let row = Math.floor(south); row < north; row++)
        for (let column = Math.floor(west); column < east; column++)
          filled[row * columns + column] += inBin(west, east, column) * inBin(south, north, row);
    }
    for (let row = 0; row < rows; row++) {
      for (let column = 0, inRow = 0; column < columns; column++) {
        const bin = row * columns + column;
        const corner = (row + 1) * (columns + 2) + column + 1;
        penalty[bin] = Math.max(0, penalty[bin] + rate * (filled[bin] - most));
        inRow += penalty[bin] * binWidth * binHeight;
        summed[corner] = summed[corner - columns - 2] + inRow;
      }
    }
    for (let piece = 0; piece < spots.count; piece++) this.paid[piece] = this.of(piece);
  }

  private upTo(x: number, y: number): number {
    const { summed } = this;
    const column = x | 0;
    const row = y | 0;
    const low = row * (this.columns + 2) + column;
    const high = low + this.columns + 2;
    const below = summed[low] + (x - column) * (summed[low + 1] - summed[low]);
    return (
      below + (y - row) * (summed[high] + (x - column) * (summed[high + 1] - summed[high]) - below)
    );
  }
}
