/** 1024 words of two bytes, each with its own write enable. */
export const BYTE_RAM = `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
entity bytes is port (clk : in std_logic; we : in std_logic_vector(1 downto 0);
  put, get : in unsigned(9 downto 0); d : in unsigned(15 downto 0); q : out unsigned(15 downto 0) := x"0000");
end;
architecture rtl of bytes is
  type words is array (1023 downto 0) of unsigned(15 downto 0);
  signal store : words := (0 => x"CAFE", others => x"0000");
begin
  process (clk) begin
    if rising_edge(clk) then
      if we(0) = '1' then store(to_integer(put))(7 downto 0) <= d(7 downto 0); end if;
      if we(1) = '1' then store(to_integer(put))(15 downto 8) <= d(15 downto 8); end if;
      q <= store(to_integer(get));
    end if;
  end process;
end;
`;
