import { describe, expect, test } from 'vitest';
import { GhdlJudge } from '../../../main/judges/ghdl.ts';
import { read, refusal, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGhdl } from '../../../testing/ghdl.ts';
import { Random } from '../../model/util/random.ts';
import { interpret } from '../../verify/simulation/interpreter.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';

const IEEE = 'library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;';

/** The declarations stand on line 3, and the statements on line 4. */
const design = (statements, declarations = '', before = '') => `${before} ${IEEE}
entity e is port (a, b : in std_logic_vector(7 downto 0); c : in std_logic; n : in integer range 0 to 3; y : out std_logic_vector(7 downto 0)); end;
architecture r of e is ${declarations} begin
${statements}
end;`;
const inProcess = (body, declarations = '') =>
  `process (all) ${declarations} begin ${body} end process;`;
const warnings = async (text) =>
  ((await read('e.vhd', text)).warnings ?? []).map(
    ({ span, message }) => `${span.line}: ${message}`,
  );

const BYTES = 'type bytes is array (natural range <>) of std_logic_vector(7 downto 0);';

test.each([
  [
    'a slice at a computed place',
    'y <= w(8 * n + 7 downto 8 * n);',
    'signal w : std_logic_vector(31 downto 0);',
    'w <= a & b & not a & not b;',
  ],
  [
    'a computed slice is assigned',
    inProcess(
      'v := a; low := 3 * n / 2; high := low + 2; v(high to high) := "1"; v(low to high - 1) := b(1 downto 0); y <= v;',
      'variable v : std_logic_vector(0 to 7); variable low, high : integer range 0 to 7;',
    ),
  ],
  [
    'a computed slice of an array',
    inProcess(
      't := (a, b, not a, not b, x"11", x"22"); t(n to n + 1) := t(n + 1 to n + 2); y <= t(1) xor t(3);',
      `${BYTES} variable t : bytes(0 to 5);`,
    ),
  ],
  [
    'std_match, with a table of patterns',
    "g : for i in 0 to 1 generate y(i) <= '1' when std_match(a, patterns(i)) or is_x(b) else '0'; end generate; y(7 downto 2) <= b(5 downto 0);",
    `${BYTES} constant patterns : bytes := ("1------0", "----0H--");`,
  ],
  [
    'a metavalue equals nothing',
    "y <= a when b(1 downto 0) = k or c = 'Z' else b;",
    'constant k : std_logic_vector := "0-";',
  ],
  [
    'select?',
    'with a(2 downto 0) select? y <= b when "1--", 8sx"A" when "01-", 8d"200" when others;',
  ],
  [
    'matching operators and reductions',
    'y <= (a ?= "1------1") & (unsigned(a) ?< 99) & (xor a) & (nand b(1 downto 0)) & (a(3 downto 0) and c);',
  ],
  [
    'physical types',
    'y <= std_logic_vector(unsigned(a) + (1.5 us / period) + fast / 1 MHz) after period;',
    'constant period : time := 2 * 50 ns; type rate is range 0 to 1e9 units Hz; kHz = 1000 Hz; MHz = 1000 kHz; end units; constant fast : rate := 12 MHz;',
  ],
  [
    'strings and characters',
    'g : if mode = "add" generate y <= a; else generate y <= std_logic_vector(to_unsigned(character\'pos(hello(n + 1)), 8)); end generate;',
    'constant mode : string(1 to 3) := "aDd"; constant hello : string := "Hi" & \'a\' & \'A\';',
  ],
  [
    'results are numbered as the packages do',
    'y <= left_of(a & b) & left_of(a and b) & left_of(not a) & left_of(to_x01(a)) & a(first(n + 1)) & "000";',
    'type row is array (positive range <>) of integer; constant first : row := (7, 5, 3, 1); function left_of(v : std_logic_vector) return std_logic is begin return v(2); end;',
  ],
  [
    'an operand that is a named aggregate counts upward',
    "y <= a xor (7 => '1', 6 downto 0 => '0');",
  ],
  [
    'overloads differ in result or in base type',
    "y <= f(a) xor std_logic_vector(unsigned'(f(b))) xor f(to_bitvector(a));",
    'function f(v : std_logic_vector) return std_logic_vector is begin return not v; end; function f(v : std_logic_vector) return unsigned is begin return unsigned(v) + 1; end; function f(v : bit_vector) return std_logic_vector is begin return x"0F"; end; function f(v : real) return real is begin return v; end;',
  ],
  ['an operator is called by name', 'y <= "and"(a, ieee.std_logic_1164."not"(b));'],
  [
    'aggregates of slices, and as targets',
    "(y(0), y(7 downto 1)) <= std_logic_vector'(a(2 downto 0), c, b(3 downto 0));",
  ],
  [
    'case?',
    inProcess(
      'case? a(1 downto 0) is when "1-" => case n is when 0 => y <= a; when others => y <= b; end case; when others => y <= not b; end case?;',
    ),
  ],
  [
    'case generate',
    'g : case 2 generate when 0 | 1 => y <= a; when 2 to 3 => y <= b; when others => y <= not b; end generate;',
  ],
  [
    'a chain through one signal, written from its end',
    's(40) <= a; g : for i in 0 to 39 generate s(i) <= s(i + 1) rol 1 when b(i mod 8) else s(i + 1); end generate; y <= s(0);',
    `${BYTES} signal s : bytes(0 to 40);`,
  ],
  [
    'a latch that assigns itself',
    's <= a when n = 1 else s; y <= s;',
    'signal s : std_logic_vector(7 downto 0) := x"00";',
  ],
  [
    'a vector that feeds its own higher bits',
    's(8 downto 1) <= (a and b) or (s(7 downto 0) and (a xor b)); s(0) <= c; y <= s(8 downto 1);',
    'signal s : std_logic_vector(8 downto 0);',
  ],
  [
    'a process that feeds its own higher bits',
    `y <= s(8 downto 1); ${inProcess('s(0) <= c; for i in 0 to 7 loop if a(i) = b(i) then s(i + 1) <= a(i); else s(i + 1) <= s(i); end if; end loop;')}`,
    'signal s : std_logic_vector(8 downto 0);',
  ],
  [
    'an empty constant',
    'y <= padded(a) xor padded(b(2 downto 0));',
    "function padded(v : std_logic_vector) return std_logic_vector is constant zeros : std_logic_vector(7 downto v'length) := (others => '0'); begin return zeros & v; end;",
  ],
  ['null ranges', "y <= (0 downto 1 => '1') & a(3 downto 4) & b;"],
  [
    'elements and fields are constrained where they are used',
    'p <= (a, (b, not b)); y <= p.one xor p.two(n mod 2);',
    "type rows is array (natural range <>) of std_logic_vector; type pair is record one : std_logic_vector; two : rows; end record; signal p : pair(one(7 downto 0), two(0 to 1)(a'range));",
  ],
  [
    'an enumeration indexes an array',
    inProcess("y <= a; for k in t'range loop if k = blue then y <= t(k) xor b; end if; end loop;"),
    'type colour is (red, blue); type by_colour is array (colour) of a\'subtype; constant t : by_colour := (x"01", x"F0");',
  ],
  [
    'an expanded name reaches what is hidden',
    `p : ${inProcess('s := b; y <= r.s xor p.s;', 'variable s : std_logic_vector(7 downto 0);')} s <= a;`,
    'signal s : std_logic_vector(7 downto 0);',
  ],
  [
    'blocks and every kind of generate',
    'g : if one : false generate y <= a; end one; elsif true generate k : block is signal \\s 1\\ : std_logic; begin \\s 1\\ <= reject 1 ns inertial c; y <= b xor \\s 1\\; end block; else generate y <= b; end generate;',
  ],
])('%s', async (_, statements, declarations = '', more = '') => {
  const text = design(statements + more, declarations);
  const behaviour = await read('e.vhd', text);
  const inputs = stimuli(behaviour.inputs, 40, new Random(1));
  const expected = runInGhdl(scratchFolder(), text, behaviour, inputs).map(
    ({ outputs }) => outputs,
  );
  expect(new Set(expected.flat()).size).toBeGreaterThan(1);
  expect(inputs.map(interpret(behaviour))).toEqual(expected);
  expect(behaviour.warnings).toBeUndefined();
});

