// A library without cells borrows real ones, scaled by one factor in time and one in capacitance.
import { Cells } from '../../core/io/cells/gates.ts';
import { FF_PER_PF } from '../../core/io/cells/lef.ts';
import type { CellLibrary } from '../../core/io/cells/liberty.ts';
import type { Library } from '../../core/model/library/library.ts';
import { ORIGIN } from '../../core/model/physical/placement.ts';
import { indexBy, lookup } from '../../core/model/util/collections.ts';
import { type Technology, circuitOf } from './circuit.ts';
import { type BufferCell, mapDesigns } from './mapping.ts';
import { allPathsClockNs } from './opensta.ts';

/** The factors are the cells' figures over the library's. */
export interface Scaling {
  readonly time: number;
  readonly capacitance: number;
  readonly technology: Technology;
}

/**
 * Time is matched on a multiplier, and capacitance on a gate's input. The cells stay as they are: the
 * wires are scaled up to them, and the times that come out are to be scaled down.
 */
export function scalingOf(
  { modules, widthBits, wire }: Library,
  cells: CellLibrary,
  liberty: string,
  buffer: BufferCell,
): Scaling {
  const { pinPf } = new Cells(cells, { layers: [], cellAreasUm2: new Map() }, 0);
  const unwired = { cells, buffer, pinPf, ohmPerUm: 0, pfPerUm: 0 };
  const multiplier = lookup(
    indexBy(modules, ({ name }) => name),
    'mul',
  );
  const time = multiplierNs(widthBits, unwired, liberty) / multiplier.delayNs;
  const capacitance = (FF_PER_PF * pinPf) / wire.pinCapacitanceFf;
  const technology = {
    ...unwired,
    ohmPerUm: (wire.resistanceOhmPerUm * time) / capacitance,
    pfPerUm: (wire.capacitanceFfPerUm * capacitance) / FF_PER_PF,
  };
  return { time, capacitance, technology };
}

/** What a multiplier adds to the path from pad to pad. */
function multiplierNs(bits: number, technology: Technology, liberty: string): number {
  const ports = `input [${bits - 1}:0] a, b, output [${bits - 1}:0] y`;
  const { tops, parts } = mapDesigns(
    [
      `module top (input clk, ${ports});\n  product mul (.a(a), .b(b), .y(y));\nendmodule
module product (${ports});\n  assign y = a * b;\nendmodule`,
      `module top (input clk, ${ports});\n  assign y = a;\nendmodule`,
    ],
    liberty,
    technology.buffer,
  );
  const places = new Map(['a', 'b', 'y', 'mul'].map((name) => [name, ORIGIN]));
  const [withNs, withoutNs] = tops.map((top) =>
    allPathsClockNs(circuitOf(top, parts, places, technology), new Map(), liberty),
  );
  return withNs - withoutNs;
}
