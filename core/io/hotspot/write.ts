import {
  type HeatModel,
  type Steady,
  type Transient,
  ZERO_CELSIUS_K,
  readingOver,
} from '../../model/physical/heat.ts';
import {
  type Connection,
  type PlacedModule,
  type Placement,
  enclosing,
  onGrid,
} from '../../model/physical/placement.ts';
import { range } from '../../model/util/collections.ts';
import { UM_PER_METRE } from './floorplan.ts';

const LAYER_PREFIXES = ['', 'iface_', 'hsp_', 'hsink_'];
/** HotSpot lists the sides as west, east, north, south. */
const SIDE_ORDER = [0, 1, 3, 2];

const lines = (rows: readonly (readonly (string | number)[])[]): string =>
  rows.map((row) => `${row.join('\t')}\n`).join('');
const kelvin = (celsius: number): string => (celsius + ZERO_CELSIUS_K).toFixed(2);

/** HotSpot takes the blocks' outline for the die, so unpowered strips fill out the margins. */
export function marginsOf({ die, modules }: Placement): PlacedModule[] {
  const { xUm: left, yUm: bottom, widthUm, heightUm } = enclosing(modules);
  const [right, top] = [left + widthUm, bottom + heightUm];
  const strips = {
    west: [0, 0, left, die.heightUm],
    east: [right, 0, die.widthUm - right, die.heightUm],
    south: [left, 0, widthUm, bottom],
    north: [left, top, widthUm, die.heightUm - top],
  };
  const taken = new Set(modules.map(({ id }) => id));
  return Object.entries(strips)
    .map(([side, [xUm, yUm, widthUm, heightUm]]) => {
      const id = `margin_${side}${taken.has(`margin_${side}`) ? taken.size : ''}`;
      return { id, xUm, yUm, widthUm, heightUm, haloUm: 0, locked: false };
    })
    .filter((strip) => onGrid(strip.widthUm) > 0 && onGrid(strip.heightUm) > 0);
}

export function floorplanText(
  blocks: readonly PlacedModule[],
  wires: readonly Connection[],
): string {
  const metres = (lengthUm: number): string => (lengthUm / UM_PER_METRE).toFixed(9);
  return lines([
    ['# name', 'width', 'height', 'left', 'bottom (metres)'],
    ...blocks.map(({ id, widthUm, heightUm, xUm, yUm }) => [
      id,
      ...[widthUm, heightUm, xUm, yUm].map(metres),
    ]),
    ...wires.map(({ from, to, bits }) => [from, to, bits]),
  ]);
}

export function traceText(names: readonly string[], rows: readonly (readonly number[])[]): string {
  return lines([names, ...rows.map((row) => row.map((watts) => Number(watts.toPrecision(9))))]);
}

export function steadyText(
  { grid, layers, rim }: Steady,
  blocks: readonly PlacedModule[],
  { package: { ambientC }, reading }: HeatModel,
): string {
  const prefixOf = (layer: number): string =>
    layers.length === LAYER_PREFIXES.length || layer === 0
      ? LAYER_PREFIXES[layer]
      : `layer_${layer}_`;
  const nodes = rim
    ? range(3).flatMap((ring) => SIDE_ORDER.map((side) => rim[3 * side + ring]))
    : [];
  return lines([
    ...layers.flatMap((rises, layer) =>
      blocks.map((block) => [
        prefixOf(layer) + block.id,
        kelvin(ambientC + readingOver(grid, rises, block, reading)),
      ]),
    ),
    ...nodes.map((rise, node) => [`inode_${node}`, kelvin(ambientC + rise)]),
  ]);
}

/** HotSpot counts rows from the top. */
export function gridSteadyText(
  { grid: { columns, rows }, layers }: Steady,
  ambientC: number,
): string {
  const fromTop = range(rows)
    .reverse()
    .flatMap((row) => range(columns).map((at) => row * columns + at));
  return lines(
    layers.flatMap((rises, layer) => [
      [`Layer ${layer}:`],
      ...fromTop.map((cell, number) => [number, kelvin(ambientC + rises[cell])]),
    ]),
  );
}

export function transientText({ ids, modulesC }: Transient): string {
  return lines([ids, ...modulesC.map((row) => row.map(kelvin))]);
}
