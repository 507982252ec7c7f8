import { describe, expect, test } from 'vitest';
import { tryClockedProgram } from '../../../testing/control-trial.ts';
import { build, expectEveryCycle, read, scratchFolder } from '../../../testing/fixtures.ts';
import { withOperations } from '../../model/behaviour/behaviour.ts';
import type { Design } from '../../model/design/design.ts';
import { describeMemory, memoriesOf } from '../../model/results/summaries.ts';
import { verify } from '../../verify/verify.ts';

const ZEROS = '(others => x"00")';
const SIGNAL = `signal m : words(0 to 15) := ${ZEROS};`;

/** `i` and `j` are addresses. */
function entity(declarations: string, body: string, words = 16): string {
  return `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity top is port (clk, rst, we, en : in std_logic; i, j : in natural range 0 to ${words - 1};
      d : in unsigned(7 downto 0); y, z : out unsigned(7 downto 0) := x"00"); end;
    architecture rtl of top is
      subtype byte is unsigned(7 downto 0);
      type words is array (natural range <>) of byte;
      ${declarations}
    begin ${body} end;`;
}

function atEdge(statements: string, declarations = ''): string {
  return `process (clk) ${declarations} begin if rising_edge(clk) then ${statements} end if; end process;`;
}

async function agreeing(text: string): Promise<Design> {
  const { design } = build(await read('top.vhd', text), { effort: 0.01 });
  expectEveryCycle(design, text);
  return design;
}

const WRITE = "if we = '1' then m(i) <= d; end if;";

describe('an array with a computed index', () => {
  test.each([
    [
      'read-first',
      SIGNAL,
      atEdge(`${WRITE} y <= m(i);`),
      'RAM of 16 × 8 bits, single-port, with 1 write and 1 read a cycle',
    ],
    [
      'write-first',
      '',
      atEdge(
        "if we = '1' then m(i) := d; end if; y <= m(j);",
        `variable m : words(0 to 15) := (3 => x"33", others => x"FF");`,
      ),
      'RAM of 16 × 8 bits, two-port, with 1 write and 1 read a cycle',
    ],
    [
      'read at a registered address and without a clock',
      `${SIGNAL} signal held : natural range 0 to 15;`,
      `${atEdge(`${WRITE} held <= i;`)} y <= m(held); z <= m(j);`,
      'RAM of 16 × 8 bits, multi-port, with 1 write and 2 reads a cycle',
    ],
    [
      'shared by two processes',
      `shared variable m : words(0 to 15) := ${ZEROS};`,
      atEdge("y <= m(i); if we = '1' then m(i) := d; end if;") +
        atEdge("if en = '1' then m(j) := not d; end if; z <= m(j);"),
      'RAM of 16 × 8 bits, dual-port, with 2 writes and 2 reads a cycle',
    ],
    [
      'written in halves',
      SIGNAL,
      atEdge(`if we = '1' then m(i)(3 downto 0) <= d(3 downto 0); end if;
        if en = '1' then m(i)(7 downto 4) <= d(7 downto 4); end if; y <= m(i);`),
      'RAM of 16 × 8 bits, single-port, with 1 write and 1 read a cycle, in 2 lanes',
    ],
    [
      'of rows',
      `type rows is array (15 downto 0) of words(0 to 1); signal m : rows := (others => (x"01", x"02"));`,
      atEdge(`if we = '1' then m(i)(0) <= d; end if; if en = '1' then m(i)(1) <= d; end if;
        y <= m(j)(0); z <= m(j)(1);`),
      'RAM of 16 × 16 bits, two-port, with 1 write and 1 read a cycle, in 2 lanes',
    ],
    [
      'filled before the first wait',
      '',
      `process variable m : words(0 to 15); begin
        for k in m'range loop m(k) := to_unsigned(3 * k, 8); end loop;
        loop wait until rising_edge(clk); y <= m(i); wait until rising_edge(clk) and we = '1'; m(j) := d; end loop;
      end process;`,
      'RAM of 16 × 8 bits, single-port, with 1 write and 1 read a cycle',
    ],
    [
      'never written',
      `signal m : words(15 downto 0) := (2 => x"07", 9 => x"70", others => x"01");`,
      atEdge('y <= m(i);'),
      'ROM of 16 × 8 bits',
    ],
  ])('is a memory when it is %s', async (_, declarations, body, memory) => {
    const design = await agreeing(entity(declarations, body));
    expect(memoriesOf(design).map(describeMemory)).toEqual([memory]);
  });

  test('may be assigned only what it holds', async () => {
    const design = await agreeing(entity(SIGNAL, atEdge('m(i) <= m(i); y <= m(3) + d;')));
    expect(memoriesOf(design).map(describeMemory)).toEqual(['ROM of 16 × 8 bits']);
  });

  test('takes no logic for 1024 words that count down', async () => {
    const declaration = `signal m : words(1023 downto 0) := (1023 => x"AA", others => x"55");`;
    const design = await agreeing(entity(declaration, atEdge(`${WRITE} y <= m(i);`), 1024));
    expect(design.netlist.datapath.map(({ id }) => id)).toEqual(['ram_m', 'ram_m_port1', 'r0']);
  });

  test('is read before and after one adder without a loop', async () => {
    const body = `process begin
      wait until rising_edge(clk); ${WRITE} y <= m(to_integer(d(3 downto 0))) + d;
      wait until rising_edge(clk); y <= m(to_integer(resize(y + d, 4))); z <= y + d;
    end process;`;
    expect(memoriesOf(await agreeing(entity(SIGNAL, body)))).toHaveLength(1);
  });

  test('is accessed in the cycle that the source says, whatever the limits', async () => {
    const body = `process variable u : byte := x"01"; begin
      wait until rising_edge(clk); u := d;
      wait until rising_edge(clk); u := resize(m(to_integer(u(3 downto 0))) * u, 8);
        m(0) <= resize(u * u, 8) + 1; z <= m(i);
      wait until rising_edge(clk); y <= m(0);
    end process;`;
    const behaviour = await read('top.vhd', entity(SIGNAL, body));
    expect(() => build(behaviour, { constraints: { units: { mul: 1 } } })).toThrow(
      /cannot come sooner, as it needs the memory m as it is in that cycle, nor later, as the memory m is accessed/,
    );
  });

  test('fails verification if its stores are in the wrong order', async () => {
    const text = entity(SIGNAL, atEdge(`${WRITE} m(j) <= not d; y <= m(i);`));
    const { design } = build(await read('top.vhd', text));
    const behaviour = withOperations(design.behaviour, ({ operations }) => [
      ...operations.slice(0, -2),
      ...operations.slice(-2).reverse(),
    ]);
    expect(verify({ ...design, behaviour }).map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/does not come after .* at m/),
    );
  });
});

