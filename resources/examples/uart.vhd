-- A serial port: eight data bits, one stop bit, and DIVISOR cycles for each.
library ieee;
use ieee.std_logic_1164.all;

entity uart is
  generic (DIVISOR : positive := 4);
  port (
    clk, rst : in std_logic;
    send : in std_logic;
    tx_data : in std_logic_vector(7 downto 0);
    tx : out std_logic := '1';
    busy : out std_logic := '0';
    rx : in std_logic;
    rx_data : out std_logic_vector(7 downto 0) := x"00";
    received : out std_logic := '0');
end;

architecture behaviour of uart is
begin
  -- The transmitter is written as its waveform.
  transmit : process
    variable frame : std_logic_vector(9 downto 0);
  begin
    tx <= '1';
    busy <= '0';
    idle : wait until rising_edge(clk) and send = '1' and rst = '0';
    busy <= '1';
    frame := '1' & tx_data & '0';
    bits : for position in 0 to 9 loop
      tx <= frame(0);
      frame := '1' & frame(9 downto 1);
      for tick in 1 to DIVISOR loop
        sending : wait until rising_edge(clk);
        exit bits when rst = '1';
      end loop;
    end loop;
  end process;

  -- The receiver is written as a state machine.
  receive : process (clk)
    type phase is (listening, starting, reading, stopping);
    variable state : phase := listening;
    variable ticks : natural range 0 to DIVISOR - 1;
    variable count : natural range 0 to 7;
    variable shift : std_logic_vector(7 downto 0) := x"00";
  begin
    if rising_edge(clk) then
      received <= '0';
      if rst = '1' then
        state := listening;
      elsif state = listening then
        ticks := (DIVISOR - 1) / 2;
        if rx = '0' then
          state := starting;
        end if;
      elsif ticks /= 0 then
        ticks := ticks - 1;
      else
        ticks := DIVISOR - 1;
        case state is
          when starting =>
            count := 0;
            state := reading;
            if rx = '1' then
              state := listening;
            end if;
          when reading =>
            shift := rx & shift(7 downto 1);
            if count = 7 then
              state := stopping;
            else
              count := count + 1;
            end if;
          when others =>
            rx_data <= shift;
            received <= rx;
            state := listening;
        end case;
      end if;
    end if;
  end process;
end;
