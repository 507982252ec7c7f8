// An autoregressive lattice filter on
// complex samples: 16 multiplications,
// 12 additions and subtractions.
#include <stdint.h>

typedef int16_t word;

// (re + j im) times (c + j s).
static void rotate(word re, word im,
  word c, word s, word *x, word *y)
{
  *x = re * c - im * s;
  *y = im * c + re * s;
}

void lattice(
  word f_re, word f_im,
  word b_re, word b_im,
  word u_re, word u_im,
  word c1, word s1, word c2, word s2,
  word c3, word s3, word c4, word s4,
  word *y_re, word *y_im)
{
  word p, q, re, im;
  rotate(f_re, f_im, c1, s1, &p, &q);
  rotate(b_re, b_im, c2, s2, &re, &im);
  re += u_re;
  im += u_im;
  rotate(re, im, c3, s3, &re, &im);
  rotate(re, im, c4, s4, &re, &im);
  *y_re = p + re;
  *y_im = q + im;
}
