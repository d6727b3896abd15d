#include "plain.h"

int32_t bestBlockMatch(uint8_t *block, int64_t block_length, uint8_t *frame, int64_t frame_length, int64_t n) {
  int32_t best = 2147483647;
  for (int64_t top = 0; top < 8; top++) {
    for (int64_t left = 0; left < 8; left++) {
      int32_t cost = 0;
      for (int64_t y = 0; y < 16; y++) {
        for (int64_t x = 0; x < 16; x++) cost += abs(block[y * n + x] - frame[(top + y) * n + left + x]);
      }
      if (cost < best) best = cost;
    }
  }
  return best;
}

void transformRowsOfFour(int16_t *out, int64_t out_length, int16_t *input, int64_t input_length) {
  for (int64_t i = 0; i < input_length; i += 4) {
    int32_t outer = input[i] + input[i + 3];
    int32_t inner = input[i + 1] + input[i + 2];
    int32_t outer_gap = input[i] - input[i + 3];
    int32_t inner_gap = input[i + 1] - input[i + 2];
    out[i] = outer + inner;
    out[i + 1] = 2 * outer_gap + inner_gap;
    out[i + 2] = outer - inner;
    out[i + 3] = outer_gap - 2 * inner_gap;
  }
}

static int32_t paeth(int32_t left, int32_t up, int32_t corner) {
  int32_t guess = left + up - corner;
  int32_t to_left = abs(guess - left);
  int32_t to_up = abs(guess - up);
  int32_t to_corner = abs(guess - corner);
  if (to_left <= to_up && to_left <= to_corner) return left;
  return to_up <= to_corner ? up : corner;
}

void undoPaeth(uint8_t *row, int64_t row_length, uint8_t *filtered, int64_t filtered_length,
               uint8_t *above, int64_t above_length) {
  for (int64_t i = 0; i < 4; i++) row[i] = filtered[i] + above[i];
  for (int64_t i = 4; i < row_length; i++) row[i] = filtered[i] + paeth(row[i - 4], above[i], above[i - 4]);
}

void zigzagDeltas(uint32_t *out, int64_t out_length, int32_t *values, int64_t values_length) {
  int32_t previous = 0;
  for (int64_t i = 0; i < values_length; i++) {
    int32_t delta = values[i] - previous;
    out[i] = (delta * 2) ^ (delta >> 31);
    previous = values[i];
  }
}

int64_t writeVarints(uint8_t *out, int64_t out_length, uint32_t *values, int64_t values_length) {
  int64_t at = 0;
  for (int64_t i = 0; i < values_length; i++) {
    uint32_t rest = values[i];
    while (rest >= 128) {
      out[at++] = rest | 128;
      rest >>= 7;
    }
    out[at++] = rest;
  }
  return at;
}

void unpackTwelveBits(uint16_t *out, int64_t out_length, uint8_t *packed, int64_t packed_length) {
  for (int64_t i = 0, j = 0; i + 2 < packed_length; i += 3, j += 2) {
    out[j] = packed[i] | ((packed[i + 1] & 15) << 8);
    out[j + 1] = (packed[i + 1] >> 4) | (packed[i + 2] << 4);
  }
}

void readBigEndian(uint32_t *out, int64_t out_length, uint8_t *bytes, int64_t bytes_length) {
  for (int64_t i = 0; i < out_length; i++) {
    out[i] = ((uint32_t)bytes[4 * i] << 24) | ((uint32_t)bytes[4 * i + 1] << 16) | ((uint32_t)bytes[4 * i + 2] << 8) |
        bytes[4 * i + 3];
  }
}

void compand(uint8_t *out, int64_t out_length, int16_t *samples, int64_t samples_length) {
  for (int64_t i = 0; i < samples_length; i++) {
    int32_t sign = samples[i] < 0 ? 128 : 0;
    int32_t size = min_i32(abs(samples[i]), 32635) + 132;
    int32_t exponent = 24 - __builtin_clz(size);
    out[i] = ~(sign | (exponent << 4) | ((size >> (exponent + 3)) & 15));
  }
}

int64_t copyMatches(uint8_t *out, int64_t out_length, uint8_t *sizes, int64_t sizes_length,
                    uint8_t *distances, int64_t distances_length) {
  int64_t at = 64;
  for (int64_t i = 0; i < sizes_length; i++) {
    int64_t from = at - distances[i];
    uint8_t size = sizes[i];
    for (int64_t k = 0; k < size; k++) out[at + k] = out[from + k];
    at += size;
  }
  return at;
}

void adaptiveDeltas(int16_t *out, int64_t out_length, uint8_t *codes, int64_t codes_length) {
  int32_t sample = 0;
  int32_t step = 16;
  for (int64_t i = 0; i < codes_length; i++) {
    int32_t size = codes[i] & 7;
    int32_t change = ((2 * size + 1) * step) >> 3;
    if ((codes[i] & 8) != 0) sample -= change;
    else sample += change;
    sample = max_i32(-32768, min_i32(32767, sample));
    step = size >= 4 ? min_i32(step + (step >> 2), 8000) : max_i32(step - (step >> 2), 8);
    out[i] = sample;
  }
}
