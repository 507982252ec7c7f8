// GHDL's word on what an entity means.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { wrap } from '../core/model/integers.ts';
import { linesOf, tool } from './judges.ts';

/** The ports and generics are taken from the text, not from our parser. */
function interfaceOf(text, top) {
  const bare = text.replace(/--.*/g, '');
  const entity = bare.slice(bare.search(new RegExp(`entity\\s+${top}\\s+is`, 'i')));
  const [, architecture] = [
    ...bare.matchAll(new RegExp(`architecture\\s+(\\w+)\\s+of\\s+${top}\\b`, 'gi')),
  ].at(-1);
  const [, generics, list] = /(?:generic\s*\(([^]*?)\)\s*;\s*)?port\s*\(([^]*?)\)\s*;\s*end/i.exec(
    entity,
  );
  const ports = list.split(';').flatMap((declaration) => {
    const [, names, mode, type] = /^\s*(?:signal\s)?([^:]*):\s*(\w+)\s+([^]*?)(?::=[^]*)?$/i.exec(
      declaration,
    );
    return names.split(',').map((name) => ({ name: name.trim(), mode: mode.toLowerCase(), type }));
  });
  const constants = generics?.split(';').map((generic) => `constant ${generic};`) ?? [];
  const arithmetic = /numeric_std/i.test(bare) ? 'numeric_std' : 'std_logic_arith';
  return { ports, constants, arithmetic, architecture };
}

const isInteger = ({ type }) => /^(integer|natural|positive)/i.test(type);

/**
 * Sets the inputs once for each run, and waits for the processes. With a clock a run is a cycle, and the outputs are read
 * before its edge. A bit that is not 0 or 1 is read as `unknown`.
 */
export function runInGhdl(folder, text, behaviour, stimuli, { unknown = '?' } = {}) {
  const { ports, constants, arithmetic, architecture } = interfaceOf(text, behaviour.name);
  const { clocking } = behaviour;
  const clock = ports.find(({ name }) => name === clocking?.port);
  const [resting, active] = clocking?.edge === 'falling' ? '10' : '01';
  const setClock = (level) => (clock ? `${clock.name} <= '${level}';` : '');
  const inputs = ports.filter((port) => port.mode === 'in' && port !== clock);
  const outputs = ports.filter(({ mode }) => mode !== 'in');
  const literal = (value, port) => {
    const { type } = inputs[port];
    const { width } = behaviour.inputs[port].type;
    if (isInteger(inputs[port])) return String(value);
    if (/^boolean/i.test(type)) return String(value === 1n);
    return type.includes('(')
      ? `"${BigInt.asUintN(width, value).toString(2).padStart(width, '0')}"`
      : `'${value}'`;
  };
  const shown = outputs.map(({ name }) => `to_string(${name})`).join(' & " " & ');
  const runs = stimuli.map(
    (values) =>
      `${setClock(resting)} ${values.map((value, port) => `${inputs[port].name} <= ${literal(value, port)};`).join(' ')}
      wait for 1 us; write(printed, ${shown}); writeline(std.textio.output, printed);
      ${clock ? `${setClock(active)} wait for 1 us;` : ''}`,
  );
  const signals = ports.map((port) => {
    const index = inputs.indexOf(port);
    if (port === clock) return `signal ${port.name} : ${port.type} := '${resting}';`;
    const first = index < 0 ? '' : ` := ${literal(clocking ? 0n : stimuli[0][index], index)}`;
    return `signal ${port.name} : ${port.type}${first};`;
  });
  const bench = `library ieee; use ieee.std_logic_1164.all, ieee.${arithmetic}.all, std.textio.all;
    entity judge is end; architecture test of judge is ${[...constants, ...signals].join('\n')} begin
    dut : entity work.${behaviour.name}(${architecture}) port map (${ports.map(({ name }) => name).join(', ')});
    process variable printed : line; begin ${runs.join('\n')} wait; end process; end;`;
  writeFileSync(join(folder, 'judge.vhd'), `${text}\n${bench}`);
  const options = ['--std=08', '-fsynopsys', '-Wno-hide'];
  const printed = tool(
    folder,
    'ghdl',
    '-c',
    ...options,
    'judge.vhd',
    '-r',
    'judge',
    '--ieee-asserts=disable',
  );
  const parse = (word, port) => {
    if (word === 'true' || word === 'false') return BigInt(word === 'true');
    return BigInt(isInteger(outputs[port]) ? word : `0b${word.replace(/[^01]/g, unknown)}`);
  };
  return linesOf(printed, stimuli).map((words, run) => ({
    inputs: stimuli[run],
    outputs: words.map((word, port) => wrap(parse(word, port), behaviour.outputs[port].type)),
  }));
}
