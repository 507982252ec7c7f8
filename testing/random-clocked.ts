// Seeded clocked VHDL: a process that waits, a state machine, and logic between them. None can fail at run time.
import { range } from '../core/model/util/collections.ts';

export function randomClocked(random) {
  const pick = (items) => random.pick(items);
  const width = 3 + random.below(6);
  const [edge, level] = pick([
    ['rising_edge(clk)', "'1'"],
    ['rising_edge(clk)', "'1'"],
    ['falling_edge(clk)', "'0'"],
  ]);
  const isEdge = () =>
    pick([edge, `clk'event and clk = ${level}`, `clk = ${level} and not clk'stable`]);
  const reset = pick(["rst = '1'", "rst = '1'", "rst = '0'"]);
  const waitsReset = pick(['none', 'none', 'at edges', 'at once']);
  const number = () => `to_unsigned(${random.below(2 ** width)}, ${width})`;

  const value = (names, depth) => {
    if (depth === 0) return random.chance(0.85) ? pick(names) : number();
    const [a, b] = [value(names, random.below(depth)), value(names, random.below(depth))];
    return pick([
      `(${a} ${pick(['+', '+', '-', 'xor', 'and'])} ${b})`,
      `resize(${a} * ${b}, ${width})`,
      `(${a} + 1)`,
      `shift_right(${a}, 1)`,
      `TABLE(to_integer(resize(${a}, 3)))`,
    ]);
  };
  const test = (names) =>
    pick([
      () => pick(["go = '1'", "go = '0'", "flag = '1'"]),
      () => `${value(names, 1)} ${pick(['<', '=', '/=', '>='])} ${value(names, 0)}`,
      () => `${pick(names)}(${random.below(width)}) = '1'`,
      () => `(${test(names)} ${pick(['and', 'or', 'xor'])} ${test(names)})`,
    ])();

  const own = ['v0', 'v1', 'v2', 'v0', 'v1', 'a', 'b', 'r0', 's0', 'mixed'];
  const wait = () => {
    if (waitsReset === 'at once') return `wait until ${edge} or ${reset}; exit main when ${reset};`;
    if (waitsReset === 'at edges') return `wait until ${isEdge()}; exit main when ${reset};`;
    return pick([
      `wait until ${isEdge()};`,
      `wait until clk = ${level};`,
      `wait on clk until clk = ${level} and (${test(own)} or go = '1');`,
      `wait until ${edge} and go = '${random.below(2)}';`,
      `pause(${pick(['1', '2', 'to_integer(v0(1 downto 0)) + 1'])});`,
      `gather(${pick(['v1', 'a'])}, v2);`,
    ]);
  };
  let loops = 0;
  const statements = (depth) =>
    range(1 + random.below(depth > 1 ? 3 : 2))
      .map(() => statement(depth))
      .join('\n');
  const statement = (depth) => {
    const simple = [
      () => `${pick(['v0', 'v1', 'v2'])} := ${value(own, 2)};`,
      () => `${pick(['v0', 'v1', 'v2'])} := ${value(own, 2)};`,
      () => `${pick(['y', 's0'])} <= ${value(own, random.below(2))};`,
      () => `ack <= '${random.below(2)}';`,
      wait,
      wait,
    ];
    const nested = [
      () => `if ${test(own)} then ${statements(depth - 1)} else ${statements(depth - 1)} end if;`,
      () => `if ${test(own)} then ${statements(depth - 1)} end if;`,
      () =>
        `while ${test(own)} loop ${statements(depth - 1)} ${wait()} exit when go = '1'; end loop;`,
      () => {
        const index = `i${loops++}`;
        const bounds = pick(['1 to 3', '2 downto 0', '1 to to_integer(v1(1 downto 0))']);
        return `for ${index} in ${bounds} loop ${wait()} next when ${test(own)};
          v0 := v0 + ${index}; ${statements(depth - 1)} end loop;`;
      },
      () => `for k in 0 to 2 loop if v2(k) = '1' then ${wait()} end if; end loop;`,
      () => `case to_integer(v0(1 downto 0)) is when 0 => ${statements(depth - 1)}
        when 1 | 2 => ${statements(depth - 1)} when others => null; end case;`,
    ];
    return pick(depth > 0 && random.chance(0.5) ? nested : simple)();
  };

  const seen = ['a', 'b', 'r0', 'r1', 's0', 'count'];
  const states = range(2 + random.below(4)).map((state) => `st${state}`);
  const action = () =>
    pick([
      () => `${pick(['r0', 'r1'])} <= ${value(seen, 2)};`,
      () => `count := ${value(seen, 1)};`,
      () => `flag <= ${pick(["'0'", "'1'", 'go', 'not flag'])};`,
      () => `store(to_integer(a(1 downto 0))) <= ${value(seen, 1)};`,
      () => `if ${test(seen)} then ${action()} else ${action()} end if;`,
      () => `if ${test(seen)} then state <= ${pick(states)}; end if;`,
    ])();
  const arms = states.map(
    (state, index) =>
      `when ${state} => if ${test(seen)} or go = '1' then state <= ${states.at(index + 1) ?? states[0]}; end if; ${action()} ${action()}`,
  );
  const working = `${action()} case state is ${arms.join('\n')} end case;`;
  const cleared = `state <= ${pick(states)}; r0 <= ${number()}; ${pick(['', `count := ${number()};`, "flag <= '1';"])}`;
  const machine = pick([
    `if ${reset} then ${cleared} elsif ${isEdge()} then ${working} end if;`,
    `if ${isEdge()} then if ${reset} then ${cleared} else ${working} end if; end if;`,
    `if ${isEdge()} then ${working} end if; if ${reset} then ${cleared} end if;`,
    `if ${isEdge()} then ${working} end if;`,
  ]);
  const word = `unsigned(${width - 1} downto 0)`;
  const zero = "(others => '0')";
  const waiting = random.chance(0.75)
    ? `process
        variable v0, v1, v2 : word := ${number()};
        procedure pause(cycles : integer) is begin
          for n in 1 to cycles loop wait until ${edge}; end loop;
        end;
        procedure gather(first : word; total : inout word) is variable before : word; begin
          before := b; wait until ${edge}; total := total + first + before;
        end;
      begin
        v0 := ${number()}; ack <= '0'; ${pick(['', `v1 := ${number()}; y <= ${number()};`])}
        ${wait().replaceAll('exit main when', '-- ')}
        if not (${waitsReset === 'none' ? 'false' : reset}) then main : loop
          ${statements(2)} ${wait()} ${statements(2)} y <= y xor v0 xor v1 xor v2;
        end loop; end if;
      end process;`
    : 'y <= r0; ack <= flag; s0 <= b;';
  return `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity top is port (clk, rst, go : in std_logic; a, b : in ${word};
      y, z, w : out ${word} := ${zero}; ack, ready : out std_logic := '0'); end;
    architecture random of top is
      subtype word is ${word};
      type words is array (natural range <>) of word;
      type phase is (${states.join(', ')});
      constant TABLE : words(0 to 7) := (${range(8).map(number).join(', ')});
      signal state : phase := ${pick(states)};
      signal r0, r1, s0, mixed : word := ${number()};
      signal store : words(0 to 3) := (others => ${zero});
      signal flag : std_logic := '0';
    begin
      ${waiting}
      process (clk, rst) variable count : word := ${number()}; begin ${machine} end process;
      mixed <= r1 ${pick(['+', 'xor'])} r0;
      z <= ${pick(['r1', 'r0 when state = st0 else r1', 'store(to_integer(b(1 downto 0))) + r1'])};
      w <= ${pick(['r0', 'a', 'mixed'])};
      ready <= ${pick(["'1' when state = st1 else '0'", 'flag', 'flag and go'])};
    end;`;
}