describe('only what the top reaches has to be synthesisable', () => {
  test.each([
    ["constant k : std_logic_vector(7 downto 0) := (others => 'Z');", 'y <= k;', /'Z' cannot be/],
    ['constant k : real := 16#1.8#;', 'y <= a when k > 1.0 else b;', /floating point/],
    ['type p is access integer; signal k : p;', 'y <= k;', /dynamic memory/],
    [
      'type t; type p is access t; type t is record more : p; end record; signal k : t;',
      'y <= k;',
      /dynamic memory/,
    ],
    ['type f is file of integer; file k : f open read_mode is "in";', 'y <= k;', /files and text/],
    [
      'type t is protected procedure p; end protected; type t is protected body procedure p is begin end; end protected body; shared variable k : t;',
      inProcess('k.p;'),
      /protected types/,
    ],
    [
      'component k is port (x : in bit); end component; for all : k use entity work.k;',
      'u : k port map (x => open);',
      /components/,
    ],
    ['component k end component;', 'u : k;', /components/],
    [
      'signal k : std_logic bus; disconnect k : std_logic after 1 ns;',
      'y <= (others => k);',
      /guarded/,
    ],
    ['subtype t is wired bit; signal k : t;', 'y <= k;', /resolution functions/],
    [
      'function k generic (type t) parameter (x : t) return t is begin return x; end; function j is new k generic map (bit);',
      'y <= j(a);',
      /generic types/,
    ],
    ["package k is constant x : bit := '1'; end package;", 'y <= k.x;', /inside another unit/],
    ['signal k : ieee.fixed_pkg.sfixed(3 downto -3);', 'y <= k;', /fixed point/],
    ['alias k is << signal .top.x : bit >>;', 'y <= k;', /external names/],
    ['function k(x : bit) return bit;', "y(0) <= k('1');", /has no body/],
    ['constant k : integer := 2 ** 40;', 'y <= a when n < k else b;', /more than 32 bits/],
  ])('%s', async (declarations, use, cause) => {
    expect((await read('e.vhd', design('y <= a;', declarations))).name).toBe('e');
    expect(await refusal('e.vhd', design(use, declarations))).toMatch(cause);
  });

  test('other units, groups, PSL and an arm that is not generated make no hardware', async () => {
    const before = `context mine is ${IEEE} end context; package g is generic (type t); end; package h is new work.g generic map (bit);
      entity other is port (x : inout bit); begin assert x = '1'; end; configuration k of other is for r for all : u use open; end for; end for; end; context work.mine;`;
    const statements = `default clock is rising_edge(c); check : assert always {c; c} |=> {not c}; cover {c[*2]};
      g : if false generate u : entity work.other port map (x => c); end generate; y <= a;`;
    const text = design(statements, 'group pins is (signal <>); group both : pins (a, b);', before);
    expect(interpret(await read('e.vhd', text, { top: 'e' }))([5n, 0n, 0n, 0n])).toEqual([5n]);
  });
});

