-- An 8-point DCT-II, split into its even and odd halves, with cosines scaled by 128.
entity dct is
  port (x0, x1, x2, x3, x4, x5, x6, x7 : in  integer range -128 to 127;
        y0, y1, y2, y3, y4, y5, y6, y7 : out integer range -1024 to 1023);
end entity;

architecture behaviour of dct is
  type row is array (natural range <>) of integer;
  -- C(k) = 128 cos(k pi / 16)
  constant C : row(1 to 7) := (126, 118, 106, 91, 71, 49, 25);
begin
  process (x0, x1, x2, x3, x4, x5, x6, x7)
    variable x            : row(0 to 7);
    variable s, d         : row(0 to 3);
    variable outer, inner : integer;
  begin
    x := (x0, x1, x2, x3, x4, x5, x6, x7);
    for i in s'range loop
      s(i) := x(i) + x(7 - i);
      d(i) := x(i) - x(7 - i);
    end loop;

    outer := s(0) + s(3);
    inner := s(1) + s(2);
    y0 <= (outer + inner) * C(4) / 256;
    y4 <= (outer - inner) * C(4) / 256;

    outer := s(0) - s(3);
    inner := s(1) - s(2);
    y2 <= (outer * C(2) + inner * C(6)) / 256;
    y6 <= (outer * C(6) - inner * C(2)) / 256;

    y1 <= ((d(0) * C(1) + d(1) * C(3)) + (d(2) * C(5) + d(3) * C(7))) / 256;
    y3 <= ((d(0) * C(3) - d(1) * C(7)) - (d(2) * C(1) + d(3) * C(5))) / 256;
    y5 <= ((d(0) * C(5) - d(1) * C(1)) + (d(2) * C(7) + d(3) * C(3))) / 256;
    y7 <= ((d(0) * C(7) - d(1) * C(5)) + (d(2) * C(3) - d(3) * C(1))) / 256;
  end process;
end architecture;
