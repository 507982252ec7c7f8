// Independent tools that say whether generated Verilog is sound.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { designVerilog } from '../core/io/verilog/design.ts';
import { identifier } from '../core/io/verilog/identifiers.ts';
import { testbenchVerilog } from '../core/io/verilog/testbench.ts';
import { Interpreter } from '../core/verify/simulation/interpreter.ts';
import { Contents } from '../core/verify/simulation/memories.ts';

/** Runs a tool in a folder and gives all that it printed. It has to succeed. */
export function tool(folder, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: folder,
    encoding: 'utf8',
    timeout: 600_000,
    maxBuffer: 2 ** 28,
  });
  if (status !== 0)
    throw new Error(`${command} failed: ${error?.message ?? ''}\n${stdout}${stderr}`);
  return `${stdout}${stderr}`;
}

/** What a judge gives for the runs, all of which have to end. */
export function observedIn(judge, runs) {
  const { observations, stopped } = judge.execute(runs);
  if (stopped !== undefined) throw new Error(`run ${observations.length}: ${stopped}`);
  return observations;
}

/** The vectors as Planform's interpreter gives them, for the inputs and memories of a judge's. */
export function interpreted(behaviour, vectors) {
  const interpreter = new Interpreter(behaviour);
  const outside = new Contents();
  return vectors.map((vector) => {
    for (const word of vector.before ?? []) outside.set(word);
    const outputs = interpreter.run(vector.inputs, { outside });
    const after = vector.after?.map((word) => ({
      ...word,
      value: outside.get(word.memory, word.address),
    }));
    return { ...vector, outputs, ...(after && { after }) };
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