describe('an array that cannot be a memory', () => {
  const RESETS = [
    [
      `process (clk, rst) begin if rst = '1' then m <= ${ZEROS};
        elsif rising_edge(clk) then ${WRITE} end if; end process; y <= m(j);`,
      'line 8 writes it between clock edges',
    ],
    [
      atEdge(`${WRITE} y <= m(j); if rst = '1' then m <= ${ZEROS}; end if;`),
      'line 8 writes more than 8 words of it at once',
    ],
  ];

  test.each(RESETS)('stays registers, and is right', async (body) => {
    const { behaviour } = await agreeing(entity(SIGNAL, body));
    expect([behaviour.memories, behaviour.warnings]).toEqual([[], undefined]);
  });

  test.each([
    ...RESETS,
    [
      atEdge(
        `${WRITE} s := x"00"; for k in m'range loop s := s xor m(k); end loop; y <= s;`,
        'variable s : byte;',
      ),
      'it needs 65 ports to 64 words',
    ],
  ])('gets a warning if it is large', async (body, reason) => {
    const { warnings } = await read('top.vhd', entity(`signal m : words(0 to 63);`, body));
    expect(warnings).toHaveLength(1);
    expect(warnings[0].message).toContain(
      `m is built from 64 registers and not as a memory, since ${reason}`,
    );
    expect(warnings[0].span.line).toBe(7);
  });

  test('gets no warning if it is only wires', async () => {
    const body = `taps : for k in m'range generate m(k) <= d + k; end generate; ${atEdge('y <= m(i);')}`;
    const { memories, warnings } = await read(
      'top.vhd',
      entity('signal m : words(0 to 63);', body),
    );
    expect([memories, warnings]).toEqual([[], undefined]);
  });
});

describe('a shared variable', () => {
  const SHARED = `shared variable m : words(0 to 15) := ${ZEROS};`;

  test('gets a warning where it is read without a clock', async () => {
    const { warnings } = await read(
      'top.vhd',
      entity(SHARED, `${atEdge('m(i) := d;')} y <= m(j);`),
    );
    expect(warnings[0].message).toContain('wakes no process in a simulator');
  });

  test('cannot be assigned without a clock', async () => {
    const body = `process (i, d) begin m(i) := d; end process; ${atEdge('y <= m(j);')}`;
    await expect(read('top.vhd', entity(SHARED, body))).rejects.toThrow(
      'only a clocked process can assign the shared variable m',
    );
  });
});

test.each([29, 860])('the random design with memories %i agrees with GHDL', async (seed) => {
  const design = await tryClockedProgram(scratchFolder(), seed);
  expect(design.behaviour.memories.map(({ kind }) => kind)).toContain('ram');
});
