// A fifth-order elliptic wave digital
// filter: 26 additions, 8 multiplications
// and seven state variables, which stay in
// registers from one sample to the next.
#include <stdint.h>

typedef int16_t word;

word elliptic(word x,
  word k1, word k2, word k3, word k4,
  word k5, word k6, word k7, word k8)
{
  static word s1, s2, s3, s4, s5, s6, s7;

  // Waves toward the central adaptor.
  word a = x + s1;
  word b = s5 + s7;
  word c = a + s2;
  word d = c + s4;
  word centre = d + b;
  word left = c + centre * k1;
  word right = b + centre * k2;
  s4 = left + centre + right;

  // The input side.
  word e = a + (c + left) * k3;
  s1 = x + (a + e) * k5 + e;
  word f = left + e + s3;
  s3 = s3 + f * k7;
  s2 = f + s3;

  // The output side.
  word g = s7 + (b + right) * k4;
  word h = right + g + s6;
  s6 = s6 + h * k8;
  s5 = h + s6;
  word y = (s7 + g) * k6;
  s7 = g + y;
  return y;
}
