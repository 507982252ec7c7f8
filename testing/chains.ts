// Sources that are short to write, and give a chain of any length.

const clocked = (ports, declarations, body) => `library ieee; use ieee.std_logic_1164.all;
entity chain is port (clk : in std_logic; ${ports}); end;
architecture rtl of chain is ${declarations} begin ${body} end;`;

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** Each gives a file's name, its text, and the options to synthesise it with. */
export const CHAINS = {
  'operations in one step': (length) => [
    'chain.c',
    `unsigned char chain(unsigned char a, unsigned char b) {
#pragma unroll
      for (int i = 0; i < ${length >> 1}; i++) a = (a ^ b) + 1;
      return a;
    }`,
    '--steps',
    '1',
  ],
  'early returns': (length) => [
    'chain.c',
    `unsigned char chain(unsigned short a, unsigned char b) {
      ${times(length, (i) => `if (a == ${3 * i}) return ${i % 7 ? i % 256 : 'b'};`)}
      return 0;
    }`,
    '--units',
    'cmp=1,select=1',
  ],
  'the bits of a CRC': (length) => [
    'chain.vhd',
    clocked(
      `d : in std_logic_vector(${length - 1} downto 0); y : out std_logic_vector(7 downto 0)`,
      "signal r : std_logic_vector(7 downto 0) := (others => '1');",
      `process (clk) variable c : std_logic_vector(7 downto 0); begin
        if rising_edge(clk) then
          c := r;
          for i in d'range loop
            if (c(7) xor d(i)) = '1' then c := (c(6 downto 0) & '0') xor x"07"; else c := c(6 downto 0) & '0'; end if;
          end loop;
          r <= c;
        end if;
      end process;
      y <= r;`,
    ),
  ],
  waits: (length) => [
    'chain.vhd',
    clocked(
      "y : out std_logic := '0'",
      '',
      `process begin ${times(length, (i) => `wait until rising_edge(clk); y <= '${i % 3 ? 0 : 1}';`)} end process;`,
    ),
  ],
  'concurrent assignments': (length) => [
    'chain.vhd',
    clocked(
      "a, b : in std_logic; y : out std_logic := '0'",
      times(length + 1, (i) => `signal s${i} : std_logic;`),
      `process (clk) begin if rising_edge(clk) then y <= s0; end if; end process;
      ${times(length, (i) => `s${i} <= s${i + 1} ${i % 2 ? 'and a' : 'xor b'};`)}
      s${length} <= a;`,
    ),
  ],
};
