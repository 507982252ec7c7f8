import type { Source } from '../../core/model/behaviour/behaviour.ts';

/** What a new project starts from, by menu label. */
export const TEMPLATES: Readonly<Record<string, Source>> = {
  'C Function': {
    name: 'untitled.c',
    text: `#include <stdint.h>

int16_t untitled(int16_t a, int16_t b, int16_t c)
{
    return a * b + c;
}
`,
  },
  'VHDL Process': {
    name: 'untitled.vhd',
    text: `entity untitled is
  port (a, b, c : in  integer range -128 to 127;
        y       : out integer range -32768 to 32767);
end entity;

architecture behaviour of untitled is
begin
  process (a, b, c)
  begin
    y <= a * b + c;
  end process;
end architecture;
`,
  },
  'Dataflow Graph': {
    name: 'untitled.dot',
    text: `digraph untitled {
  node [label=input];
  a; b; c;
  product [label=mul];
  sum [label=add];
  y [label=output];

  {a b} -> product;
  {product c} -> sum -> y;
}
`,
  },
};
