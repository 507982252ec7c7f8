// An autoregressive lattice filter on complex samples:
// 16 multiplications, 12 additions and subtractions.
#include <stdint.h>

// (re + j im) times (c + j s).
static void rotate(int16_t re, int16_t im, int16_t c, int16_t s, int16_t *to_re, int16_t *to_im)
{
    *to_re = re * c - im * s;
    *to_im = im * c + re * s;
}

void lattice(int16_t forward_re, int16_t forward_im, int16_t back_re, int16_t back_im,
             int16_t bias_re, int16_t bias_im,
             int16_t c1, int16_t s1, int16_t c2, int16_t s2,
             int16_t c3, int16_t s3, int16_t c4, int16_t s4,
             int16_t *y_re, int16_t *y_im)
{
    int16_t direct_re, direct_im, re, im;
    rotate(forward_re, forward_im, c1, s1, &direct_re, &direct_im);
    rotate(back_re, back_im, c2, s2, &re, &im);
    rotate(re + bias_re, im + bias_im, c3, s3, &re, &im);
    rotate(re, im, c4, s4, &re, &im);
    *y_re = direct_re + re;
    *y_im = direct_im + im;
}
