#include "plain.h"

void downmix(int16_t *mono, int64_t mono_length, int16_t *stereo, int64_t stereo_length) {
  for (int64_t i = 0; i < mono_length; i++) mono[i] = (stereo[2 * i] + stereo[2 * i + 1]) >> 1;
}

void followEnvelope(float *out, int64_t out_length, float *input, int64_t input_length, float attack, float release) {
  float level = 0;
  for (int64_t i = 0; i < input_length; i++) {
    float size = fabsf(input[i]);
    level += (size > level ? attack : release) * (size - level);
    out[i] = level;
  }
}

void feedbackEcho(float *out, int64_t out_length, float *input, int64_t input_length, int64_t delay, float gain) {
  for (int64_t i = 0; i < delay; i++) out[i] = input[i];
  for (int64_t i = delay; i < input_length; i++) out[i] = input[i] + gain * out[i - delay];
}

void readPcm24(int32_t *out, int64_t out_length, uint8_t *bytes, int64_t bytes_length) {
  for (int64_t i = 0; i < out_length; i++) {
    out[i] = (bytes[3 * i] | (bytes[3 * i + 1] << 8) | (bytes[3 * i + 2] << 16)) - ((bytes[3 * i + 2] & 128) << 17);
  }
}

void toDecibels(float *out, int64_t out_length, float *power, int64_t power_length) {
  for (int64_t i = 0; i < power_length; i++) out[i] = 4.342944819032518 * log(power[i]);
}

void wavetable(float *out, int64_t out_length, float *table, int64_t table_length, uint32_t step) {
  uint32_t phase = 0;
  for (int64_t i = 0; i < out_length; i++) {
    uint32_t at = phase >> 22;
    float fraction = (float)(phase & 0x3fffff) / 4194304;
    out[i] = table[at] + fraction * (table[at + 1] - table[at]);
    phase += step;
  }
}
