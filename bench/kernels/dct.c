// The 8 x 8 DCT of JPEG in 16-bit fixed point, by rows and then by columns, each split into even and odd halves.
#include <stdint.h>

typedef int16_t word;
typedef struct { word at[8]; } line;
typedef struct { word at[8][8]; } block;

// 64 cos(k pi / 16)
enum { C1 = 63, C2 = 59, C3 = 53, C4 = 45, C5 = 36, C6 = 24, C7 = 12 };

static word scaled(word x, int by) { return x * by >> 7; }

static line transformed(line x) {
  word s[4], d[4];
  for (int k = 0; k < 4; k++) {
    s[k] = x.at[k] + x.at[7 - k];
    d[k] = x.at[k] - x.at[7 - k];
  }
  word p = s[0] + s[3], q = s[1] + s[2], u = s[0] - s[3], v = s[1] - s[2];
  line y;
  y.at[0] = scaled(p + q, C4);
  y.at[4] = scaled(p - q, C4);
  y.at[2] = scaled(u, C2) + scaled(v, C6);
  y.at[6] = scaled(u, C6) - scaled(v, C2);
  y.at[1] = scaled(d[0], C1) + scaled(d[1], C3) + scaled(d[2], C5) + scaled(d[3], C7);
  y.at[3] = scaled(d[0], C3) - scaled(d[1], C7) - scaled(d[2], C1) - scaled(d[3], C5);
  y.at[5] = scaled(d[0], C5) - scaled(d[1], C1) + scaled(d[2], C7) + scaled(d[3], C3);
  y.at[7] = scaled(d[0], C7) - scaled(d[1], C5) + scaled(d[2], C3) - scaled(d[3], C1);
  return y;
}

void dct(block in, block *out) {
  line rows[8];
#pragma unroll
  for (int i = 0; i < 8; i++) {
    line x;
    for (int k = 0; k < 8; k++) x.at[k] = in.at[i][k];
    rows[i] = transformed(x);
  }
#pragma unroll
  for (int j = 0; j < 8; j++) {
    line x;
    for (int k = 0; k < 8; k++) x.at[k] = rows[k].at[j];
    line y = transformed(x);
    for (int k = 0; k < 8; k++) out->at[k][j] = y.at[k];
  }
}
