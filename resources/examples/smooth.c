// Smooths a line of pixels twice, and
// returns its steepest edge. The arrays
// may share memories, of one port or two.
#include <stdint.h>

#define WIDTH 32

int16_t smooth(uint8_t line[WIDTH]) {
  uint8_t raw[WIDTH], once[WIDTH], twice[WIDTH];
copy:
  for (int x = 0; x < WIDTH; x++) raw[x] = line[x];
first:
  for (int x = 0; x < WIDTH; x++) {
#pragma pipeline II = 1
    once[x] = (raw[x] + raw[(x - 1) & (WIDTH - 1)]) >> 1;
  }
second:
  for (int x = 0; x < WIDTH; x++) twice[x] = (once[x] + once[(x + 1) & (WIDTH - 1)]) >> 1;

  int16_t steepest = 0;
edges:
  for (int x = 0; x < WIDTH; x++) {
    int16_t edge = raw[x] - twice[x];
    if (edge > steepest) steepest = edge;
  }
  return steepest;
}
