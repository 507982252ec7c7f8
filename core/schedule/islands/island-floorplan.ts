import type { IslandTree } from '../../model/behaviour/behaviour.ts';
import {
  footprintUm2,
  muxFigures,
  plaAreaUm2,
  registerFigures,
} from '../../model/library/figures.ts';
import { type Rect, areaOf, centreOf, enclosing } from '../../model/physical/placement.ts';
import { range, sum } from '../../model/util/collections.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import type { Axis } from '../../physical/floorplan/shape-curve.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { dieOf, inLine, treemap } from '../../physical/floorplan/treemap.ts';
import type { Allocation } from '../problem/allocation.ts';
import { DISTINCT_SOURCES, PACKING } from '../tuning.ts';
import { MOST_LOCAL_REGISTERS, PORT_SOURCES, REGISTER_COPIES, SPREAD } from './tuning.ts';

/** Where the islands lie on the die. It is all that scheduling knows of their insides. */
export class IslandFloorplan {
  readonly slicing: Slicing;
  /** By island. */
  readonly rooms: readonly Rect[];
  /** The islands that have no units, and only pass values on. */
  readonly relays: readonly number[];

  /** The share of each room that is not annexes. */
  private readonly coreShare: number;

  constructor(
    slicing: Slicing,
    rooms: readonly Rect[],
    relays: readonly number[] = [],
    coreShare = 1,
  ) {
    this.coreShare = coreShare;
    this.relays = relays;
    this.slicing = slicing;
    this.rooms = rooms;
  }

  /** Islands of these areas in rows, numbered to and fro, so that each lies beside the next. */
  static inRows(areasUm2: readonly number[], aspect = 1, coreShare = 1): IslandFloorplan {
    const { length } = areasUm2;
    const rows = Math.min(length, Math.max(1, Math.round(Math.sqrt(length / aspect))));
    const lines = [
      ...Map.groupBy(range(length), (island) => Math.floor((island * rows) / length)),
    ].map(([row, islands]) => inLine(row % 2 === 0 ? islands : islands.toReversed(), 0));
    const slicing = inLine(lines, 1);
    const die = dieOf(sum(areasUm2, Number), aspect);
    return new IslandFloorplan(slicing, treemap(slicing, areasUm2, die), [], coreShare);
  }

  get count(): number {
    return this.rooms.length;
  }

  get die(): Rect {
    return enclosing(this.rooms);
  }

  /** The cluster tree: islands that are cut apart along one axis are one node's children. */
  get tree(): IslandTree {
    const partsOf = (part: Slicing, along: Axis): Slicing[] =>
      typeof part !== 'number' && part.along === along
        ? [...partsOf(part.first, along), ...partsOf(part.second, along)]
        : [part];
    const nodeOf = (part: Slicing): IslandTree =>
      typeof part === 'number' ? part : partsOf(part, part.along).map(nodeOf);
    return nodeOf(this.slicing);
  }

  sideUm(island: number): number {
    return Math.sqrt(this.coreShare * areaOf(this.rooms[island]));
  }

  /** Of the islands that have units. */
  get meanSideUm(): number {
    const working = range(this.count).filter((island) => !this.relays.includes(island));
    return sum(working, (island) => this.sideUm(island)) / working.length;
  }

  /** The length of a wire from a module of one island to a module of another. */
  wireUm(from: number, to: number): number {
    const [a, b] = [centreOf(this.rooms[from]), centreOf(this.rooms[to])];
    const spreadUm = (SPREAD * (this.sideUm(from) + this.sideUm(to))) / 2;
    return Math.abs(a.xUm - b.xUm) + Math.abs(a.yUm - b.yUm) + spreadUm;
  }
}

/** By unit: the area that it is expected to add to its island, with its multiplexers and its share of the rest. */
export function expectedLoadsUm2(
  allocation: Allocation,
  steps: number,
  registers: number,
): number[] {
  const { graph, units } = allocation;
  const { library, pools, tasks } = graph;
  const width = sum(tasks, ({ operation }) => operation.type.width) / tasks.length;
  const muxUm2 = (inputs: number, bits: number): number =>
    inputs > 1 ? footprintUm2(muxFigures(library, Math.ceil(inputs), bits)) : 0;
  const storageUm2 =
    REGISTER_COPIES *
    registers *
    (footprintUm2(registerFigures(library, width)) + muxUm2(2, width));
  return units.map(({ figures, pool }, unit) => {
    const share = workOf(allocation, unit) / tasks.length;
    const inputs = portSourcesOf(allocation, unit);
    const controlBits = 3 * bitsToChoose(inputs) + 3 * share * registers;
    const controlUm2 =
      plaAreaUm2(library.controller, 0, controlBits, steps) +
      controlBits * library.register.areaUm2PerBit;
    // One multiplexer for each of two ports, and one for a link.
    const muxesUm2 = 3 * muxUm2(inputs, pools[pool].width);
    return (footprintUm2(figures) + muxesUm2 + share * storageUm2 + controlUm2) / PACKING;
  });
}

/** The share of those areas that stays in the islands themselves, when the rest of their storage is in annexes. */
export function expectedCoreShare(
  allocation: Allocation,
  steps: number,
  registers: number,
): number {
  const local = Math.min(registers, MOST_LOCAL_REGISTERS * allocation.units.length);
  const [coreUm2, allUm2] = [local, registers].map((count) =>
    sum(expectedLoadsUm2(allocation, steps, count), Number),
  );
  return coreUm2 / allUm2;
}

/** The operations that a unit is expected to run. */
function workOf({ graph, units, byPool }: Allocation, unit: number): number {
  const { pool } = units[unit];
  return graph.tasksOf[pool].length / byPool[pool].length;
}

export function portSourcesOf(allocation: Allocation, unit: number): number {
  const work = workOf(allocation, unit);
  return Math.ceil(
    Math.min(PORT_SOURCES.factor * work ** PORT_SOURCES.power, 1 + (work - 1) * DISTINCT_SOURCES),
  );
}
