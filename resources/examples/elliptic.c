// A fifth-order elliptic wave digital filter: 26 additions, 8 multiplications and
// seven state variables, which stay in registers from one sample to the next.
#include <stdint.h>

int16_t elliptic(int16_t x,
                 int16_t k1, int16_t k2, int16_t k3, int16_t k4,
                 int16_t k5, int16_t k6, int16_t k7, int16_t k8)
{
    static int16_t s1, s2, s3, s4, s5, s6, s7;

    // The waves that travel to the central adaptor.
    int16_t a = x + s1;
    int16_t b = s5 + s7;
    int16_t c = a + s2;
    int16_t d = c + s4;
    int16_t centre = d + b;
    int16_t left = c + centre * k1;
    int16_t right = b + centre * k2;
    s4 = left + centre + right;

    // The input side.
    int16_t e = a + (c + left) * k3;
    s1 = x + (a + e) * k5 + e;
    int16_t f = left + e + s3;
    s3 = s3 + f * k7;
    s2 = f + s3;

    // The output side.
    int16_t g = s7 + (b + right) * k4;
    int16_t h = right + g + s6;
    s6 = s6 + h * k8;
    s5 = h + s6;
    int16_t y = (s7 + g) * k6;
    s7 = g + y;
    return y;
}
