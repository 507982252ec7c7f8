import { range } from '../../model/util/collections.ts';
import { modeAtEdge } from './dct.ts';
import type { Network, Overhang } from './network.ts';
import type { Stack } from './stack.ts';

/** West, east, south and north, each with a spreader, an inner and an outer node: side s, node n at 3s + n. */
export const RIM_NODES = 12;
const TOLERANCE = 1e-9;
const MOST_ITERATIONS = 200;

/** The edge cells of one plate on one side. Its flows are kept as cosine modes along the side. */
interface Edge {
  readonly side: number;
  readonly plate: number;
  readonly start: number;
  readonly length: number;
  readonly conductance: number;
}

/**
 * The heat that leaves the die's outline for the overhanging spreader and sink. These flows are all
 * that spoils the stack's independent modes, so they are found first, by conjugate gradients.
 */
export class Rim {
  private readonly network: Network;
  private readonly overhangs: readonly Overhang[];
  private readonly rate: number;
  private readonly edges: readonly Edge[];
  /** By mode: one plate's rise for a watt in the same or the other one. */
  private readonly response: readonly [
    spreader: Float64Array,
    mutual: Float64Array,
    sink: Float64Array,
  ];
  private readonly edgeValues: readonly Float64Array[];
  private readonly plates: readonly Float64Array[];

  constructor(
    network: Network,
    overhangs: readonly [Overhang, Overhang],
    stack: Stack,
    rate: number,
  ) {
    const { columns, rows } = network;
    this.network = network;
    this.overhangs = range(4).map((side) => overhangs[side >> 1]);
    this.rate = rate;
    let end = 0;
    this.edges = range(8).map((index) => {
      const [side, plate] = [index >> 1, index & 1];
      const length = side < 2 ? rows : columns;
      return {
        side,
        plate,
        length,
        start: (end += length) - length,
        conductance: this.overhangs[side].fromEdge[plate],
      };
    });
    const [fromSpreader, fromSink] = [-2, -1].map((sheet) => {
      const values = stack.zeros();
      values.at(sheet)?.fill(1);
      stack.solve(values);
      return values.slice(-2);
    });
    this.response = [fromSpreader[0], fromSpreader[1], fromSink[1]];
    this.edgeValues = [columns, rows].map((count) =>
      Float64Array.from(range(count), (mode) => modeAtEdge(mode, count)),
    );
    this.plates = stack.zeros().slice(-2);
  }

  /**
   * `insulated` are the two plates' rises if nothing left the rim, and `nodes` the heat put into its
   * nodes. Takes the outflow from `heat`, by plate and mode, and turns `nodes` into rises.
   */
  balance(
    insulated: readonly Float64Array[],
    heat: readonly Float64Array[],
    nodes: Float64Array,
  ): void {
    const drive = this.atEdges(insulated);
    this.addNodeRises(drive, this.solveNodes(nodes.slice()), -1);
    const flows = this.conjugateGradients(drive);
    this.spread(flows, heat, -1);
    this.solveNodes(this.addFlows(nodes, flows));
  }

  /** The temperature drops that some flows cause: in the stack, across the edge, and in the overhang. */
  private drop(flows: Float64Array): Float64Array {
    const [spreader, sink] = this.plates;
    const [own, mutual, other] = this.response;
    for (const plate of this.plates) plate.fill(0);
    this.spread(flows, this.plates, 1);
    for (let mode = 0; mode < spreader.length; mode++) {
      const intoSpreader = spreader[mode];
      spreader[mode] = own[mode] * intoSpreader + mutual[mode] * sink[mode];
      sink[mode] = mutual[mode] * intoSpreader + other[mode] * sink[mode];
    }
    const drop = this.atEdges(this.plates);
    this.addNodeRises(drop, this.solveNodes(this.addFlows(new Float64Array(RIM_NODES), flows)), 1);
    for (const { start, length, conductance } of this.edges) {
      for (let at = start; at < start + length; at++) drop[at] += flows[at] / conductance;
    }
    return drop;
  }