test.each([
  ['y <= a; y <= b;', /^4:9: y has two drivers, here and at line 4/],
  ['y(7 downto 3) <= a(4 downto 0); y(3 downto 0) <= b(3 downto 0);', /y has two drivers/],
  ["y(7) <= c; y(n) <= '1';", /y has two drivers/],
  ['g : for i in 0 to 1 generate y(i / 2) <= c; end generate;', /two drivers, in each copy/],
  [
    'y <= a; process (c) begin if rising_edge(c) then y(0) <= b(0); end if; end process;',
    /y has two drivers/,
  ],
  [
    "y <= a; k : block alias low is y(0); procedure set(signal s : out std_logic) is begin s <= '1'; end; begin set(low); end block;",
    /y has two drivers/,
  ],
  ['y(n downto 0) <= a(n downto 0);', /the length of this slice depends on data/],
  [
    `y(7) <= c; ${inProcess('for i in 0 to 6 loop y(i) <= a(i); end loop;')}`,
    /two drivers.*a loop's counter drives every element/,
  ],
  ['y <= (natural => c, others => c);', /index 8 is out of range/],
  ['y <= not y xor a;', /y depends on itself and never settles/],
  ['y <= a, b after 1 ns;', /a waveform of several values/],
  [inProcess('y <= force a;'), /force and release/],
  ["k : block (c = '1') begin y <= guarded a; end block;", /guarded blocks/],
  ['postponed y <= a;', /postponed/],
  ['process begin y <= a; wait for 1 ns; end process;', /time has no meaning in hardware/],
  ["y <= a when c'last_value = '1' else b;", /'last_value asks for a signal's history/],
  ['y <= a when now > 1 ns else b;', /asks the simulator/],
  ['y <= a or b and a;', /write brackets to say whether 'or' or 'and' comes first/],
  ['y <= 4x"1F" & a(3 downto 0);', /does not fit its size/],
  ['with n select y <= a when 0, b when 1;', /leave some values out/],
  ['with n select y <= a when 0 to 1, b when 1, a when others;', /another choice has this value/],
  ['y <= a; -- pragma translate_off', /never on again/],
  ['-- synthesis read_comments_as_HDL on', /read_comments_as_HDL is not supported/],
  [
    'process variable v : unsigned(7 downto 0); begin wait until rising_edge(c); v := unsigned(a); while v > 9 loop v := v - 9; end loop; y <= std_logic_vector(v); end process;',
    /put a wait for the clock's edge in the loop/,
  ],
])('refuses %s', async (statements, cause) => {
  expect(await refusal('e.vhd', design(statements))).toMatch(cause);
});

