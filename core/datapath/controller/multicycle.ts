// A path may take several clock cycles only if nothing that feeds it glitches meanwhile. A sum of products
// does, when one term hands over to another. So the selects of a multi-cycle unit come from flip-flops.
import { sourcesOf } from '../../model/behaviour/wiring.ts';
import { controlSignalsOf } from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { type DatapathModule, type Unit, choicesOf, inputsOf } from '../../model/design/netlist.ts';
import { specOf } from '../../model/library/figures.ts';
import type { Library } from '../../model/library/library.ts';
import { indexBy } from '../../model/util/collections.ts';

export interface MulticyclePath {
  readonly unit: Unit;
  /** Cycles of `clk`, from its operands to its result. */
  readonly cycles: number;
  /** The modules whose selects steer it: the multiplexers before it, and itself if it has several functions. */
  readonly selects: readonly string[];
}

export function multicyclePaths(
  library: Library,
  datapath: readonly DatapathModule[],
  phases: number,
): MulticyclePath[] {
  const muxes = indexBy(
    datapath.filter(({ kind }) => kind === 'mux'),
    ({ id }) => id,
  );
  return datapath.flatMap((unit) => {
    if (unit.kind !== 'unit') return [];
    const spec = specOf(library, unit);
    const cycles = phases * (spec.cycles - 1) + 1 - Number(unit.startsLate ?? false);
    if (spec.pipelined || cycles < 2) return [];
    const cone = new Set<DatapathModule>([unit]);
    for (const module of cone)
      for (const source of inputsOf(module).flatMap(sourcesOf)) cone.add(muxes.get(source) ?? unit);
    const selects = [...cone].filter((module) => choicesOf(module) > 1).map(({ id }) => id);
    return [{ unit, cycles, selects }];
  });
}

/** False for designs saved before selects were registered. A pipelined controller registers all its outputs. */
export function isGlitchFree({ netlist }: Design, { selects }: MulticyclePath): boolean {
  const { pipeline } = netlist.controller.logic;
  const lines = controlSignalsOf(netlist.controller);
  return (
    pipeline !== undefined ||
    selects.every((id) => lines.some(({ module, registered }) => module === id && registered))
  );
}
