// Seeded VHDL processes that are well typed and cannot fail at run time. The input `tick` must change in every run.
import { range } from '../core/model/util/collections.ts';

/** With `flat`, every loop counts to a constant, as a pipeline needs. */
export function randomVhdl(random, flat = false) {
  const pick = (items) => random.pick(items);
  const lengths = { s: 2 + random.below(15), u: 2 + random.below(15) };
  const family = { s: 'signed', u: 'unsigned' };
  const bits = (length) => `"${random.bits(length).toString(2).padStart(length, '0')}"`;

  let labels = 0;

  const pattern = (length) =>
    `"${range(length)
      .map(() => pick([...'01---']))
      .join('')}"`;

  /** So many bits of `wide`, at a computed place. */
  const window = (length) => {
    const low = pick([
      'n',
      '2 * n',
      '3 * n + 1',
      '21 - 3 * n',
      '(n + 1) * 2',
      'to_integer(u0(1 downto 0))',
    ]);
    return pick([
      `${low} + ${length - 1} downto ${low}`,
      `${low} + ${length} - 1 downto 0 + ${low}`,
    ]);
  };

  const bit = (depth) =>
    pick([
      () => 'b',
      () => `(${pick(['and', 'or', 'xor', 'nand', 'nor', 'xnor'])} ${vector('u', depth)})`,
      () => `(${vector('s', depth)} ${pick(['?=', '?/=', '?<', '?<=', '?>', '?>='])} s1)`,
      () => `(std_logic_vector(u0) ${pick(['?=', '?/='])} ${pattern(lengths.u)})`,
    ])();

  /** A vector of the family's usual length. */
  const vector = (f, depth) => {
    const length = lengths[f];
    if (depth === 0)
      return random.chance(0.85)
        ? pick([`${f}0`, `${f}1`, `v${f}`, `held_${f}`])
        : `${family[f]}'(${bits(length)})`;
    const [a, b] = [vector(f, random.below(depth)), vector(f, random.below(depth))];
    const other = vector(f === 's' ? 'u' : 's', random.below(depth));
    const small = f === 's' ? pick(['1', '(-2)']) : pick(['1', '2', '3']);
    const odd = `(${b} or to_${family[f]}(1, ${length}))`;
    const cut = 1 + random.below(length - 1);
    return pick([
      () => `(${a} ${pick(['+', '-', 'and', 'or', 'xor', 'nand', 'xnor'])} ${b})`,
      () => `(${a} ${pick(['+', '-', '/', 'rem', 'mod'])} ${small})`,
      () => `(${small} ${pick(['+', '-', 'rem', 'mod'])} ${odd})`,
      () => `resize(${a} * ${pick([b, small])}, ${length})`,
      () => `(${a} ${pick(['/', 'rem', 'mod'])} ${odd})`,
      () =>
        `${pick(['shift_left', 'shift_right'])}(${a}, ${pick([random.below(length + 2), 'n'])})`,
      () => `(${a} ${pick(['sll', 'srl'])} ${pick([random.below(length), '(n - 3)'])})`,
      () => `(${a} ${pick(['rol', 'ror'])} ${random.below(length + 2)})`,
      () => `(${pick(f === 's' ? ['not', 'abs', '-'] : ['not'])} ${a})`,
      () => `resize(${family[f]}(std_logic_vector(${other})), ${length})`,
      () => `${family[f]}'(${f}0(${cut - 1} downto 0) & v${f}(${length - 1} downto ${cut}))`,
      () => `to_${family[f]}(abs ${integer(depth - 1)}, ${length})`,
      () => `${pick(['minimum', 'maximum'])}(${a}, ${b})`,
      () => `${pick(['rotate_left', 'rotate_right'])}(${a}, n)`,
      () => `(${a} ${pick(['rol', 'ror', 'sla', 'sra'])} (n - 3))`,
      () => `(${a} ${pick(['and', 'or', 'xor', 'nor'])} ${bit(depth - 1)})`,
      () => `resize(size_res => ${f}0, arg => ${family[f]}(wide(${window(cut)})))`,
      () => `${family[f]}'(${length}${pick(['d"1"', 'ux"2"', 'sx"F"', 'sb"10"', 'o"3"'])})`,
      () => `${family[f]}'(${bit(0)}, ${f}1(${length - 2} downto 0))`,
      () => `to_01(${f}1(${length - 1} downto ${length}) & ${a})`,
      () => `${family[f]}(to_slv(to_bv(std_logic_vector(${a})) ${pick(['sla', 'sra'])} (n - 3)))`,
      () => `${family[f]}(reversed(std_logic_vector(${a})))`,
      () => `${family[f]}(synopsys(y => std_logic_vector(${a}), x => std_logic_vector(${b})))`,
    ])();
  };

  /** An integer below 2 ** 15 in size. */
  const integer = (depth) => {
    if (depth === 0) return pick(['i0', 'i1', 'n', 'vi', 'WEIGHTS(2)', '7', '(-3)', "s0'length"]);
    const [a, b] = [integer(random.below(depth)), integer(random.below(depth))];
    const divisor = pick(['3', '4', '(-4)', '(-7)', '(2 * (i1 rem 50) + 1)']);
    return pick([
      () => `((${a} ${pick(['+', '-', '*'])} ${b}) ${pick(['rem', 'mod'])} 1000)`,
      () => `(${a} ${pick(['/', 'rem', 'mod'])} ${divisor})`,
      () => `(${pick(['-', 'abs '])}${a})`,
      () => `(-${a} mod 5)`,
      () => `(2 ** n)`,
      () =>
        pick([
          '(LAG / 500 ps)',
          `${pick(['find_leftmost', 'find_rightmost'])}(u1, b)`,
          'maximum(WEIGHTS)',
          "std_logic'pos(b)",
        ]),
      () =>
        pick([
          'TABLE(n)',
          'ram(n)',
          'GRID(n mod 2, n / 3)',
          'pair.count',
          "mode_t'pos(mode)",
          'settled',
          'BY_MODE(mode)',
        ]),
      () => `clamp(${a}${pick(['', ', 9'])})`,
      () => `(to_integer(${vector(pick(['s', 'u']), depth - 1)}) / 4)`,
    ])();
  };

  const truth = (depth) => {
    const relation = pick(['=', '/=', '<', '<=', '>', '>=']);
    const f = pick(['s', 'u']);
    return pick([
      () => `(${integer(depth)} ${relation} ${integer(0)})`,
      () =>
        pick([
          `std_match(${vector('u', depth)}, ${pattern(lengths.u)})`,
          'std_match(wide(2 downto 0), ODD)',
          `(?? ${bit(0)})`,
          `(is_x(u0) or STYLE = "${pick(['fast', 'small'])}")`,
          `(std_logic_vector(u0) ${relation} std_logic_vector(s0))`,
        ]),
      () =>
        `(${vector(f, depth)} ${relation} ${pick([vector(f, 0), '1', `resize(${f}0, ${lengths[f] + 3})`])})`,
      () =>
        `(${pick(['b', `u0(${random.below(lengths.u)})`, `u1(n mod ${lengths.u})`, "(b xor s1(s1'high))"])} = '1')`,
      () =>
        depth > 0
          ? `(${truth(depth - 1)} ${pick(['and', 'or', 'xor'])} not ${truth(depth - 1)})`
          : pick(['flag', '(mode = busy)', '(mode > idle)']),
    ])();
  };

  const block = (depth, loop, isFlat) =>
    range(1 + random.below(2))
      .map(() => statement(depth, loop, isFlat))
      .join(' ');
  const statement = (depth, loop, isFlat) => {
    const f = pick(['s', 'u']);
    const simple = [
      () => `${pick(['v', 'v', 'held_'])}${f} := ${vector(f, 2)};`,
      () => `vi := ${integer(2)};`,
      () =>
        pick([
          `wide(${window(lengths[f])}) := std_logic_vector(${vector(f, 1)});`,
          `(wide(39), vu) := ('0' & ${vector('u', 0)}) + u1;`,
        ]),
      () => `v${f}(${loop ? `${loop} mod 2` : 0}) := b;`,
      () => `y${f} <= ${vector(f, 1)};`,
      () => `ram(${loop ? `${loop} mod 8` : 'n'}) := ${integer(1)};`,
      () =>
        pick([
          `mode := mode_t'val(n mod 3);`,
          "if mode /= stuck then mode := mode_t'succ(mode); end if;",
          `v${f}(n mod 2) := not b;`,
        ]),
      () =>
        pick([
          `step(pair, ${integer(1)}, vi);`,
          `pair := (count => ${integer(0)}, seen => ${truth(0)});`,
        ]),
    ];
    if (depth === 0) return pick(simple)();
    const inner = () => block(depth - 1, loop, isFlat);
    const k = `k${depth}`;
    const isPipelined = !isFlat && random.chance(0.25);
    const pragma = `\n-- pragma ${isPipelined ? `pipeline II=${1 + random.below(3)}` : isFlat ? 'unroll' : pick(['nounroll', 'nounroll', 'other'])}\n`;
    const body = (counter) => block(depth - 1, counter, isFlat || isPipelined);
    const ranges = [
      '0 to 2',
      '3 downto 2',
      "WEIGHTS'range",
      ...(isFlat ? [] : ['1 to n', 'n downto 3']),
    ];
    const counted = () => `${pragma}for ${k} in ${pick(ranges)} loop ${body(k)} end loop;`;
    return pick([
      pick(simple),
      () => `if ${truth(1)} then ${inner()} end if;`,
      () =>
        `IF ${truth(1)} THEN ${inner()} ELSIF ${truth(0)} THEN ${inner()} ELSE ${inner()} END IF;`,
      () =>
        `case n is when 0 | 5 => ${inner()} when 2 to 4 => ${inner()} when others => null; end case;`,
      () => (loop ? `${pick(['exit', 'next'])} when ${truth(0)}; ${inner()}` : pick(simple)()),
      () => `case mode is when idle => ${inner()} when busy | stuck => ${inner()} end case;`,
      () =>
        `case? three'(wide(${window(3)})) is when "1--" => ${inner()} when "01-" | "000" => ${inner()} when others => null; end case?;`,
      counted,
      isFlat
        ? counted
        : () =>
            `w${depth} := n; ${pragma}while w${depth} > 1 and ${truth(0)} loop w${depth} := w${depth} - 2; ${body(`w${depth}`)} end loop;`,
      isFlat
        ? counted
        : () =>
            `L${labels++} : for ${k} in 0 to n / 2 loop for j in ${k} to 3 loop ${pick(['exit', 'next'])} L${labels - 1} when ${truth(0)}; ${block(0, 'j')} end loop; ${block(0, k)} end loop;`,
    ])();
  };

  const [s, u] = ['s', 'u'].map((f) => `${family[f]}(${lengths[f] - 1} downto 0)`);
  const arithmetic = pick([
    'x + y',
    'x - 3',
    "x + y(y'right)",
    'shr(x, y)',
    "sxt(x * y, x'length)",
    "std_logic_vector'(unsigned(x) - unsigned(y))",
    "ext(signed(x) * unsigned(y), x'length)",
    "conv_std_logic_vector(conv_integer(x) / 3 - conv_integer(signed(y)), x'length)",
  ]);
  const comparison = pick([
    'x < y',
    'x >= 2',
    'signed(x) < unsigned(y)',
    'unsigned(x) > 300',
    'signed(x) /= -1',
    "xor_reduce(x) = '1'",
  ]);
  return `library ieee;
use ieee.std_logic_1164.all, ieee.std_logic_arith.all, ieee.std_logic_${pick(['unsigned', 'signed'])}.all, ieee.std_logic_misc.all;
package helpers is
  constant FLOATING : std_logic_vector(1 downto 0) := "ZZ";
  constant GAIN : real := 0.5;
  constant ODD : std_logic_vector(2 downto 0) := "--" & '1';
  subtype three is std_logic_vector(2 downto 0);
  type mode_t is (idle, busy, stuck);
  type pair_t is record count : integer range -40000 to 40000; seen : boolean; end record;
  function synopsys(x, y : std_logic_vector) return std_logic_vector;
  function reversed(x : std_logic_vector) return std_logic_vector;
  function clamp(x : integer; limit : natural := 100) return integer;
  procedure step(pair : inout pair_t; by : in integer; was : out integer);
end package;
package body helpers is
  function synopsys(x, y : std_logic_vector) return std_logic_vector is begin
    if ${comparison} then return ${arithmetic}; end if;
    return not x;
  end function;
  function reversed(x : std_logic_vector) return std_logic_vector is
    alias given : std_logic_vector(1 to x'length) is x;
    variable result : std_logic_vector(x'length downto 1);
  begin
    for i in given'range loop result(i) := given(i); end loop;
    return result;
  end;
  function clamp(x : integer; limit : natural := 100) return integer is begin
    if x > limit then return limit; elsif x < -limit then return -limit; else return x; end if;
  end clamp;
  procedure step(pair : inout pair_t; by : in integer; was : out integer) is begin
    was := pair.count;
    if pair.seen then pair.seen := false; return; end if;
    pair.count := clamp(pair.count + by, 999);
  end procedure;
end package body;
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.helpers.all;
entity top is
  generic (SCALE : integer := 3; LAG : time := ${pick(['2 ns', '1.5 ns', '3 * 700 ps'])}; STYLE : string := "fast");
  port (tick, b : in std_logic; flag : in boolean; s0, s1 : in ${s}; u0, u1 : in ${u};
        i0, i1 : in integer range -512 to 511; n : in natural range 0 to 7;
        ys, zs : out ${s} := (others => '0'); yu, zu : out ${u} := (0 => '1', others => '0');
        yi : out integer; yb : out boolean);
end entity;
architecture a of top is
  subtype small is integer range -40000 to 40000;
  type row is array (natural range <>) of small;
  type grid_t is array (0 to 1, 2 downto 0) of small;
  type by_mode_t is array (mode_t) of natural;
  constant WEIGHTS : row(1 to 3) := (5, -SCALE, 16#1F#);
  constant TABLE : row(7 downto 0) := (7 => 1, 2 | 4 => -9, others => SCALE);
  constant GRID : grid_t := ((1, 2, 3), (4, -5, 6));
  constant BY_MODE : by_mode_t := (busy => 4, others => 1);
  signal kept : small := 0;
  signal passed : small := 0;
begin
  with kept mod 4 select passed <= kept + 1 when 0 | 3, -kept when others;
  chosen : if SCALE > ${pick([1, 5])} generate
    yi <= transport passed after LAG when kept > 0 else kept after LAG;
  else generate
    plain : block begin yi <= passed; end block;
  end generate;
  process (tick)
    variable vs, held_s : ${s} := ${bits(lengths.s)};
    variable vu, held_u : ${u} := (others => '1');
    variable vi : integer := 1;
    variable w1, w2, settled : small := 0;
    variable ram : row(0 to 7) := (${pick(['others => 0', '1 => 5, others => 2'])});
    variable mode : mode_t;
    variable wide : std_logic_vector(39 downto 0) := 40x"${random.bits(36).toString(16)}";
    variable pair : pair_t := (0, false);
  begin
    wide(${lengths.u + 1} downto 2) := std_logic_vector(u1);
    vs := ${vector('s', 1)};
    vu := ${vector('u', 1)};
    ${range(2 + random.below(2))
      .map(() => statement(2, undefined, flat))
      .join('\n    ')}
    zs <= vs xor held_s;
    zu <= vu + held_u;
    kept <= vi;
    settled := vi rem 100;
    yb <= ${truth(1)};
  end process;
end architecture;
`;
}
