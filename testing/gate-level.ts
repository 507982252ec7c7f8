// Simulates a design as gates with unequal delays, to show glitches that a simulation without delays hides.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { designVerilog } from '../core/io/verilog/design.ts';
import { identifier } from '../core/io/verilog/identifiers.ts';
import { testbenchVerilog } from '../core/io/verilog/testbench.ts';
import { PORT_NAMES } from '../core/io/verilog/units.ts';
import { tool } from './judges.ts';

/** The testbench's period. Its inputs change in the middle of a cycle. */
const PERIOD = 10;
const GATES = { AND: 'A & B', OR: 'A | B', NAND: '~(A & B)', NOR: '~(A | B)', NOT: '~A' };

/** One that changes is unknown for a moment. That shows a hazard whatever the delays: Eichelberger's test. */
const FLIP_FLOP = `module GATE_DFF (input C, D, output reg Q);
  always @(posedge C) if (D !== Q) begin Q <= 1'bx; Q <= #0.5 D; end
endmodule`;
const FLIP_FLOP_MAP =
  'module \\$_DFF_P_ (input C, D, output Q); GATE_DFF _TECHMAP_REPLACE_ (.C(C), .D(D), .Q(Q)); endmodule\n';

const portsOf = (logic) => (logic.includes('B') ? 'A, B' : 'A');
const forEachGate = (write) => Object.entries(GATES).map(write).join('\n');

/**
 * Yosys maps the controller and the multiplexers to gates that rise three times as slowly as they fall. Each
 * unit that the SDC relaxes gives rubbish from any change at its inputs until the last cycle that it is allowed.
 */
export function runAsGates(folder, design, vectors, sdc) {
  const top = identifier(design.behaviour.name);
  const slow = [...sdc.matchAll(/set_multicycle_path (\d+) -setup .*\{(\w+)\/y/g)];
  const files = {
    'design.v': designVerilog(design),
    'bench.v': testbenchVerilog(design, vectors),
    'map.v':
      FLIP_FLOP_MAP +
      forEachGate(
        ([name, logic]) =>
          `module \\$_${name}_ (input ${portsOf(logic)}, output Y); GATE_${name} _TECHMAP_REPLACE_ (.A(A), ${logic.includes('B') ? '.B(B), ' : ''}.Y(Y)); endmodule`,
      ),
    'delays.v': [
      '`timescale 1ns/1ps',
      forEachGate(
        ([name, logic]) =>
          `module GATE_${name} (input ${portsOf(logic)}, output Y); assign #(0.09, 0.03) Y = ${logic}; endmodule`,
      ),
      FLIP_FLOP,
      'module slow_units;',
      ...slow.map(([, cycles, id]) => slowUnit(design, `${top}_tb.dut.${id}`, id, Number(cycles))),
      'endmodule\n',
    ].join('\n'),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const script = [
    'read_verilog -nosynthesis design.v',
    `hierarchy -top ${top}`,
    'proc',
    'setattr -mod -set keep_hierarchy 1 *_unit_* *_memory_* *_register*',
    'flatten',
    'opt_clean',
    `techmap ${top}`,
    `abc -g AND,OR,NAND,NOR ${top}`,
    `techmap -map map.v ${top}`,
    'opt_clean',
    'write_verilog -noattr gates.v',
  ];
  tool(folder, 'yosys', '-q', '-p', script.join('; '));
  tool(folder, 'iverilog', '-g2005', '-o', 'bench', 'delays.v', 'gates.v', 'bench.v');
  return tool(folder, 'vvp', '-n', 'bench').trim();
}

function slowUnit({ netlist }, path, id, cycles) {
  const { ports, functions } = netlist.datapath.find((module) => module.id === id);
  const inputs = [...PORT_NAMES.slice(0, ports.length), ...(functions.length > 1 ? ['op'] : [])];
  return `integer ${id}_changes = 0, ${id}_settled = 0;
always @(${inputs.map((port) => `${path}.${port}`).join(' or ')}) begin
  ${id}_changes = ${id}_changes + 1;
  force ${path}.y = 64'h5555555555555555;
  ${id}_settled <= #${PERIOD * (cycles - 0.75)} ${id}_changes;
end
always @(${id}_settled) if (${id}_settled == ${id}_changes) release ${path}.y;`;
}
