// Seeded clocked VHDL around arrays with computed indices. Most are memories, and some have to stay registers.
import { range } from '../core/model/util/collections.ts';
import type { Random } from '../core/model/util/random.ts';

const EDGE = 'rising_edge(clk)';

/** How the statements of a program name one array. Every index is within its bounds. */
interface RandomArray {
  readonly type: string;
  readonly declaration: string;
  readonly holder: string;
  readonly read: (address: string) => string;
  readonly write: (address: string, value: string) => string;
  readonly fill: () => string;
}

function randomArray(random: Random, name: string, holder: string): RandomArray {
  const words = random.pick([4, 8, 12, 16, 16, 20, 32]);
  const low = random.pick([0, 0, 0, 3]);
  const high = low + words - 1;
  const bounds = random.pick([`${low} to ${high}`, `${high} downto ${low}`]);
  const assign = holder === 'signal' ? '<=' : ':=';
  const at = (address: string): string =>
    random.chance(0.08)
      ? `${name}(${low + random.below(words)})`
      : `${name}(to_integer(${address}) mod ${words}${low > 0 ? ` + ${low}` : ''})`;
  const upper = (value: string): string => `resize(shift_right(${value}, 4), 4)`;
  const lower = (value: string): string => `resize(${value}, 4)`;
  const nibble = (): string => `x"${random.below(16).toString(16)}"`;
  const pair = (): string => `(${nibble()}, ${nibble()})`;
  const halves = (
    first: string,
    second: string,
    more: (word: string, value: string) => string,
  ) => ({
    first: pair,
    read: (word: string) => `unsigned'(${word}${first} & ${word}${second})`,
    write: (word: string, value: string) =>
      random.pick([
        `${word} ${assign} (${upper(value)}, ${lower(value)});`,
        `${word}${random.pick([first, second])} ${assign} ${lower(value)};`,
        more(word, value),
      ]),
  });
  const vector = {
    element: 'byte',
    first: () => `to_unsigned(${random.below(256)}, 8)`,
    read: (word: string) => word,
    write: (word: string, value: string) =>
      random.pick([
        `${word} ${assign} ${value};`,
        `${word} ${assign} ${value};`,
        `${word}(${random.pick(['3 downto 0', '7 downto 4', '5 downto 2'])}) ${assign} ${lower(value)};`,
        `${word}(${random.pick(['6', 'to_integer(b(2 downto 0))'])}) ${assign} go;`,
        `for lane in 0 to 3 loop if b(lane) = '1' then
          ${word}(2 * lane + 1 downto 2 * lane) ${assign} a(2 * lane + 1 downto 2 * lane);
        end if; end loop;`,
      ]),
  };
  const { element, first, read, write } = random.pick([
    vector,
    vector,
    vector,
    {
      element: 'integer range -128 to 127',
      first: () => String(random.below(256) - 128),
      read: (word: string) => `unsigned(to_signed(${word} / 2, 8))`,
      write: (word: string, value: string) => `${word} ${assign} to_integer(signed(${value}));`,
    },
    {
      element: 'nibbles',
      ...halves(
        '(1)',
        '(0)',
        (word, value) =>
          `${word}(${random.pick(['1', '0', 'to_integer(b(0 downto 0))'])}) ${assign} ${upper(value)};`,
      ),
    },
    {
      element: 'fields',
      ...halves('.tag', '.data', (word, value) => `${word}.tag ${assign} ${upper(value)};`),
    },
  ]);
  const initial = random.chance(0.5) ? `others => ${first()}` : range(words).map(first).join(', ');
  return {
    holder,
    type: `type ${name}_type is array (${bounds}) of ${element};`,
    declaration: `${holder} ${name} : ${name}_type := (${initial});`,
    read: (address) => read(at(address)),
    write: (address, value) => write(at(address), value),
    fill: () =>
      random.pick([
        `${name} ${assign} (others => ${first()});`,
        `for word in ${name}'range loop ${name}(word) ${assign} ${first()}; end loop;`,
      ]),
  };
}

