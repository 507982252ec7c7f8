import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, read } from '../../../testing/designs.ts';
import { scratchFolder } from '../../../testing/fixtures.ts';
import { lint, runInIcarus, tool } from '../../../testing/judges.ts';
import { greatest, range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { testVectors } from '../../verify/simulation/vectors.ts';
import { designVerilog } from './design.ts';
import { fileText } from './lines.ts';
import { muxModule } from './parts.ts';
import { testbenchVerilog } from './testbench.ts';

const longestIn = (text) => greatest(text.split('\n'), ({ length }) => length);
const NAMES = range(80).map((index) => `verilator_${'long_'.repeat(8)}${index}`);

test('a comment goes on as a comment, and a string stays whole', () => {
  const string = `"${'a b '.repeat(30)}"`;
  const text = fileText([`  // ${'x'.repeat(40_000)}`, `$display(${'a, '.repeat(40)}${string});`]);
  expect(longestIn(text)).toBeLessThanOrEqual(200);
  expect(text).toContain(string);
  expect(text.split('\n').filter((line) => /^(?! {2}\/\/ ).*x/.test(line))).toEqual([]);
});

test.each([
  [
    'many.c',
    `char many(${NAMES.map((name) => `int ${name}`).join(', ')}) { return ${NAMES.join(' ^ ')}; }`,
  ],
  [
    'wide.vhd',
    `entity wide is port (clk : in bit; d : in bit_vector(1023 downto 0); q : out bit_vector(1023 downto 0)); end;
    architecture rtl of wide is begin
      process (clk) begin
        if clk'event and clk = '1' then
          for i in d'range loop q(i) <= d(1023 - i); end loop;
        end if;
      end process;
    end;`,
  ],
])('no line of the Verilog of %s is long, and it still runs', async (name, text) => {
  const { design } = build(await read(name, text), { effort: 0 });
  const vectors = testVectors(design.behaviour, 8, new Random(1));
  for (const verilog of [designVerilog(design), testbenchVerilog(design, vectors)])
    expect(longestIn(verilog)).toBeLessThanOrEqual(200);
  expect(runInIcarus(scratchFolder(), design, vectors)).toMatch(/^PASS/);
  expect(lint(scratchFolder(), design)).toBe('');
});

test('names that are too long for Icarus are cut, and stay distinct', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((last) => 'x'.repeat(20_000) + last);
  const text = `int f(int ${a}, int ${b}) { int ${c} = ${a} - ${b}; return ${c} * ${c}; }`;
  const { design } = build(await read('f.c', text), { effort: 0 });
  const vectors = testVectors(design.behaviour, 8, new Random(1));
  expect(runInIcarus(scratchFolder(), design, vectors)).toMatch(/^PASS/);
});

test('Icarus reads a multiplexer of thousands of inputs, and each is chosen in its turn', () => {
  const [folder, inputs] = [scratchFolder(), 2100];
  const bench = [
    'module bench; reg [11:0] sel; wire [11:0] y; integer right = 0;',
    `mux #(12) one (sel, ${range(inputs)
      .map((index) => `12'd${index}`)
      .join(', ')}, y);`,
    `initial begin for (sel = 0; sel < ${inputs}; sel = sel + 1) #1 right = right + (y === sel);`,
    '$display("%0d", right); end endmodule',
  ];
  writeFileSync(join(folder, 'mux.v'), fileText([...muxModule('mux', inputs), ...bench]));
  tool(folder, 'iverilog', '-o', 'mux', 'mux.v');
  expect(Number(tool(folder, 'vvp', 'mux'))).toBe(inputs);
});
