/**
 * The orthonormal cosine transform of a grid, which turns conduction between neighbouring cells
 * into one number for each mode. Lee's halving serves while a length is even, and direct sums do the rest.
 */
export class GridTransform {
  private readonly columns: number;
  private readonly rows: number;
  private readonly scratch: Float64Array;
  private readonly turned: Float64Array;

  constructor(columns: number, rows: number) {
    this.columns = columns;
    this.rows = rows;
    this.scratch = new Float64Array(columns * rows);
    this.turned = new Float64Array(columns * rows);
  }

  /** From cells to modes, in place. */
  forward(grid: Float64Array): Float64Array {
    return this.bothWays(grid, (data, count, width) => {
      analyse(data, this.scratch, 0, count, width);
      normalise(data, count, width);
    });
  }

  /** From modes to cells, in place. */
  inverse(grid: Float64Array): Float64Array {
    return this.bothWays(grid, (data, count, width) => {
      normalise(data, count, width);
      synthesise(data, this.scratch, 0, count, width);
    });
  }

  /** Whole rows are transformed at once, so that every inner loop runs along memory. */
  private bothWays(
    grid: Float64Array,
    overRows: (data: Float64Array, count: number, width: number) => void,
  ): Float64Array {
    const { columns, rows, turned } = this;
    overRows(grid, rows, columns);
    transpose(grid, turned, rows, columns);
    overRows(turned, columns, rows);
    transpose(turned, grid, columns, rows);
    return grid;
  }
}

/** Mode `mode`'s value in the first of `count` cells. In the last it is the same, or its negative for an odd mode. */
export function modeAtEdge(mode: number, count: number): number {
  return Math.sqrt((mode === 0 ? 1 : 2) / count) * Math.cos((Math.PI * mode) / (2 * count));
}

function transpose(from: Float64Array, to: Float64Array, rows: number, columns: number): void {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      to[column * rows + row] = from[row * columns + column];
  }
}

function normalise(data: Float64Array, count: number, width: number): void {
  const [first, others] = [Math.sqrt(1 / count), Math.sqrt(2 / count)];
  for (let at = 0; at < count * width; at++) data[at] *= at < width ? first : others;
}

/** The DCT-II of `count` rows from index `start`. */
function analyse(
  data: Float64Array,
  spare: Float64Array,
  start: number,
  count: number,
  width: number,
): void {
  if (count % 2 === 1) return directly(data, spare, start, count, width, false);
  const half = count / 2;
  const middle = start + half * width;
  for (let row = 0; row < half; row++) {
    const factor = 0.5 / Math.cos(((row + 0.5) * Math.PI) / count);
    const [near, far] = [start + row * width, start + (count - 1 - row) * width];
    for (let at = 0; at < width; at++) {
      spare[near + at] = data[near + at] + data[far + at];
      spare[near + half * width + at] = (data[near + at] - data[far + at]) * factor;
    }
  }
  analyse(spare, data, start, half, width);
  analyse(spare, data, middle, half, width);
  for (let row = 0; row < half; row++) {
    const [even, from] = [start + 2 * row * width, row * width];
    const hasNext = row + 1 < half;
    for (let at = 0; at < width; at++) {
      data[even + at] = spare[start + from + at];
      data[even + width + at] =
        spare[middle + from + at] + (hasNext ? spare[middle + from + width + at] : 0);
    }
  }
}

/** The DCT-III: `analyse`, transposed. */
function synthesise(
  data: Float64Array,
  spare: Float64Array,
  start: number,
  count: number,
  width: number,
): void {
  if (count % 2 === 1) return directly(data, spare, start, count, width, true);
  const half = count / 2;
  const middle = start + half * width;
  for (let row = 0; row < half; row++) {
    const [even, to] = [start + 2 * row * width, row * width];
    for (let at = 0; at < width; at++) {
      spare[start + to + at] = data[even + at];
      spare[middle + to + at] = data[even + width + at] + (row > 0 ? data[even - width + at] : 0);
    }
  }
  synthesise(spare, data, start, half, width);
  synthesise(spare, data, middle, half, width);
  for (let row = 0; row < half; row++) {
    const factor = 0.5 / Math.cos(((row + 0.5) * Math.PI) / count);
    const [near, far] = [start + row * width, start + (count - 1 - row) * width];
    for (let at = 0; at < width; at++) {
      const odd = spare[near + half * width + at] * factor;
      data[near + at] = spare[near + at] + odd;
      data[far + at] = spare[near + at] - odd;
    }
  }
}

function directly(
  data: Float64Array,
  spare: Float64Array,
  start: number,
  count: number,
  width: number,
  inverse: boolean,
): void {
  if (count === 1) return;
  const end = start + count * width;
  spare.fill(0, start, end);
  for (let to = 0; to < count; to++) {
    for (let from = 0; from < count; from++) {
      const weight = Math.cos(
        (Math.PI * (inverse ? from * (to + 0.5) : to * (from + 0.5))) / count,
      );
      const [target, source] = [start + to * width, start + from * width];
      for (let at = 0; at < width; at++) spare[target + at] += weight * data[source + at];
    }
  }
  data.set(spare.subarray(start, end), start);
}
