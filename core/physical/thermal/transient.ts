import type { Grid, ThermalPackage } from '../../model/physical/heat.ts';
import { range, sum } from '../../model/util/collections.ts';
import { networkOf } from './network.ts';
import { type Field, GridSolver, type HeatSource } from './solver.ts';

/** The coefficient of the two-stage SDIRK method that is second order and L-stable, so it damps every fast mode. */
const GAMMA = 1 - Math.SQRT1_2;
const STEPS_PER_INTERVAL = 3;

/** Temperatures as they follow a power that changes from one interval to the next. */
export class Warming {
  private readonly solver: GridSolver;
  private readonly rate: number;
  private rises: Field;

  /** It starts from a uniform rise, or from the steady state of some sources. */
  constructor(
    thermalPackage: ThermalPackage,
    grid: Grid,
    intervalS: number,
    start: number | readonly HeatSource[],
  ) {
    this.rate = STEPS_PER_INTERVAL / (GAMMA * intervalS);
    this.solver = new GridSolver(thermalPackage, grid, this.rate);
    if (typeof start === 'number') {
      this.rises = this.solver.heatFrom([]);
      for (const modes of this.rises.sheets) modes[0] = start * Math.sqrt(modes.length);
      this.rises.rim.fill(start);
    } else {
      const steady = new GridSolver(thermalPackage, grid);
      this.rises = steady.solve(steady.heatFrom(start));
    }
  }

  /** Runs for one interval, and returns the surface's rise by cell. */
  advance(sources: readonly HeatSource[]): Float64Array {
    const [power] = this.solver.heatFrom(sources).sheets;
    for (let step = 0; step < STEPS_PER_INTERVAL; step++) {
      const first = this.stage(power, this.rises, 0);
      this.rises = this.stage(power, first, (1 - GAMMA) / GAMMA);
    }
    return this.solver.cellsOf(this.rises, 0);
  }

  /** An implicit step from the present rises, carried `reach` of the way toward `toward`. */
  private stage(power: Float64Array, toward: Field, reach: number): Field {
    const { sheets, overhangs } = this.solver.network;
    const stored = (now: Float64Array, later: Float64Array, capacitance: number): Float64Array => {
      const heat = new Float64Array(now.length);
      for (let at = 0; at < now.length; at++)
        heat[at] = this.rate * capacitance * (now[at] + reach * (later[at] - now[at]));
      return heat;
    };
    const heat = sheets.map(({ capacitance }, sheet) =>
      stored(this.rises.sheets[sheet], toward.sheets[sheet], capacitance),
    );
    for (let mode = 0; mode < power.length; mode++) heat[0][mode] += power[mode];
    const capacitances = range(4).flatMap(
      (side) => overhangs?.[side >> 1].capacitances ?? [0, 0, 0],
    );
    const rim = stored(this.rises.rim, toward.rim, 1).map(
      (value, node) => value * capacitances[node],
    );
    return this.solver.solve({ sheets: heat, rim });
  }
}

/** About the longest time constant of the layers under the die, by Elmore's sum. */
export function settlingTimeS(thermalPackage: ThermalPackage, grid: Grid): number {
  const { sheets } = networkOf(thermalPackage, grid);
  return sum(
    sheets.entries(),
    ([index, { capacitance }]) => capacitance * sum(sheets.slice(index), ({ down }) => 1 / down),
  );
}
