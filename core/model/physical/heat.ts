import { signed } from '../util/quantities.ts';
import type { Point, Rect, Size } from './placement.ts';

export const ZERO_CELSIUS_K = 273.15;

export interface Layer {
  readonly name: string;
  readonly thicknessUm: number;
  readonly conductivityWPerMK: number;
  readonly capacityJPerM3K: number;
}

/** A square plate that is larger than the die. */
export interface Plate extends Layer {
  readonly sideUm: number;
}

/** What lies between the transistors and the ambient. The die's top and sides are insulated. */
export interface ThermalPackage {
  readonly ambientC: number;
  /** As large as the die, from the active surface downward. */
  readonly layers: readonly Layer[];
  /** From the last layer, or the heat sink, to the ambient. With 0 it is held at the ambient. */
  readonly toAmbientKPerW: number;
  /** With these, the package is HotSpot's model. */
  readonly heatSink: {
    readonly spreader: Plate;
    readonly sink: Plate;
    readonly convectionJPerK: number;
  } | null;
}

export const ACTIVITIES = ['uniform', 'simulated'] as const;
export const READINGS = ['avg', 'max', 'min', 'center'] as const;

/** How temperatures are worked out. */
export interface HeatModel {
  readonly package: ThermalPackage;
  /** Cells along the die's longer side. */
  readonly grid: number;
  /** Whether a module at work toggles half its bits, or as many as in a simulation. */
  readonly activity: (typeof ACTIVITIES)[number];
  /** Which of the cells that a module touches give its temperature. */
  readonly reading: (typeof READINGS)[number];
}

const layer = (
  name: string,
  thicknessUm: number,
  conductivityWPerMK: number,
  capacityJPerM3K: number,
): Layer => ({ name, thicknessUm, conductivityWPerMK, capacityJPerM3K });
const SILICON = layer('silicon', 300, 148, 1.63e6);
const ALUMINA = layer('alumina', 500, 30, 3.1e6);

export const PACKAGES = {
  'two-layer': { ambientC: 45, layers: [SILICON, ALUMINA], toAmbientKPerW: 0, heatSink: null },
  'four-layer': {
    ambientC: 45,
    layers: [SILICON, layer('epoxy', 25, 1.5, 1.7e6), layer('gold', 5, 315, 2.49e6), ALUMINA],
    toAmbientKPerW: 0,
    heatSink: null,
  },
  hotspot: {
    ambientC: 45,
    layers: [layer('chip', 150, 100, 1.75e6), layer('interface', 20, 4, 4e6)],
    toAmbientKPerW: 0.1,
    heatSink: {
      spreader: { ...layer('spreader', 1000, 400, 3.55e6), sideUm: 30_000 },
      sink: { ...layer('sink', 6900, 400, 3.55e6), sideUm: 60_000 },
      convectionJPerK: 140.4,
    },
  },
} satisfies Record<string, ThermalPackage>;

export const DEFAULT_HEAT: HeatModel = {
  package: PACKAGES['two-layer'],
  grid: 96,
  activity: 'uniform',
  reading: 'avg',
};

export interface Grid {
  readonly die: Size;
  readonly columns: number;
  readonly rows: number;
}

/** Cells that are about square. Counts are multiples of 4 where they can be, which transform faster. */
export function gridOver({ widthUm, heightUm }: Size, cells: number): Grid {
  const along = (lengthUm: number): number =>
    Math.min(cells, 4 * Math.ceil((cells * lengthUm) / Math.max(widthUm, heightUm) / 4));
  return { die: { widthUm, heightUm }, columns: along(widthUm), rows: along(heightUm) };
}

/** The temperature of the die's surface. */
export interface Thermogram extends Grid {
  readonly ambientC: number;
  /** By cell, row after row from the bottom. */
  readonly riseK: readonly number[];
}

/** The steady rise of every layer, by cell, and of the heat sink's nodes beyond the die, if there is one. */
export interface Steady {
  readonly grid: Grid;
  readonly layers: readonly Float64Array[];
  readonly rim: Float64Array | undefined;
}

