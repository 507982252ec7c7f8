// Seeded sources with several arrays and functions, or several processes; and seeded catalogues of memories.
import type { Library } from '../core/model/library/library.ts';
import type { MemoryPart, MemoryPort } from '../core/model/library/memory-parts.ts';
import { range } from '../core/model/util/collections.ts';
import type { Random } from '../core/model/util/random.ts';

const TYPES = ['uint8_t', 'int8_t', 'int16_t', 'uint16_t', 'int32_t'];

/** With `edits`, the same seed gives the same program with so many statements changed or added. A `flat` one has no loop. */
export function randomSystem(random: Random, { flat = false, edits = 0 } = {}): string {
  const pick = <T>(items: readonly T[]): T => random.pick(items);
  const arrays = range(2 + random.below(3)).map((index) => ({
    name: `m${index}`,
    words: pick([32, 32, 64, 40]),
    type: pick(TYPES),
    kind: flat
      ? pick(['static', 'static', 'static const'])
      : pick(['static', 'static', '', 'static const']),
  }));
  const expression = (names: string[], depth: number): string =>
    depth === 0
      ? pick([...names, ...names, String(1 + random.below(9))])
      : `(${expression(names, depth - 1)} ${pick([...'++-*^'])} ${expression(names, random.below(depth))})`;
  const functions = range(2).map(
    (index) => `static int16_t f${index}(int16_t x, int16_t y, int16_t z) {
  int16_t t = ${expression([...'xyz'], 2)};
  ${pick(['', `if (t > y) t = ${expression([...'txz'], 1)};`, index > 0 ? 't += f0(z, t, x);' : ''])}
  return ${expression([...'ttxyz'], 1)} + t * z;
}`,
  );
  const index = ({ words }: { words: number }, names: string[]): string =>
    pick([
      String(random.below(words)),
      `${pick(names)} & 31`,
      `(${pick(names)} & 28) | ${random.below(4)}`,
    ]);
  const value = (names: string[]): string => {
    const array = pick(arrays);
    return pick([
      () => `${array.name}[${index(array, names)}]`,
      () => `${array.name}[${index(array, names)}]`,
      () =>
        `f${random.below(2)}(${range(3)
          .map(() => pick(names))
          .join(', ')})`,
      () => expression(names, 1),
    ])();
  };
  const writable = arrays.filter(({ kind }) => kind !== 'static const');
  const statement = (names: string[]): string => {
    const array = writable.length > 0 && random.chance(0.4) && pick(writable);
    const target = array ? `${array.name}[${index(array, names)}]` : pick(['p', 'q']);
    return `${random.chance(0.2) ? `if (${pick(names)} & 1) ` : ''}${target} ${pick(['=', '+=', '^='])} ${value(names)} + ${value(names)};`;
  };
  const names = [...'abpq'];
  const loop = (): string =>
    `for (int i = 0; i < ${pick(['20', '(b & 7)'])}; i++) {\n#pragma ${pick(['nounroll', 'nounroll', 'pipeline II=2'])}\n    ${range(
      2,
    )
      .map(() => statement([...names, 'i', 'i']))
      .join('\n    ')}\n  }`;
  const body = range(3 + random.below(3)).map(() =>
    !flat && random.chance(0.3) ? loop() : statement(names),
  );
  const declarations = arrays.map(
    ({ name, words, type, kind }) =>
      `${kind} ${type} ${name}[${words}] = {${
        kind && random.chance(0.6)
          ? range(6)
              .map(() => random.below(100))
              .join(', ')
          : 0
      }};`,
  );
  const last = arrays.map((array) => `${array.name}[${pick(['a', 'b'])} & 31]`).join(' + ');
  for (let edit = 0; edit < edits; edit++)
    body.splice(random.below(body.length), random.below(2), statement(names));
  return `#include <stdint.h>
${functions.join('\n')}
int16_t top(int16_t a, int16_t b) {
  ${declarations.join('\n  ')}
  int16_t p = a, q = f1(a, b, 3);
  ${body.join('\n  ')}
  return f0(p, q, b) + ${last};
}
`;
}

/** Parts with slow, separate and paged ports, of which some are too small for most arrays. */
export function randomCatalogue(random: Random, { register }: Library): MemoryPart[] {
  const port = (access: MemoryPort['access'], least = 1): MemoryPort => ({
    access,
    cycles: least + random.below(2),
  });
  const kinds: MemoryPort['access'][][] = [
    ['both'],
    ['read', 'write'],
    ['read', 'both'],
    ['both', 'both'],
    ['read'],
    ['read', 'read'],
  ];
  const part = (name: string, ports: MemoryPort[], more?: Partial<MemoryPart>): MemoryPart => {
    const [words, width] = [random.pick([32, 64, 256]), random.pick([8, 16, 32])];
    const areaUm2 =
      (register.areaUm2PerBit * (40 + words) * width * (ports.length + random.next())) / 16;
    return {
      name,
      words,
      width,
      ports,
      cycleNs: 2 * register.clockToOutputNs,
      areaUm2,
      energyPj: 1 + random.below(20),
      ...more,
    };
  };
  return [
    ...kinds
      .filter(() => random.chance(0.5))
      .map((accesses, index) =>
        part(
          `part${index}`,
          accesses.map((access) => port(access)),
        ),
      ),
    part(
      'paged',
      range(1 + random.below(2)).map(() => port('both', 3)),
      { page: { words: random.pick([4, 32]), cycles: 1 + random.below(2) } },
    ),
  ];
}

/**
 * A sender that offers a word in the cycles `sendAt`, `sendAt + period` and so on, counted from 1, and a receiver that
 * first waits in a cycle from `arrives[0]` to `arrives[1]`. After each word it is away for as long again.
 */
export function senderAndReceiver({
  sendAt,
  period,
  arrives: [least, most],
  loops = false,
}: {
  sendAt: number;
  period: number;
  arrives: number[];
  loops?: boolean;
}): string {
  const cycles = (count: number): string => 'wait until rising_edge(clk);\n    '.repeat(count);
  const delays = range(most - least).map(
    (more) => `if delay(${more}) = '1' then wait until rising_edge(clk); end if;`,
  );
  return `library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
entity top is
  port (clk : in std_logic; delay : in std_logic_vector(7 downto 0); x : in unsigned(7 downto 0);
        y : out unsigned(7 downto 0) := (others => '0'));
end top;
architecture behaviour of top is
  signal data : unsigned(7 downto 0) := (others => '0');
  signal valid : std_logic := '0';
begin
  sender : process begin
    ${cycles(sendAt - 1)}
    loop
      data <= x + 1;
      valid <= '1';
      ${cycles(1)}
      valid <= '0';
      ${cycles(period - 1)}
    end loop;
  end process;
  receiver : process begin
    ${cycles(least - 1)}
    ${delays.join('\n    ')}
    ${loops ? "while delay(7) = '1' loop wait until rising_edge(clk); end loop;" : ''}
    wait until rising_edge(clk) and valid = '1';
    y <= data + x;
  end process;
end behaviour;
`;
}
