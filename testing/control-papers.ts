// The control papers' examples, as sources that a simulator can run.

/** Huang and others, Figure 11. */
export const NESTED_LOOPS = `entity nested is
  port (in1, in2, in3, in4, in5, in6 : in integer; total : out integer);
end;
architecture a of nested is begin
  process (in1, in2, in3, in4, in5, in6)
    variable n, m, sum1, sum2 : integer;
  begin
    n := in1 + 1;
    sum1 := in2 + in3;
    sum2 := in4 + 1;
    outer : while n <= 0 loop
      m := in5 + in6;
      sum1 := sum1 + n;
      inner : while m <= 0 loop
        sum2 := sum2 + m;
        m := m + 1;
      end loop;
      n := n + 1;
    end loop;
    total <= sum1 + sum2;
  end process;
end;
`;

/** Münch, Wehn and Glesner, Program 2. The paper leaves open where its variables come from. */
export const TWO_STATES = `entity p2 is
  port (clk, mode : in bit; b, c, f : in integer range -128 to 127; out1, out2 : out integer := 0);
end;
architecture a of p2 is begin
  process
    variable a, d, x, y : integer := 0;
    variable cond : boolean;
  begin
    cond := mode = '1';
    a := b * c;
    d := a * f;
    wait until clk = '1';
    if cond then
      x := x + a;
      y := y + d;
    else
      x := x - a;
      y := y - d;
    end if;
    out1 <= x;
    out2 <= y;
    wait until clk = '1';
  end process;
end;
`;

/** Their Program 1(b), with three products as its action. */
export function acknowledging(wait) {
  return `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity server is
      port (clk, req : in std_logic; a, b : in unsigned(7 downto 0);
        ack : out std_logic := '0'; y : out unsigned(7 downto 0) := x"00");
    end;
    architecture a of server is begin
      process
        variable p : unsigned(7 downto 0) := x"00";
      begin
        wait until rising_edge(clk);
        ack <= '0';
        if req = '1' then
          asked : p := resize(a * b, 8);
          p := resize(p * a, 8);
          p := resize(p * p, 8);
          p := resize(p * b, 8);
          ${wait}
          y <= p;
          answered : ack <= '1';
        end if;
      end process;
    end;`;
}
