// The product of two 6 x 6 matrices of 16-bit words.
#include <stdint.h>

#define N 6

typedef struct { int16_t at[N][N]; } matrix;

void product(matrix a, matrix b, matrix *c) {
#pragma unroll
  for (int i = 0; i < N; i++)
#pragma unroll
    for (int j = 0; j < N; j++) {
      int16_t sum = 0;
      for (int k = 0; k < N; k++) sum += a.at[i][k] * b.at[k][j];
      c->at[i][j] = sum;
    }
}
