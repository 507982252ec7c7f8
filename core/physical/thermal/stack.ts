import { range } from '../../model/util/collections.ts';
import type { Network } from './network.ts';

/** With insulated sides, each cosine mode is a tridiagonal system through the sheets. All are factored once. */
export class Stack {
  private readonly network: Network;
  /** By sheet and mode: the reciprocal of the pivot, eliminating upward from the bottom. */
  private readonly pivots: Float64Array[];

  /** `rate` times each capacitance is added to its node, as an implicit time step needs. */
  constructor(network: Network, rate: number) {
    const { columns, rows, sheets } = network;
    const curvatures = (count: number): number[] =>
      range(count).map((mode) => 4 * Math.sin((Math.PI * mode) / (2 * count)) ** 2);
    const [alongX, alongY] = [curvatures(columns), curvatures(rows)];
    this.network = network;
    this.pivots = sheets.map(() => new Float64Array(columns * rows));
    for (let index = sheets.length - 1; index >= 0; index--) {
      const { eastWest, northSouth, down, capacitance } = sheets[index];
      const own = down + (index > 0 ? sheets[index - 1].down : 0) + rate * capacitance;
      const [pivot, below] = [this.pivots[index], this.pivots.at(index + 1)];
      for (let row = 0, mode = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++, mode++) {
          const passed = below ? down * down * below[mode] : 0;
          pivot[mode] = 1 / (own + eastWest * alongX[column] + northSouth * alongY[row] - passed);
        }
      }
    }
  }

  /** By mode: the surface's rise for a watt put into the surface. */
  get surfaceResponse(): Float64Array {
    return this.pivots[0];
  }

  /** Turns heat into rises, in place. Both are by sheet and mode. */
  solve(values: readonly Float64Array[]): void {
    const { sheets } = this.network;
    for (let index = sheets.length - 2; index >= 0; index--) {
      const [own, below, pivot] = [values[index], values[index + 1], this.pivots[index + 1]];
      const { down } = sheets[index];
      for (let mode = 0; mode < own.length; mode++) own[mode] += down * pivot[mode] * below[mode];
    }
    for (let index = 0; index < sheets.length; index++) {
      const [own, pivot] = [values[index], this.pivots[index]];
      const above = values[Math.max(0, index - 1)];
      const up = index > 0 ? sheets[index - 1].down : 0;
      for (let mode = 0; mode < own.length; mode++)
        own[mode] = (own[mode] + up * above[mode]) * pivot[mode];
    }
  }

  zeros(): Float64Array[] {
    return this.pivots.map(({ length }) => new Float64Array(length));
  }
}
