// A 16-point FFT in 16-bit fixed point,
// radix 2. On scaled-45nm its wires are
// slow, so it is divided into islands.
// Play its steps to see the transfers,
// and drag an island off the die.
#include <stdint.h>

#define N 16

typedef struct { int16_t re, im; } point;

// 128 exp(-2 pi i k / N)
static const point TWIDDLE[N / 2] = {
  {128, 0}, {118, -49},
  {91, -91}, {49, -118},
  {0, -128}, {-49, -118},
  {-91, -91}, {-118, -49}};

static point turned(point p, int k) {
  if (k == 0) return p;
  if (k == N / 4)
    return (point){p.im, -p.re};
  point w = TWIDDLE[k];
  int16_t rr = p.re * w.re >> 7;
  int16_t ii = p.im * w.im >> 7;
  int16_t ri = p.re * w.im >> 7;
  int16_t ir = p.im * w.re >> 7;
  int16_t re = rr - ii, im = ri + ir;
  return (point){re, im};
}

void fft(
  point x0, point x1, point x2, point x3,
  point x4, point x5, point x6, point x7,
  point x8, point x9, point xa, point xb,
  point xc, point xd, point xe, point xf,
  point *y0, point *y1, point *y2,
  point *y3, point *y4, point *y5,
  point *y6, point *y7, point *y8,
  point *y9, point *ya, point *yb,
  point *yc, point *yd, point *ye,
  point *yf)
{
  // In bit-reversed order.
  point v[N] = {
    x0, x8, x4, xc, x2, xa, x6, xe,
    x1, x9, x5, xd, x3, xb, x7, xf};

#pragma unroll
  for (int half = 1; half < N; half *= 2)
#pragma unroll
    for (int i = 0; i < N / 2; i++) {
      int j = i % half, at = 2 * i - j;
      point a = v[at];
      point b = turned(
        v[at + half], j * N / 2 / half);
      int16_t sr = a.re + b.re;
      int16_t si = a.im + b.im;
      int16_t dr = a.re - b.re;
      int16_t di = a.im - b.im;
      v[at] = (point){sr, si};
      v[at + half] = (point){dr, di};
    }

  *y0 = v[0];  *y1 = v[1];  *y2 = v[2];
  *y3 = v[3];  *y4 = v[4];  *y5 = v[5];
  *y6 = v[6];  *y7 = v[7];  *y8 = v[8];
  *y9 = v[9];  *ya = v[10]; *yb = v[11];
  *yc = v[12]; *yd = v[13]; *ye = v[14];
  *yf = v[15];
}