/** A process with time to spare between reading its inputs and giving its result, so that its work can move. */
export function randomProtocol(random) {
  const pick = (items) => random.pick(items);
  const names = ['v0', 'v1', 'v2', 'v3'];
  const reset = pick(['', '', 'at edges', 'at once']);
  const wait = (more = '') =>
    `wait until (rising_edge(clk) ${more})${reset === 'at once' ? " or rst = '1'" : ''}; ${reset && "exit main when rst = '1';"}`;
  const work = () => {
    const [to, x, y] = range(3).map(() => pick(names));
    return pick([
      `${to} := resize(${x} * ${y}, 8) + 1;`,
      `${to} := resize(${x} * ${y}, 8);`,
      `${to} := ${x} + ${y} + ${pick(names)};`,
      `if mode then ${to} := ${x} + ${y}; else ${to} := resize(${to} * ${y}, 8); end if;`,
    ]);
  };
  const pause = () =>
    pick([
      () => `${wait()} ${wait()}`,
      () => `${wait()} ${wait()} ${wait()}`,
      () => `${wait()} if mode then ${wait()} ack <= '1'; end if; ${wait()}`,
      () => `${wait()} for n in 1 to 2 loop ${wait()} end loop;`,
      () => `${wait()} ${wait(reset ? '' : "and go = '1'")}`,
    ])();
  const burst = () =>
    range(2 + random.below(2))
      .map(work)
      .join('\n');
  return `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity top is port (clk, rst, go : in std_logic; a, b : in unsigned(7 downto 0);
      y : out unsigned(7 downto 0) := x"00"; ack : out std_logic := '0'); end;
    architecture random of top is begin process
      variable ${names.join(', ')} : unsigned(7 downto 0) := x"0${random.below(4)}";
      variable mode : boolean;
    begin
      ack <= '0'; ${pick(['', 'v2 := x"03"; v3 := x"05";'])}
      ${wait().replace('exit main when', '--')}
      if ${reset ? "rst = '0'" : 'true'} then main : loop
        v0 := a; v1 := b; mode := go = '1'; ack <= '0';
        ${pick([burst(), ''])} ${pause()} ${burst()} ${pick([pause(), ''])}
        y <= ${names.join(' xor ')}; ack <= '1'; ${wait()}
      end loop; end if;
    end process; end;`;
}
