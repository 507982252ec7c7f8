-- A cubic polynomial on request. The answer may take from one to six cycles.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity horner is
  port (
    clk, req : in std_logic;
    x, c3, c2, c1, c0 : in unsigned(15 downto 0);
    ack : out std_logic := '0';
    y : out unsigned(15 downto 0) := x"0000");
end;

architecture behaviour of horner is
begin
  process
    variable sum : unsigned(15 downto 0) := x"0000";
  begin
    idle : wait until rising_edge(clk) and req = '1';
    asked : sum := resize(c3 * x, 16) + c2;
    sum := resize(sum * x, 16) + c1;
    sum := resize(sum * x, 16) + c0;
    -- pragma cycles min=1 max=6
    working : wait until rising_edge(clk);
    y <= sum;
    answered : ack <= '1';
    holding : wait until rising_edge(clk) and req = '0';
    ack <= '0';
  end process;
end;