export interface HotSpot extends Point {
  readonly peakC: number;
}

export function cellCentre({ die, columns, rows }: Grid, cell: number): Point {
  return {
    xUm: (((cell % columns) + 0.5) * die.widthUm) / columns,
    yUm: ((Math.floor(cell / columns) + 0.5) * die.heightUm) / rows,
  };
}

export function hotSpotOf(thermogram: Thermogram): HotSpot {
  const { ambientC, riseK } = thermogram;
  const cell = riseK.reduce((hottest, rise, index) => (rise > riseK[hottest] ? index : hottest), 0);
  return { ...cellCentre(thermogram, cell), peakC: ambientC + riseK[cell] };
}

/** Interpolated between the cells' centres. Beyond the die it is that of the edge. */
export function temperatureAt(
  { die, columns, rows, ambientC, riseK }: Thermogram,
  { xUm, yUm }: Point,
): number {
  const between = (share: number, count: number): [number, number, number] => {
    const at = Math.min(Math.max(share * count - 0.5, 0), count - 1);
    return [Math.floor(at), Math.ceil(at), at % 1];
  };
  const [left, right, across] = between(xUm / die.widthUm, columns);
  const [below, above, up] = between(yUm / die.heightUm, rows);
  const inRow = (row: number): number =>
    riseK[row * columns + left] * (1 - across) + riseK[row * columns + right] * across;
  return ambientC + inRow(below) * (1 - up) + inRow(above) * up;
}

/** The first cell that a stretch touches, and the one after its last. */
export function cellSpan(
  fromUm: number,
  lengthUm: number,
  sideUm: number,
  cells: number,
): [number, number] {
  const tolerance = 1e-6;
  const first = Math.min(Math.max(Math.floor((fromUm * cells) / sideUm + tolerance), 0), cells - 1);
  const end = Math.ceil(((fromUm + lengthUm) * cells) / sideUm - tolerance);
  return [first, Math.min(Math.max(end, first + 1), cells)];
}

/** A rectangle's value from the cells that it touches, even partly, as HotSpot reads a block. */
export function readingOver(
  { die, columns, rows }: Grid,
  values: ArrayLike<number>,
  rect: Rect,
  reading: HeatModel['reading'],
): number {
  const narrowed = ([first, end]: [number, number]): [number, number] =>
    reading === 'center' ? [(first + end - 1) >> 1, ((first + end) >> 1) + 1] : [first, end];
  const [left, right] = narrowed(cellSpan(rect.xUm, rect.widthUm, die.widthUm, columns));
  const [bottom, top] = narrowed(cellSpan(rect.yUm, rect.heightUm, die.heightUm, rows));
  let [total, least, most] = [0, Infinity, -Infinity];
  for (let row = bottom; row < top; row++) {
    for (let cell = row * columns + left; cell < row * columns + right; cell++) {
      total += values[cell];
      least = Math.min(least, values[cell]);
      most = Math.max(most, values[cell]);
    }
  }
  if (reading === 'min') return least;
  return reading === 'max' ? most : total / ((right - left) * (top - bottom));
}

/** Hundredths of a kelvin at the finest, since no package is known better; tenths from 10 K. */
function decimalsFor(rangeK: number): number {
  return Math.abs(rangeK) < 10 ? 2 : 1;
}

/** `rangeK` is the span of the temperatures that it is read beside. */
export function formatCelsius(celsius: number, rangeK = 10): string {
  return `${signed(celsius, decimalsFor(rangeK), '')} °C`;
}

/** A rise over the ambient, or a change: "+3.82 K". */
export function formatKelvin(kelvin: number, rangeK = kelvin): string {
  return `${signed(kelvin, decimalsFor(rangeK))} K`;
}

/** Watts by time step and block. */
export interface PowerTrace {
  readonly intervalS: number;
  readonly names: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

/** Temperatures at the end of each interval. */
export interface Transient {
  readonly intervalS: number;
  readonly ids: readonly string[];
  readonly peakC: readonly number[];
  /** By interval, then by module. */
  readonly modulesC: readonly (readonly number[])[];
}