/** Two clocked processes, of which the first may wait, and logic beside them. Each signal has one driver. */
export function randomMemories(random: Random): string {
  const waits = random.chance(0.4);
  const main = randomArray(
    random,
    'm',
    random.pick(['signal', 'signal', 'variable', 'shared variable']),
  );
  const second = randomArray(random, 'n', random.pick(['signal', 'signal', 'variable']));
  const table = randomArray(random, 't', random.pick(['signal', 'constant']));
  const [signals, visible] = [['signal'], ['signal', 'shared variable']].map((holders) => [
    table,
    ...[main, second].filter(({ holder }) => holders.includes(holder)),
  ]);

  /** Addresses are often narrow, so that accesses meet. */
  const address = (names: readonly string[], arrays: readonly RandomArray[]): string =>
    random.pick([
      () => random.pick(names),
      () => random.pick(names),
      () => `(${random.pick(names)} and x"03")`,
      () => `(${random.pick(names)} + ${random.pick([...names, '1'])})`,
      () => (random.chance(0.5) ? random.pick(arrays).read(random.pick(names)) : 'a'),
    ])();
  const value = (names: readonly string[], arrays: readonly RandomArray[]): string =>
    random.pick([
      () => random.pick(names),
      () => random.pick(arrays).read(address(names, arrays)),
      () => `(${random.pick(arrays).read(address(names, arrays))} + ${random.pick(names)})`,
      () => `resize(${random.pick(names)} * ${random.pick(names)}, 8)`,
    ])();
  const test = (): string =>
    random.pick(["go = '1'", "we = '1'", "we = '0'", "a(7) = '1'", 'a < b']);

  /** The statements of a process that has the variable `own`, and drives `result` and `held`. */
  const statementsOf = (
    written: readonly RandomArray[],
    own: string,
    result: string,
    held: string,
  ) => {
    const names = ['a', 'b', 'p', 'q', own];
    const arrays = [...visible, ...written, ...written];
    const write = (): string =>
      random.pick(written).write(address(names, arrays), value(names, arrays));
    const read = (): string => `${result} <= ${written[0].read(address(names, arrays))};`;
    const statement = (depth: number): string =>
      random.pick([
        write,
        () => `${own} := ${value(names, arrays)};`,
        () => `${held} <= ${value(names, arrays)};`,
        () => `${result} <= ${value(names, arrays)} xor ${own};`,
        ...(depth > 0
          ? [
              () => `if ${test()} then ${write()} ${statement(depth - 1)} end if;`,
              () =>
                `if ${test()} then ${statement(depth - 1)} else ${statement(depth - 1)} end if;`,
            ]
          : []),
      ])();
    return (): string =>
      random.pick([
        () => `if ${test()} then ${write()} end if; ${read()}`,
        () => `${read()} if ${test()} then ${write()} end if;`,
        () => `if ${test()} then ${write()} else ${read()} end if; ${statement(1)}`,
        () => `${statement(2)} ${statement(1)}`,
      ])();
  };
  const clocked = (working: string, cleared: string, array: RandomArray): string => {
    const reset = `${cleared} ${random.chance(0.1) ? array.fill() : ''}`;
    return random.pick([
      `if ${EDGE} then ${working} end if;`,
      `if ${EDGE} then if rst = '1' then ${reset} else ${working} end if; end if;`,
      `if rst = '1' then ${reset} elsif ${EDGE} then ${working} end if;`,
    ]);
  };
  const declared = (arrays: readonly RandomArray[], isLocal: boolean): string =>
    arrays
      .flatMap((one) => ((one.holder === 'variable') === isLocal ? one.declaration : []))
      .join('\n');

  const first = statementsOf([main], 'u', 'y', 'p');
  const pause = (): string => `wait until ${EDGE}${random.pick(['', '', " and go = '1'"])};`;
  const machine = `case state is when one => ${first()} state <= two;
    when two => ${first()} if go = '1' then state <= three; end if;
    when three => ${first()} state <= one; end case;`;
  const firstProcess = waits
    ? `process variable u : byte := x"01"; ${declared([main], true)} begin
        ${random.pick(['', main.fill(), `u := ${main.read('u')}; ${main.write('u', 'u')}`])}
        loop ${pause()} ${first()} ${pause()} u := resize(u * p, 8) + 1; u := resize(u * u, 8) + 2;
          ${pause()} ${pause()} ${first()} end loop;
      end process;`
    : `process (clk, rst) variable u : byte := x"01"; ${declared([main], true)} begin
        ${clocked(random.pick([machine, `${first()} ${first()}`]), 'p <= x"02"; state <= one;', main)}
      end process;`;
  const other = statementsOf(
    main.holder === 'shared variable' ? [main, second] : [second],
    'v',
    'z',
    'q',
  );
  const seen = (): string => random.pick(signals).read(address(['a', 'b', 'p', 'q'], signals));
  return `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity top is port (clk, rst, go, we : in std_logic; a, b : in unsigned(7 downto 0);
      y, z, w : out unsigned(7 downto 0) := x"00"); end;
    architecture random of top is
      subtype byte is unsigned(7 downto 0);
      type nibbles is array (1 downto 0) of unsigned(3 downto 0);
      type fields is record tag, data : unsigned(3 downto 0); end record;
      type phase is (one, two, three);
      ${[main, second, table].map(({ type }) => type).join('\n')}
      ${declared([main, second, table], false)}
      signal state : phase := one;
      signal p, q : byte := x"00";
    begin
      ${firstProcess}
      process (clk, rst) variable v : byte := x"05"; ${declared([second], true)} begin
        ${clocked(other(), 'q <= x"00";', second)}
      end process;
      w <= ${random.pick([seen(), `${seen()} when go = '1' else p`, `${seen()} xor ${seen()}`])};
    end;`;
}
