// Seeded VHDL processes that are well typed and cannot fail at run time. The input `tick` must change in every run.
import { range } from '../core/model/collections.ts';

export function randomVhdl(random) {
  const pick = (items) => random.pick(items);
  const lengths = { s: 2 + random.below(15), u: 2 + random.below(15) };
  const family = { s: 'signed', u: 'unsigned' };
  const bits = (length) => `"${random.bits(length).toString(2).padStart(length, '0')}"`;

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
      () => `(to_integer(${vector(pick(['s', 'u']), depth - 1)}) / 4)`,
    ])();
  };

  const truth = (depth) => {
    const relation = pick(['=', '/=', '<', '<=', '>', '>=']);
    const f = pick(['s', 'u']);
    return pick([
      () => `(${integer(depth)} ${relation} ${integer(0)})`,
      () =>
        `(${vector(f, depth)} ${relation} ${pick([vector(f, 0), '1', `resize(${f}0, ${lengths[f] + 3})`])})`,
      () => `(${pick(['b', `u0(${random.below(lengths.u)})`, "(b xor s1(s1'high))"])} = '1')`,
      () =>
        depth > 0
          ? `(${truth(depth - 1)} ${pick(['and', 'or', 'xor'])} not ${truth(depth - 1)})`
          : 'flag',
    ])();
  };

  const block = (depth, loop) =>
    range(1 + random.below(2))
      .map(() => statement(depth, loop))
      .join(' ');
  const statement = (depth, loop) => {
    const f = pick(['s', 'u']);
    const simple = [
      () => `${pick(['v', 'v', 'held_'])}${f} := ${vector(f, 2)};`,
      () => `vi := ${integer(2)};`,
      () => `v${f}(${loop ? `${loop} mod 2` : 0}) := b;`,
      () => `y${f} <= ${vector(f, 1)};`,
    ];
    if (depth === 0) return pick(simple)();
    const inner = () => block(depth - 1, loop);
    return pick([
      pick(simple),
      () => `if ${truth(1)} then ${inner()} end if;`,
      () =>
        `IF ${truth(1)} THEN ${inner()} ELSIF ${truth(0)} THEN ${inner()} ELSE ${inner()} END IF;`,
      () =>
        `case n is when 0 | 5 => ${inner()} when 2 to 4 => ${inner()} when others => null; end case;`,
      () => (loop ? `${pick(['exit', 'next'])} when ${truth(0)}; ${inner()}` : pick(simple)()),
      () =>
        `for k${depth} in ${pick(['0 to 2', '3 downto 2', "WEIGHTS'range"])} loop ${block(depth - 1, `k${depth}`)} end loop;`,
    ])();
  };

  const [s, u] = ['s', 'u'].map((f) => `${family[f]}(${lengths[f] - 1} downto 0)`);
  return `library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
entity top is
  generic (SCALE : integer := 3);
  port (tick, b : in std_logic; flag : in boolean; s0, s1 : in ${s}; u0, u1 : in ${u};
        i0, i1 : in integer range -512 to 511; n : in natural range 0 to 7;
        ys, zs : out ${s} := (others => '0'); yu, zu : out ${u} := (0 => '1', others => '0');
        yi : out integer; yb : out boolean);
end entity;
architecture a of top is
  type table is array (1 to 3) of integer;
  constant WEIGHTS : table := (5, -SCALE, 16#1F#);
begin
  process (tick)
    variable vs, held_s : ${s} := ${bits(lengths.s)};
    variable vu, held_u : ${u} := (others => '1');
    variable vi : integer := 1;
  begin
    vs := ${vector('s', 1)};
    vu := ${vector('u', 1)};
    ${range(2 + random.below(3))
      .map(() => statement(2))
      .join('\n    ')}
    zs <= vs xor held_s;
    zu <= vu + held_u;
    yi <= vi;
    yb <= ${truth(1)};
  end process;
end architecture;
`;
}
