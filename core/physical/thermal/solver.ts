import { type Grid, type ThermalPackage, cellSpan } from '../../model/physical/heat.ts';
import type { Rect } from '../../model/physical/placement.ts';
import { GridTransform } from './dct.ts';
import { type Network, networkOf } from './network.ts';
import { RIM_NODES, Rim } from './rim.ts';
import { Stack } from './stack.ts';

export interface HeatSource extends Rect {
  readonly powerW: number;
}

/** A value at every node of a network: heat going in, or rises coming out. Sheets are in cosine modes. */
export interface Field {
  readonly sheets: readonly Float64Array[];
  readonly rim: Float64Array;
}

/** The finite-difference grid, solved in its cosine basis in O(n log n). It serves any number of power maps. */
export class GridSolver {
  readonly grid: Grid;
  readonly network: Network;
  private readonly transform: GridTransform;
  private readonly stack: Stack;
  private readonly rim: Rim | undefined;

  /** With a `rate`, it solves one implicit time step of length 1 / rate. */
  constructor(thermalPackage: ThermalPackage, grid: Grid, rate = 0) {
    const network = (this.network = networkOf(thermalPackage, grid));
    this.grid = grid;
    this.transform = new GridTransform(grid.columns, grid.rows);
    this.stack = new Stack(network, rate);
    this.rim = network.overhangs && new Rim(network, network.overhangs, this.stack, rate);
  }

  /** The steady rise of the surface, by cell. */
  surface(sources: readonly HeatSource[]): Float64Array {
    if (this.rim) return this.cellsOf(this.solve(this.heatFrom(sources)), 0);
    const modes = this.powerModes(sources);
    const response = this.stack.surfaceResponse;
    for (let mode = 0; mode < modes.length; mode++) modes[mode] *= response[mode];
    return this.transform.inverse(modes);
  }

  heatFrom(sources: readonly HeatSource[]): Field {
    return {
      sheets: this.stack.zeros().with(0, this.powerModes(sources)),
      rim: new Float64Array(RIM_NODES),
    };
  }

  /** Turns heat into rises, in place. */
  solve(field: Field): Field {
    if (this.rim) {
      const insulated = field.sheets.map((modes) => modes.slice());
      this.stack.solve(insulated);
      this.rim.balance(insulated.slice(-2), field.sheets.slice(-2), field.rim);
    }
    this.stack.solve(field.sheets);
    return field;
  }

  cellsOf({ sheets }: Field, sheet: number): Float64Array {
    return this.transform.inverse(sheets[sheet].slice());
  }

  /** Each cell gets the share of a source that lies in it. */
  private powerModes(sources: readonly HeatSource[]): Float64Array {
    const { die, columns, rows } = this.grid;
    const power = new Float64Array(columns * rows);
    for (const { xUm, yUm, widthUm, heightUm, powerW } of sources) {
      const across = shares(xUm, widthUm, die.widthUm, columns);
      const up = shares(yUm, heightUm, die.heightUm, rows);
      up.shares.forEach((share, row) => {
        const start = (up.first + row) * columns + across.first;
        for (let column = 0; column < across.shares.length; column++)
          power[start + column] += powerW * share * across.shares[column];
      });
    }
    return this.transform.forward(power);
  }
}

function shares(
  fromUm: number,
  lengthUm: number,
  sideUm: number,
  cells: number,
): { first: number; shares: number[] } {
  const [first, end] = cellSpan(fromUm, lengthUm, sideUm, cells);
  // The outer cells take whatever the span's tolerance left out, so that no power is lost.
  const reached = (cell: number): number =>
    cell === first ? 0 : cell === end ? 1 : ((cell * sideUm) / cells - fromUm) / lengthUm;
  const parts: number[] = [];
  for (let cell = first; cell < end; cell++) parts.push(reached(cell + 1) - reached(cell));
  return { first, shares: parts };
}
