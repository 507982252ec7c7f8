// The FIR filter on 8 bits, in two steps.
// On the library thermal-8bit its adders
// run hot: press H to see it, and then
// try Cool down.
#include <stdint.h>

typedef int8_t byte;

byte fir8(
  byte x0, byte x1, byte x2, byte x3,
  byte x4, byte x5, byte x6, byte x7,
  byte x8, byte x9, byte xa, byte xb,
  byte xc, byte xd, byte xe, byte xf,
  byte h0, byte h1, byte h2, byte h3,
  byte h4, byte h5, byte h6, byte h7)
{
  byte sum = (x0 + xf) * h0;
  sum += (x1 + xe) * h1;
  sum += (x2 + xd) * h2;
  sum += (x3 + xc) * h3;
  sum += (x4 + xb) * h4;
  sum += (x5 + xa) * h5;
  sum += (x6 + x9) * h6;
  sum += (x7 + x8) * h7;
  return sum;
}
