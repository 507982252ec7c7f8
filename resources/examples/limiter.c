// A pipeline that branches: a gain with a knee on each side, and a clamp.
#include <stdint.h>

int16_t limiter(int16_t sample, int16_t knee, int16_t gain, int16_t ceiling, _Bool bypass) {
#pragma pipeline II = 3
  int16_t level;
  if (bypass)
    level = sample;
  else if (sample > knee)
    level = knee + (int16_t)((sample - knee) * gain >> 8);
  else if (sample < -knee)
    level = (int16_t)((sample + knee) * gain >> 8) - knee;
  else
    level = sample + (int16_t)(sample * gain >> 10);
  if (level > ceiling) return ceiling;
  if (level < -ceiling) return -ceiling;
  return level;
}
