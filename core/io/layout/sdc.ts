import { isGlitchFree, multicyclePaths } from '../../datapath/controller/multicycle.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { lookup } from '../../model/util/collections.ts';
import { joinLines } from '../text/lines.ts';
import { topNamesOf } from '../verilog/names.ts';

/** The clock, in ns, and the paths that may take several of its cycles. */
export function sdcText(
  { design, analysis: { clockNs, readPhaseNs } }: Analysed,
  omit: (what: string) => void,
): string {
  const { library, netlist } = design;
  const { instances, outside } = topNamesOf(design);
  const { phases } = netlist.controller;
  // With two phases, each takes one cycle of the clock, so the longer sets the period.
  const periodNs =
    readPhaseNs === undefined ? clockNs : Math.max(readPhaseNs, clockNs - readPhaseNs);
  const slow = multicyclePaths(library, netlist.datapath, phases).flatMap((path) => {
    const { unit, cycles } = path;
    if (!isGlitchFree(design, path)) {
      omit(
        `the SDC does not relax the ${cycles}-cycle path through ${unit.id}, as its selects can glitch in this design of an earlier version; synthesise it again`,
      );
      return [];
    }
    const through = `-through [get_pins {${lookup(instances, unit.id)}/y*}]`;
    return [
      `set_multicycle_path ${cycles} -setup ${through}`,
      `set_multicycle_path ${cycles - 1} -hold ${through}`,
    ];
  });
  return joinLines([
    `create_clock -name clk -period ${periodNs.toFixed(3)} [get_ports ${outside.clock}]`,
    'set_input_delay 0 -clock clk [all_inputs -no_clocks]',
    'set_output_delay 0 -clock clk [all_outputs]',
    ...slow,
  ]);
}
