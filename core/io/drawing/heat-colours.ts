import { contours } from 'd3-contour';
import { interpolateInferno, interpolateRdBu } from 'd3-scale-chromatic';
import {
  type Grid,
  type Thermogram,
  cellCentre,
  temperatureAt,
} from '../../model/physical/heat.ts';
import { ORIGIN, type Placement, type Point } from '../../model/physical/placement.ts';
import { greatest, indexBy, maxOf, minOf, range } from '../../model/util/collections.ts';
import { signed } from '../../model/util/quantities.ts';
import { roundLength } from './drawing.ts';

export const LIMIT_COLOUR = '#00e5ff';
/** For where a difference has no value, because only one of the dies lies there. */
export const UNSHARED_COLOUR = '#8b919c';
/** The least rise at the top of the scale, so that a cold die looks cold. */
const LEAST_TOP_K = 1;
/** The least span of the scale, so that an evenly warm die looks even. */
const LEAST_SPAN_K = 0.25;

/** What the two ends of the colours stand for, in kelvin: rises over the ambient, or differences. */
export interface HeatScale {
  readonly least: number;
  readonly most: number;
  readonly isDifference: boolean;
}

/** Values over the die that are shown in colour. A difference is NaN where it has no value. */
export interface HeatMap extends Grid, HeatScale {
  readonly values: readonly number[];
}

/** One scale for all of the thermograms. It starts at a round rise, no higher than their coolest. */
export function scaleOver(thermograms: readonly Thermogram[]): HeatScale {
  const most = greatest(thermograms, ({ riseK }) => maxOf(riseK), LEAST_TOP_K);
  const highest = most > LEAST_TOP_K ? most - LEAST_SPAN_K : 0;
  const coolest = minOf([highest, ...thermograms.map(({ riseK }) => minOf(riseK))]);
  const step = roundLength((most - coolest) / 4);
  return { least: Math.max(0, step * Math.floor(coolest / step)), most, isDifference: false };
}

export function heatMapOf(thermogram: Thermogram, scale = scaleOver([thermogram])): HeatMap {
  const { die, columns, rows, riseK } = thermogram;
  return { die, columns, rows, values: riseK, ...scale };
}

/**
 * Where the corner of an earlier die lies on a later one. A die that grows to the left or downward
 * shifts every module, so a shift that most modules share is the die's.
 */
export function cornerOf(before: Placement, after: Placement): Point {
  const earlier = indexBy(before.modules, ({ id }) => id);
  const shifts = after.modules.flatMap(({ id, xUm, yUm }) => {
    const was = earlier.get(id);
    return was ? [{ xUm: xUm - was.xUm, yUm: yUm - was.yUm }] : [];
  });
  const alike = Map.groupBy(shifts, ({ xUm, yUm }) =>
    [xUm, yUm].map((um) => Math.round(1000 * um)).join(),
  );
  const shared = [...alike.values()].find(({ length }) => length > shifts.length / 2);
  return shared?.[0] ?? ORIGIN;
}

/** How much warmer each place is than it was, with the earlier die's corner at `corner`. No change is the scale's middle. */
export function differenceMap(after: Thermogram, before: Thermogram, corner: Point): HeatMap {
  const { die, columns, rows, ambientC, riseK } = after;
  const values = riseK.map((rise, cell) => {
    const centre = cellCentre(after, cell);
    const [xUm, yUm] = [centre.xUm - corner.xUm, centre.yUm - corner.yUm];
    const isShared = Math.min(xUm, yUm, before.die.widthUm - xUm, before.die.heightUm - yUm) >= 0;
    return isShared ? ambientC + rise - temperatureAt(before, { xUm, yUm }) : NaN;
  });
  const most = greatest(values, (change) => Math.abs(change) || 0, LEAST_SPAN_K);
  return { die, columns, rows, values, least: -most, most, isDifference: true };
}

/** How far along the scale a value lies, from 0 to 1. */
export function shareOf({ least, most }: HeatScale, value: number): number {
  return Math.min(Math.max((value - least) / (most - least), 0), 1);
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

/** Round values in the scale, for isotherms and legends. */
function levelsOf({ least, most }: Pick<HeatScale, 'least' | 'most'>): number[] {
  const step = roundLength((most - least) / 4);
  const first = Math.ceil(least / step - 1e-9);
  return range(Math.floor(most / step + 1e-9) - first + 1).map((index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** The levels as they are printed: all with the same decimals, and no more than `room` of them. */
export function ticksOf(
  scale: Pick<HeatScale, 'least' | 'most'>,
  room = Infinity,
): { level: number; text: string }[] {
  const levels = levelsOf(scale);
  const stride = Math.ceil(levels.length / Math.max(room, 2)) || 1;
  const zero = Math.max(levels.indexOf(0), 0);
  const shown = levels.filter((_, index) => (index - zero) % stride === 0);
  const decimals = greatest(shown, (level) => String(level).split('.').at(1)?.length ?? 0);
  return shown.map((level) => ({ level, text: level === 0 ? '0' : signed(level, decimals) }));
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

/**
 * The isotherm at `level`, by marching squares. The strokes are left unjoined, which is quick
 * enough for a drag.
 */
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
      const isCrossed = Math.min(a, b, c, d) < level && Math.max(a, b, c, d) >= level;
      if (!isCrossed) continue;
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

/** The isotherms at the scale's levels. Zero has none, as rounding errors would draw it everywhere. */
export function isothermsOf(map: HeatMap): Point[][] {
  return levelsOf(map).flatMap((level) => (level === 0 ? [] : isothermsAt(map, level)));
}
