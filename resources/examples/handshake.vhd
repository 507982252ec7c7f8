-- The greatest common divisor of two numbers, behind a four-phase handshake.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity handshake is
  port (
    clk, rst, req : in std_logic;
    a, b : in unsigned(15 downto 0);
    ack : out std_logic := '0';
    divisor : out unsigned(15 downto 0) := x"0000");
end;

architecture behaviour of handshake is
begin
  process
    variable x, y : unsigned(15 downto 0) := x"0000";
  begin
    serve : loop
      ack <= '0';
      idle : wait until rising_edge(clk) and (req = '1' or rst = '1');
      next serve when rst = '1';
      x := a;
      y := b;
      loop
        working : wait until rising_edge(clk);
        next serve when rst = '1';
        exit when x = 0 or y = 0 or x = y;
        if x < y then
          y := y - x;
        else
          x := x - y;
        end if;
      end loop;
      divisor <= x or y;
      ack <= '1';
      holding : wait until rising_edge(clk) and (req = '0' or rst = '1');
    end loop;
  end process;
end;
