import { contours } from 'd3-contour';
import { interpolateInferno, interpolateRdBu } from 'd3-scale-chromatic';
import { greatest, range } from './collections.ts';
import { roundLength } from './drawing.ts';
import { type Grid, type Thermogram, cellCentre, temperatureAt } from './heat.ts';
import type { Point } from './placement.ts';

export const LIMIT_COLOUR = '#00e5ff';

/** Values over the die that are shown in colour: temperatures, or differences between them. */
export interface HeatMap extends Grid {
  readonly values: readonly number[];
  readonly least: number;
  readonly most: number;
  readonly isDifference: boolean;
}

export function heatMapOf({ die, columns, rows, ambientC, riseK }: Thermogram): HeatMap {
  const values = riseK.map((rise) => ambientC + rise);
  const [least, most] = [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ];
  return { die, columns, rows, values, least, most, isDifference: false };
}

/** How much warmer each place is than the same place was. The scale has no change in its middle. */
export function differenceMap(
  { die, columns, rows, ambientC, riseK }: Thermogram,
  before: Thermogram,
): HeatMap {
  const values = riseK.map(
    (rise, cell) =>
      ambientC + rise - temperatureAt(before, cellCentre({ die, columns, rows }, cell)),
  );
  const most = greatest(values, Math.abs, 0.001);
  return { die, columns, rows, values, least: -most, most, isDifference: true };
}

/**
 * The colour at a share of the scale. Both ramps change in lightness or between blue and red, which
 * colour-blind eyes can follow. The black end is left out, so that the die stands clear of a dark window.
 */
export function heatColour(share: number, isDifference: boolean): string {
  const within = Math.min(Math.max(share || 0, 0), 1);
  return isDifference
    ? interpolateRdBu(0.95 - 0.9 * within)
    : interpolateInferno(0.1 + 0.87 * within);
}

/** Round values inside the scale, for isotherms and the legend. */
export function levelsOf({ least, most }: Pick<HeatMap, 'least' | 'most'>): number[] {
  if (most - least < 1e-5) return [];
  const step = roundLength((most - least) / 4);
  const first = Math.floor(least / step) + 1;
  return range(Math.ceil(most / step) - first).map((index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** The outlines of where the map is at least `level`. They are closed, along the die's edge if need be. */
export function outlinesAt({ die, columns, rows, values }: HeatMap, level: number): Point[][] {
  const { coordinates } = contours()
    .size([columns, rows])
    .contour(values as number[], level);
  return coordinates
    .flat()
    .map((ring) =>
      ring.map(([x, y]) => ({ xUm: (x * die.widthUm) / columns, yUm: (y * die.heightUm) / rows })),
    );
}

/** Where the map crosses `level`, as a stroke for each square of four cells. Left unjoined, they are quick enough for a drag. */
export function isothermsAt({ die, columns, rows, values }: HeatMap, level: number): Point[][] {
  const strokes: Point[][] = [];
  for (let row = 0; row + 1 < rows; row++) {
    for (let column = 0, cell = row * columns; column + 1 < columns; column++, cell++) {
      const [a, b, c, d] = [
        values[cell],
        values[cell + 1],
        values[cell + columns + 1],
        values[cell + columns],
      ];
      if (Math.min(a, b, c, d) >= level || Math.max(a, b, c, d) < level) continue;
      const sides = [
        [a, b, 0, 0, 1, 0],
        [b, c, 1, 0, 0, 1],
        [d, c, 0, 1, 1, 0],
        [a, d, 0, 0, 0, 1],
      ];
      const crossings = sides
        .filter(([from, to]) => from < level !== to < level)
        .map(([from, to, x, y, dx, dy]) => {
          const share = (level - from) / (to - from);
          return {
            xUm: ((column + 0.5 + x + share * dx) * die.widthUm) / columns,
            yUm: ((row + 0.5 + y + share * dy) * die.heightUm) / rows,
          };
        });
      while (crossings.length > 0) strokes.push(crossings.splice(0, 2));
    }
  }
  return strokes;
}
