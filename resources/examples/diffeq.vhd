-- One Euler step of y'' + 3xy' + 3y = 0, where u is y'.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity diffeq is
  port (x, y, u, dx, limit     : in  signed(15 downto 0);
        x_next, y_next, u_next : out signed(15 downto 0);
        more                   : out boolean);
end entity;

architecture behaviour of diffeq is
begin
  process (x, y, u, dx, limit)
    variable rise, x3, y3     : signed(31 downto 0);
    variable damping, spring  : signed(31 downto 0);
  begin
    rise    := u * dx;
    x3      := x * 3;
    y3      := y * 3;
    damping := x3(15 downto 0) * rise(15 downto 0);
    spring  := y3(15 downto 0) * dx;

    u_next <= u - damping(15 downto 0) - spring(15 downto 0);
    y_next <= y + rise(15 downto 0);
    x_next <= x + dx;
    more   <= x + dx < limit;
  end process;
end architecture;