  private conjugateGradients(drive: Float64Array): Float64Array {
    const dot = (a: Float64Array, b: Float64Array): number =>
      a.reduce((total, value, at) => total + value * b[at], 0);
    const scaled = (residual: Float64Array): Float64Array => {
      const result = residual.slice();
      for (const { start, length, conductance } of this.edges)
        for (let at = start; at < start + length; at++) result[at] *= conductance;
      return result;
    };
    const flows = new Float64Array(drive.length);
    let residual = drive;
    let direction = scaled(residual);
    let size = dot(residual, direction);
    const enough = size * TOLERANCE ** 2;
    for (let iteration = 0; iteration < MOST_ITERATIONS && size > enough; iteration++) {
      const drop = this.drop(direction);
      const stride = size / dot(direction, drop);
      direction.forEach((value, at) => (flows[at] += stride * value));
      residual = residual.map((value, at) => value - stride * drop[at]);
      const [next, before, previous] = [scaled(residual), size, direction];
      size = dot(residual, next);
      direction = next.map((value, at) => value + (size / before) * previous[at]);
    }
    return flows;
  }

  /** Where a plate's four sides start in a vector of flows. */
  private startsOf(plate: number): number[] {
    return this.edges.filter((edge) => edge.plate === plate).map(({ start }) => start);
  }

  private atEdges(plates: readonly Float64Array[]): Float64Array {
    const { columns, rows } = this.network;
    const [alongX, alongY] = this.edgeValues;
    const values = new Float64Array(4 * (columns + rows));
    plates.forEach((modes, plate) => {
      const [west, east, south, north] = this.startsOf(plate);
      for (let row = 0; row < rows; row++) {
        // Opposite sides differ only in the sign of the odd modes, so even and odd are summed apart.
        const sums = row & 1 ? north : south;
        let [even, odd] = [0, 0];
        for (let column = 0; column < columns; column++) {
          const value = modes[row * columns + column];
          if (column & 1) odd += alongX[column] * value;
          else even += alongX[column] * value;
          values[sums + column] += alongY[row] * value;
        }
        values[west + row] = even + odd;
        values[east + row] = even - odd;
      }
      for (let column = 0; column < columns; column++) {
        const even = values[south + column];
        values[south + column] = even + values[north + column];
        values[north + column] = even - values[north + column];
      }
    });
    return values;
  }

  /** Adds flows at the edges to the plates' modes: `atEdges`, transposed. */
  private spread(flows: Float64Array, plates: readonly Float64Array[], sign: number): void {
    const { columns, rows } = this.network;
    const [alongX, alongY] = this.edgeValues;
    plates.forEach((modes, plate) => {
      const [west, east, south, north] = this.startsOf(plate);
      for (let row = 0; row < rows; row++) {
        const even = flows[west + row] + flows[east + row];
        const odd = flows[west + row] - flows[east + row];
        const parity = row & 1 ? -1 : 1;
        for (let column = 0; column < columns; column++) {
          const vertical = flows[south + column] + parity * flows[north + column];
          modes[row * columns + column] +=
            sign * (alongX[column] * (column & 1 ? odd : even) + alongY[row] * vertical);
        }
      }
    });
  }

  /** A node is coupled equally to all the cells of its edge, so only their mean mode reaches it. */
  private addFlows(nodes: Float64Array, flows: Float64Array): Float64Array {
    for (const { side, plate, start, length } of this.edges)
      nodes[3 * side + plate] += Math.sqrt(length) * flows[start];
    return nodes;
  }

  private addNodeRises(values: Float64Array, nodes: Float64Array, sign: number): void {
    for (const { side, plate, start, length } of this.edges)
      values[start] += sign * Math.sqrt(length) * nodes[3 * side + plate];
  }

  /** Turns heat into rises, in place. On each side the three nodes are a chain. */
  private solveNodes(nodes: Float64Array): Float64Array {
    this.overhangs.forEach(
      ({ spreaderToInner: upper, innerToOuter: lower, toAmbient, capacitances }, side) => {
        const [a, b, c] = capacitances.map((capacitance) => this.rate * capacitance);
        const [first, last] = [upper + a, lower + toAmbient[1] + c];
        const [spreader, inner, outer] = nodes.subarray(3 * side);
        const middle =
          upper + lower + toAmbient[0] + b - (upper * upper) / first - (lower * lower) / last;
        const rise = (inner + (upper * spreader) / first + (lower * outer) / last) / middle;
        nodes.set(
          [(spreader + upper * rise) / first, rise, (outer + lower * rise) / last],
          3 * side,
        );
      },
    );
    return nodes;
  }
}
