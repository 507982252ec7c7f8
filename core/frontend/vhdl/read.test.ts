import { expect, test } from 'vitest';
import { read, refusal, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGhdl } from '../../../testing/ghdl.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { Random } from '../../model/util/random.ts';
import { interpret } from '../../verify/simulation/interpreter.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';

/** The body stands on line 6. */
const entity = (
  body,
  declarations = '',
) => `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
entity e is port (a, b : in signed(7 downto 0); n : in integer range -9 to 9; y : out signed(7 downto 0));
end; architecture r of e is begin
process (a, b, n) ${declarations}
begin
${body}
end process; end;`;

test.each([
  ['resize keeps the sign bit', 'y <= resize(a * b, 8);', ''],
  ['a sign binds more loosely than mod', 'y <= to_signed(-n mod 4 + (-n) mod 4, 8);', ''],
  [
    'vectors may count upward',
    'v := a; y <= v(4 to 7) & v(0) & v(1 to 3);',
    'variable v : signed(0 to 7);',
  ],
  [
    'slices and bits are assigned',
    'y <= a; y(5 downto 2) <= b(3 downto 0); y(0) <= a(7) and not b(7);',
    '',
  ],
  [
    'arrays shift by concatenation',
    't := (a, b, x"0F"); t := t(1 to 2) & t(0); y <= t(0) - t(2) + t(1);',
    'type row is array (0 to 2) of signed(7 downto 0); variable t : row;',
  ],
  [
    'a label is left from within',
    "v := a; o : for i in 0 to 2 loop for j in a'reverse_range loop exit o when b(j) = '1' and i = 1; v := v + 1; end loop; end loop; y <= v;",
    'variable v : signed(7 downto 0);',
  ],
  [
    'a loop counts to an input',
    'v := a; for i in 1 to n loop v := v + i; end loop; y <= v after 1 ns;',
    'variable v : signed(7 downto 0);',
  ],
  [
    'a procedure gives back through its parameters',
    'order(a, b, low, high); y <= high - low / 2;',
    'variable low, high : signed(7 downto 0); procedure order(p, q : in signed; l, h : out signed) is begin l := p; h := q; if q < p then l := q; h := p; end if; end;',
  ],
  [
    'a while loop unrolls',
    'k := 1; v := a; while k < 9 loop v := v + b; k := 2 * k; end loop; y <= v;',
    'variable k : natural; variable v : signed(7 downto 0);',
  ],
])('%s', async (_, body, declarations) => {
  const text = entity(body, declarations);
  const behaviour = await read('e.vhd', text);
  const inputs = stimuli(behaviour.inputs, 40, new Random(1)).map(([a, b, n]) => [a, b, n % 10n]);
  expect(inputs.map(interpret(behaviour))).toEqual(
    runInGhdl(scratchFolder(), text, behaviour, inputs).map(({ outputs }) => outputs),
  );
});

test.each([
  ['y <= a + b', /^7:1: syntax error: write ';' before 'end'/],
  ['y <= a + ;', /^6:10: syntax error: write a name or a value before ';'/],
  ['y := a;', /^6:1: write <= to assign to the signal 'y'/],
  ['y <= a * b;', /^6:6: expected signed of 8 bits, found signed of 16 bits; convert it/],
  ['y <= c;', /^6:6: 'c' is not declared/],
  ['wait until n = 1; y <= a;', /^6:1: a process with a sensitivity list cannot wait/],
  [
    'if rising_edge(a(0)) then y <= b; end if;',
    /^6:4: only an input port of one bit can be a clock/,
  ],
  ['y <= to_signed(1.5, 8);', /^6:16: 1.5 is not an integer/],
  ["y <= (others => 'Z');", /^6:17: 'Z' cannot be synthesised; write '0' or '1'/],
  ['y(8) <= a(0);', /^6:3: index 8 is out of range; use 0 to 7/],
])('refuses %s', async (body, expected) => {
  expect(await refusal('e.vhd', entity(body))).toMatch(expected);
});

test('ignores letter case, keeps it in ports, and sizes unranged integers by the width', async () => {
  const text =
    'ENTITY Mac IS PORT (Aa, b : IN Integer; Sum : OUT INTEGER); END mac;\n' +
    'ARCHITECTURE x OF MAC IS BEGIN PROCESS BEGIN sum <= AA * B; WAIT ON aa, b; END PROCESS; END;';
  const behaviour = await read('MAC.VHDL', text, { width: 12, top: 'mac' });
  expect([
    behaviour.name,
    ...[...behaviour.inputs, ...behaviour.outputs].map(({ name, type }) => `${name}${type.width}`),
  ]).toEqual(['Mac', 'Aa12', 'b12', 'Sum12']);
  expect(operationsOf(behaviour)).toMatchObject([{ kind: 'mul', type: { width: 12 } }]);
});

test('a testbench in the same file may hold anything', async () => {
  const text = `${entity('y <= a + b;')}
    library ieee; use ieee.numeric_std.all;
    entity bench is end;
    architecture r of bench is begin dut : entity work.e port map (a, b, n, y); end;`;
  expect((await read('e.vhd', text)).name).toBe('e');
  expect(await refusal('e.vhd', text, { top: 'bench' })).toMatch(
    /^10:\d+: components are not supported/,
  );
});

test('generics take the values that are given', async () => {
  const text = `entity e is generic (Bits : positive; flip : boolean := false);
    port (a : in bit_vector(bits - 1 downto 0); y : out bit_vector(bits - 1 downto 0)); end;
    architecture r of e is begin y <= not a when flip else a; end;`;
  expect(interpret(await read('e.vhd', text, { defines: { BITS: 3, flip: 1 } }))([1n])).toEqual([
    6n,
  ]);
  expect(await refusal('e.vhd', text)).toMatch(
    /^1:22: 'Bits' has no default; give it a value with --define/,
  );
  expect(await refusal('e.vhd', text, { defines: { bits: 3, size: 1 } })).toMatch(
    /e has no generic 'size'/,
  );
});
