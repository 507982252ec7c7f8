import { specOf } from '../../library/figures.ts';
import type { Analysed } from '../../model/analysis.ts';
import { lookup } from '../../model/collections.ts';
import { topNamesOf } from '../verilog/names.ts';

/** The clock, in ns, and the paths that may take several of its cycles. */
export function sdcText({ design, analysis: { clockNs, readPhaseNs } }: Analysed): string {
  const { library, netlist } = design;
  const { instances, outside } = topNamesOf(design);
  const { phases } = netlist.controller;
  // With two phases, an even clock has to be as long as the longer.
  const periodNs =
    readPhaseNs === undefined ? clockNs : Math.max(readPhaseNs, clockNs - readPhaseNs);
  const slow = netlist.datapath.flatMap((module) => {
    if (module.kind !== 'unit') return [];
    const { cycles, pipelined } = specOf(library, module);
    const edges = phases * (cycles - 1) + 1 - Number(module.startsLate ?? false);
    const through = `-through [get_pins {${lookup(instances, module.id)}/y*}]`;
    return pipelined || edges < 2
      ? []
      : [
          `set_multicycle_path ${edges} -setup ${through}`,
          `set_multicycle_path ${edges - 1} -hold ${through}`,
        ];
  });
  return [
    `create_clock -name clk -period ${periodNs.toFixed(3)} [get_ports ${outside.clock}]`,
    'set_input_delay 0 -clock clk [all_inputs -no_clocks]',
    'set_output_delay 0 -clock clk [all_outputs]',
    ...slow,
    '',
  ].join('\n');
}
