// A 16-tap symmetric FIR filter. Samples
// that share a weight are added first.
#include <stdint.h>

typedef int16_t word;

word fir(
  word x0, word x1, word x2, word x3,
  word x4, word x5, word x6, word x7,
  word x8, word x9, word x10, word x11,
  word x12, word x13, word x14, word x15,
  word h0, word h1, word h2, word h3,
  word h4, word h5, word h6, word h7)
{
  const word x[16] = {
    x0, x1, x2, x3, x4, x5, x6, x7, x8,
    x9, x10, x11, x12, x13, x14, x15};
  const word h[8] = {
    h0, h1, h2, h3, h4, h5, h6, h7};

  word sum = 0;
  for (int tap = 0; tap < 8; tap++) {
    word pair = x[tap] + x[15 - tap];
    word term = pair * h[tap];
    sum += term;
  }
  return sum;
}
