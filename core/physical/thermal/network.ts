import type { Grid, Layer, ThermalPackage } from '../../model/physical/heat.ts';
import { range, sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { formatLength } from '../../model/util/quantities.ts';

export const METRES_PER_UM = 1e-6;
/** Each slice of a stack is this much thicker than the one above: temperature is smooth at depth. */
const GRADING = 1.3;
/** HotSpot scales its lumped capacitances by this, to match finite-element transients. */
const LUMPING = 0.333;

/** One plane of nodes, a node for each cell. Conductances are in W/K and the capacitance in J/K. */
export interface Sheet {
  readonly eastWest: number;
  readonly northSouth: number;
  /** To the next sheet, or from the last to the ambient. */
  readonly down: number;
  readonly capacitance: number;
}

/** The spreader and the sink beyond one side of the die: three nodes, for spreader, inner sink and outer sink. */
export interface Overhang {
  /** From each edge cell of the last two sheets to its node. */
  readonly fromEdge: readonly [spreader: number, sink: number];
  readonly spreaderToInner: number;
  readonly innerToOuter: number;
  readonly toAmbient: readonly [inner: number, outer: number];
  readonly capacitances: readonly [number, number, number];
}

export interface Network extends Grid {
  readonly sheets: readonly Sheet[];
  /** For the west and east sides, then for the south and north. */
  readonly overhangs: readonly [Overhang, Overhang] | undefined;
}

export function networkOf(thermalPackage: ThermalPackage, grid: Grid): Network {
  const { heatSink } = thermalPackage;
  return heatSink
    ? hotSpotNetwork(thermalPackage, heatSink, grid)
    : { ...grid, sheets: slicedStack(thermalPackage, grid), overhangs: undefined };
}

function cellOf({ die, columns, rows }: Grid): { width: number; height: number; area: number } {
  const width = (die.widthUm * METRES_PER_UM) / columns;
  const height = (die.heightUm * METRES_PER_UM) / rows;
  return { width, height, area: width * height };
}

/** Finite differences with nodes on the slices' faces, so that the first sheet is the surface itself. */
function slicedStack({ layers, toAmbientKPerW }: ThermalPackage, grid: Grid): Sheet[] {
  const cell = cellOf(grid);
  const finest = Math.min(cell.width, cell.height) / 2;
  let depth = 0;
  const slices = layers.flatMap((layer) => {
    const thickness = layer.thicknessUm * METRES_PER_UM;
    const first = finest + depth * (GRADING - 1);
    const count = Math.ceil(Math.log1p((thickness * (GRADING - 1)) / first) / Math.log(GRADING));
    depth += thickness;
    return range(count).map((index) => ({
      ...layer,
      thickness: (thickness * (GRADING - 1) * GRADING ** index) / (GRADING ** count - 1),
    }));
  });
  // The bottom face is a node only if something lies between it and the ambient.
  return range(slices.length + Number(toAmbientKPerW > 0)).map((face) => {
    const adjoining = slices.slice(Math.max(0, face - 1), face + 1);
    const halves = (property: 'conductivityWPerMK' | 'capacityJPerM3K'): number =>
      sum(adjoining, (slice) => (slice[property] * slice.thickness) / 2);
    const below = slices.at(face);
    return {
      eastWest: (halves('conductivityWPerMK') * cell.height) / cell.width,
      northSouth: (halves('conductivityWPerMK') * cell.width) / cell.height,
      down: below
        ? (below.conductivityWPerMK * cell.area) / below.thickness
        : 1 / (toAmbientKPerW * grid.columns * grid.rows),
      capacitance: halves('capacityJPerM3K') * cell.area,
    };
  });
}

/** HotSpot's grid model: one sheet for each layer, and twelve nodes for what overhangs the die. */
function hotSpotNetwork(
  { layers, toAmbientKPerW }: ThermalPackage,
  heatSink: NonNullable<ThermalPackage['heatSink']>,
  grid: Grid,
): Network {
  const { spreader, sink, convectionJPerK } = heatSink;
  const { die } = grid;
  const longestUm = Math.max(die.widthUm, die.heightUm);
  if (longestUm >= spreader.sideUm || spreader.sideUm >= sink.sideUm) {
    const sides = [longestUm, spreader.sideUm, sink.sideUm].map(formatLength).join(', ');
    throw new InputError(
      `the die, the spreader and the sink must each be wider than the one before, and are ${sides}; enlarge the package`,
    );
  }
  const cell = cellOf(grid);
  const thickness = (layer: Layer): number => layer.thicknessUm * METRES_PER_UM;
  const conduction = (layer: Layer): number => layer.conductivityWPerMK * thickness(layer);
  const [spreaderSide, sinkSide] = [spreader.sideUm * METRES_PER_UM, sink.sideUm * METRES_PER_UM];
  // Per unit of area: the resistance down through a layer, and its heat capacity. Convection belongs to the sink.
  const resistance = (layer: Layer): number =>
    thickness(layer) / layer.conductivityWPerMK +
    (layer === sink ? toAmbientKPerW * sinkSide ** 2 : 0);
  const capacity = (layer: Layer): number =>
    LUMPING *
    (layer.capacityJPerM3K * thickness(layer) +
      (layer === sink ? convectionJPerK / sinkSide ** 2 : 0));

  const overhang = (
    acrossUm: number,
    alongUm: number,
    cells: number,
    cellShape: number,
  ): Overhang => {
    const [reach, edge] = [spreaderSide - acrossUm * METRES_PER_UM, alongUm * METRES_PER_UM];
    const innerArea = ((spreaderSide + edge) * reach) / 4;
    const outerArea = (sinkSide ** 2 - spreaderSide ** 2) / 4;
    const fromEdge = (plate: Layer): number =>
      conduction(plate) / (cellShape / 2 + (cells * reach) / (spreaderSide + 3 * edge));
    return {
      fromEdge: [fromEdge(spreader), fromEdge(sink)],
      spreaderToInner: innerArea / resistance(spreader),
      innerToOuter:
        conduction(sink) /
        (reach / (3 * spreaderSide + edge) +
          (sinkSide - spreaderSide) / (sinkSide + 3 * spreaderSide)),
      toAmbient: [innerArea / resistance(sink), outerArea / resistance(sink)],
      capacitances: [
        capacity(spreader) * innerArea,
        capacity(sink) * innerArea,
        capacity(sink) * outerArea,
      ],
    };
  };
  return {
    ...grid,
    sheets: [...layers, spreader, sink].map((layer) => ({
      eastWest: (conduction(layer) * cell.height) / cell.width,
      northSouth: (conduction(layer) * cell.width) / cell.height,
      down: cell.area / resistance(layer),
      capacitance: capacity(layer) * cell.area,
    })),
    overhangs: [
      overhang(die.widthUm, die.heightUm, grid.rows, cell.width / cell.height),
      overhang(die.heightUm, die.widthUm, grid.columns, cell.height / cell.width),
    ],
  };
}
