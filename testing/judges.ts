// Independent tools that say what a source means and whether generated Verilog is sound.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { designVerilog } from '../core/emit/verilog/design.ts';
import { identifier } from '../core/emit/verilog/identifiers.ts';
import { testbenchVerilog } from '../core/emit/verilog/testbench.ts';
import { wrap } from '../core/model/integers.ts';

/** Runs a tool in a folder and gives all that it printed. It has to succeed. */
export function tool(folder, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: folder,
    encoding: 'utf8',
    timeout: 100_000,
  });
  if (status !== 0)
    throw new Error(`${command} failed: ${error?.message ?? ''}\n${stdout}${stderr}`);
  return `${stdout}${stderr}`;
}

function vectorsFrom(printed, behaviour, stimuli, parse) {
  const lines = printed.trim().split('\n');
  if (lines.length !== stimuli.length)
    throw new Error(`expected ${stimuli.length} lines, got:\n${printed}`);
  return lines.map((line, run) => ({
    inputs: stimuli[run],
    outputs: line
      .trim()
      .split(' ')
      .map((word, port) => wrap(parse(word, port), behaviour.outputs[port].type)),
  }));
}

/** What gcc makes of a C function. Its prototype is taken from the text, not from our parser. */
export function runInGcc(folder, text, behaviour, stimuli) {
  const [, returned, list] = new RegExp(`(\\w+) ${behaviour.name}\\(([^)]*)\\)\\s*\\{`).exec(text);
  const parameters = list
    .split(',')
    .map((parameter) => /^\s*(.*?)\s*(\*?)(\w+)\s*$/.exec(parameter));
  const pointers = parameters.filter(([, , star]) => star);
  const calls = stimuli.map((inputs) => {
    const values = inputs.map((value) => `${BigInt.asUintN(64, value)}ULL`);
    const call = `${behaviour.name}(${parameters.map(([, , star, name]) => (star ? `&out_${name}` : values.shift())).join(', ')})`;
    const shown = [
      ...pointers.map(([, , , name]) => `out_${name}`),
      ...(returned === 'void' ? [] : ['value']),
    ];
    const prints = shown.map((name) => `printf("%llu ", (unsigned long long)${name});`);
    return `{ ${returned === 'void' ? '' : '__auto_type value = '}${call}; ${prints.join(' ')} puts(""); }`;
  });
  const outputs = pointers.map(([, type, , name]) => `${type} out_${name} = 0;`);
  writeFileSync(
    join(folder, 'judge.c'),
    `${text}\n#include <stdio.h>\nint main(void) {\n${[...outputs, ...calls].join('\n')}\n}\n`,
  );
  tool(folder, 'gcc', '-w', '-fwrapv', '-o', 'judge', 'judge.c');
  return vectorsFrom(tool(folder, './judge'), behaviour, stimuli, BigInt);
}

/** What GHDL makes of an entity whose process runs once whenever its inputs are set. */
export function runInGhdl(folder, text, behaviour, stimuli) {
  const ports = /port\s*\(([^]*?)\);\s*end/i
    .exec(text)[1]
    .split(';')
    .flatMap((declaration) => {
      const [, names, mode, type] = /^([^:]*):\s*(\w+)\s+([^]*)$/.exec(declaration);
      return names.split(',').map((name) => ({ name: name.trim(), mode, type }));
    });
  const [inputs, outputs] = ['in', 'out'].map((mode) => ports.filter((port) => port.mode === mode));
  const isInteger = ({ type }) => /^(integer|natural)/i.test(type);
  const literal = (value, port) => {
    const { type } = inputs[port];
    const { width } = behaviour.inputs[port].type;
    if (isInteger(inputs[port])) return String(value);
    if (/^boolean/i.test(type)) return String(value === 1n);
    return type.includes('(')
      ? `"${BigInt.asUintN(width, value).toString(2).padStart(width, '0')}"`
      : `'${value}'`;
  };
  const show = `wait for 1 ns; write(printed, ${outputs.map(({ name }) => `to_string(${name})`).join(' & " " & ')}); writeline(output, printed);`;
  const runs = stimuli.map(
    (values) =>
      `${values.map((value, port) => `${inputs[port].name} <= ${literal(value, port)};`).join(' ')} ${show}`,
  );
  const signals = ports.map((port) => {
    const index = inputs.indexOf(port);
    return `signal ${port.name} : ${port.type}${index < 0 ? '' : ` := ${literal(stimuli[0][index], index)}`};`;
  });
  const bench = `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all, std.textio.all;
    entity judge is end; architecture test of judge is ${signals.join('\n')} begin
    dut : entity work.${behaviour.name} port map (${ports.map(({ name }) => name).join(', ')});
    process variable printed : line; begin ${runs.join('\n')} wait; end process; end;`;
  writeFileSync(join(folder, 'judge.vhd'), `${text}\n${bench}`);
  const printed = tool(
    folder,
    'ghdl',
    '-c',
    '--std=08',
    '-Wno-hide',
    'judge.vhd',
    '-r',
    'judge',
    '--ieee-asserts=disable',
  );
  return vectorsFrom(printed, behaviour, stimuli, (word, port) => {
    if (word === 'true' || word === 'false') return BigInt(word === 'true');
    return BigInt(isInteger(outputs[port]) ? word : `0b${word}`);
  });
}

function writeDesign(folder, design) {
  writeFileSync(join(folder, 'design.v'), designVerilog(design));
  return identifier(design.behaviour.name);
}

/** Simulates the design's Verilog against the vectors, and gives the testbench's verdict. */
export function runInIcarus(folder, design, vectors) {
  writeDesign(folder, design);
  writeFileSync(join(folder, 'bench.v'), testbenchVerilog(design, vectors));
  const warnings = tool(
    folder,
    'iverilog',
    '-g2005',
    '-Wall',
    '-o',
    'bench',
    'design.v',
    'bench.v',
  );
  return `${warnings}${tool(folder, 'vvp', '-n', 'bench')}`.trim();
}

/** Verilator's and Yosys's complaints: lint, latches, loops and undriven wires. */
export function lint(folder, design) {
  const top = writeDesign(folder, design);
  const script = `read_verilog design.v; hierarchy -check -top ${top}; proc; flatten; check -assert; select -assert-none t:$*latch*`;
  return (
    tool(folder, 'verilator', '--lint-only', '-Wall', 'design.v') +
    tool(folder, 'yosys', '-q', '-p', script)
  );
}