test.each([
  [
    'process (a) begin y <= a xor b; end process;',
    /^4: b is read here but is not in the sensitivity list/,
  ],
  ['process begin y <= a xor b; wait on b; end process;', /^4: a is read here/],
  ['process (a(3 downto 0)) begin y <= a; end process;', /^4: a is read here/],
  [
    'process (c) begin if a(0) = \'1\' then y <= x"00"; elsif rising_edge(c) then y <= b; end if; end process;',
    /^4: a is read here/,
  ],
  ['process (a) begin if rising_edge(c) then y <= a; end if; end process;', /^4: c is read here/],
  ['with a select y <= b when "1-------", a when others;', /never taken.*write case\?/],
  [
    inProcess(
      'v := "1-------"; y <= (others => a ?= v);',
      'variable v : std_logic_vector(7 downto 0);',
    ),
    /is no don't-care/,
  ],
  ['y <= a when a = "01" else b;', /vectors of 8 and 2 bits are never equal/],
  ['-- pragma unroll\n y <= a;', /^4: the pragma 'unroll' has no effect here/],
  ['-- pragma wibble\n y <= a;', /^4: the pragma 'wibble' is not known/],
  [
    'k : block type t is (u, v); attribute enum_encoding of t : type is "01 10"; begin y <= a; end block;',
    /enum_encoding has no effect/,
  ],
])('warns of %s', async (statements, message) => {
  expect(await warnings(design(statements))).toEqual([expect.stringMatching(message)]);
});

test.each([
  "process (c) begin if a(0) = '1' and rising_edge(c) then y <= b; end if; end process;",
  "process (a(7 downto 4), a(3 downto 0)) begin y <= a(b'range); end process;",
  'y <= a; /* synthesis translate_off */ y <= $; -- rtl_synthesis on',
  'k : block attribute keep : string; attribute keep of y : signal is "true"; begin y <= a; end block; -- pragma coverage off\n',
])('does not warn of %s', async (statements) => {
  expect(await warnings(design(statements))).toEqual([]);
});

test("VHDL-93's other spellings of a number, a string and a bar", async () => {
  const text = design('with n select y <= %0101% & X%A% when 2:10: ! 3, a when others;');
  const run = interpret(await read('e.vhd', text));
  expect([1n, 2n, 3n].flatMap((n) => run([7n, 0n, 0n, n]))).toEqual([7n, 0x5an, 0x5an]);
});

test('--define gives a vector its number, and keeps a generic in its range', async () => {
  const text = `entity e is generic (k : bit_vector(3 downto 0); lag : time := 1 ns);
    port (a : in bit_vector(3 downto 0); y : out bit_vector(3 downto 0)); end;
    architecture r of e is begin y <= a xor k; end;`;
  const reading = { defines: { k: 12 } };
  const behaviour = await read('e.vhd', text, reading);
  const judge = new GhdlJudge(scratchFolder(), { name: 'e.vhd', text }, behaviour, reading);
  expect(interpret(behaviour)([5n])).toEqual([9n]);
  expect(judge.execute([{ inputs: [5n] }]).observations).toMatchObject([{ outputs: [9n] }]);
  expect(await refusal('e.vhd', text, { defines: { k: 16 } })).toMatch(
    /k cannot be 16; give it 0 to 15/,
  );
  expect(await refusal('e.vhd', text, { defines: { k: 1, lag: 2 } })).toMatch(
    /the type of lag is time/,
  );
});

test("a vendor's package that is missing counts only if it is needed", async () => {
  const text = (statements) =>
    design(statements, '', 'library unisim; use unisim.vcomponents.all;');
  expect(await warnings(text('y <= a;'))).toEqual([
    expect.stringMatching(/^1: vcomponents was not found/),
  ]);
  expect(await refusal('e.vhd', text('y <= scrambled(a);'))).toMatch(
    /the package vcomponents was not found/,
  );
  expect(await refusal('e.vhd', text('u : bufg port map (c, y(0));'))).toMatch(
    /components are not/,
  );
});

test('GHDL sees no reset before the first cycle', async () => {
  const text = design(
    `process (c, a) begin if a(0) = '0' then y <= x"FF"; elsif rising_edge(c) then y <= b; end if; end process;`,
  );
  const behaviour = await read('e.vhd', text);
  const inputs = [
    [1n, 5n, 0n],
    [0n, 6n, 0n],
  ];
  expect(runInGhdl(scratchFolder(), text, behaviour, inputs).map(({ outputs }) => outputs)).toEqual(
    inputs.map(interpret(behaviour)),
  );
});

test('a pragma may stand first in its loop', async () => {
  const loop = (pragma) =>
    design(
      inProcess(
        `v := a; for i in 0 to 3 loop ${pragma}\n v := v(6 downto 0) & (v(7) xor b(i)); end loop; y <= v;`,
        'variable v : std_logic_vector(7 downto 0);',
      ),
    );
  const isKept = async (pragma) =>
    JSON.stringify((await read('e.vhd', loop(pragma))).body).includes('"loop"');
  expect([await isKept('-- pragma nounroll'), await isKept('')]).toEqual([true, false]);
});
