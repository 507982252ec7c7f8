import { footprintUm2, muxFigures, registerFigures } from '../../../model/library/figures.ts';
import { WireModel } from '../../../model/library/wires.ts';
import { greatest } from '../../../model/util/collections.ts';
import type { Allocation } from '../../../schedule/problem/allocation.ts';
import { REGISTERS_IN_BLOCK } from './tuning.ts';

/** The wires along a row, predicted before it is placed. */
export class RowWires {
  /** By unit: the width of its bus block, and the delay of a switch and a segment of that length. */
  readonly widthUm: readonly number[];
  readonly crossingNs: readonly number[];

  constructor({ graph: { library, pools }, units }: Allocation) {
    const bits = greatest(pools, ({ width }) => width, 1);
    const wires = new WireModel(library.wire);
    const partsUm2 = REGISTERS_IN_BLOCK * footprintUm2(registerFigures(library, bits));
    const switchNs = muxFigures(library, 2, bits).delayNs;
    this.widthUm = units.map(({ figures }) => Math.sqrt(footprintUm2(figures) + partsUm2));
    this.crossingNs = this.widthUm.map((um) => switchNs + wires.delayNs(um, um, 2));
  }
}
