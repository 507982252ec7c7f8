-- Three processes hand a word on, and
-- each adds to it. Their channels keep
-- them in lockstep, so that no two add
-- in one cycle, and one adder serves.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity relay is
  port (clk, go : in std_logic;
        sample, offset, bias : in unsigned(15 downto 0);
        total : out unsigned(15 downto 0) := (others => '0'));
end relay;

architecture behaviour of relay is
  subtype word is unsigned(15 downto 0);
  signal raw, trimmed : word := (others => '0');
  signal raw_ready, trimmed_ready : std_logic := '0';

  procedure send(signal data : out word; signal ready : out std_logic; value : word) is
  begin
    data <= value;
    ready <= '1';
    wait until rising_edge(clk);
    ready <= '0';
  end procedure;
begin
  source : process
  begin
    wait until rising_edge(clk) and go = '1';
    send(raw, raw_ready, sample + offset);
    wait until rising_edge(clk);
    wait until rising_edge(clk);
  end process;

  trim : process
  begin
    wait until rising_edge(clk) and raw_ready = '1';
    send(trimmed, trimmed_ready, raw + bias);
  end process;

  sink : process
    variable sum : word := (others => '0');
  begin
    wait until rising_edge(clk) and trimmed_ready = '1';
    sum := sum + trimmed;
    total <= sum;
  end process;
end behaviour;
