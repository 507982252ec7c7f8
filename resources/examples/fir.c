// A 16-tap symmetric FIR filter: samples that share a coefficient are added first.
#include <stdint.h>

int16_t fir(int16_t x0, int16_t x1, int16_t x2, int16_t x3,
            int16_t x4, int16_t x5, int16_t x6, int16_t x7,
            int16_t x8, int16_t x9, int16_t x10, int16_t x11,
            int16_t x12, int16_t x13, int16_t x14, int16_t x15,
            int16_t h0, int16_t h1, int16_t h2, int16_t h3,
            int16_t h4, int16_t h5, int16_t h6, int16_t h7)
{
    const int16_t x[16] = {x0, x1, x2, x3, x4, x5, x6, x7,
                           x8, x9, x10, x11, x12, x13, x14, x15};
    const int16_t h[8] = {h0, h1, h2, h3, h4, h5, h6, h7};

    int16_t sum = 0;
    for (int tap = 0; tap < 8; tap++) {
        int16_t pair = x[tap] + x[15 - tap];
        int16_t term = pair * h[tap];
        sum += term;
    }
    return sum;
}
