#include "plain.h"

int64_t widenedSum(int32_t *a, int64_t a_length) {
  int64_t total = 0;
  for (int64_t i = 0; i < a_length; i++) {
    int32_t value = a[i];
    total += value;
  }
  return total;
}

float largestMagnitude(float *a, int64_t a_length) {
  float largest = 0;
  for (int64_t i = 0; i < a_length; i++) {
    float value = a[i];
    largest = max_f32(largest, fabsf(value));
  }
  return largest;
}

int64_t lastNegative(float *a, int64_t a_length) {
  int64_t last = -1;
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] < 0) last = i;
  }
  return last;
}

void runningMaximum(int32_t *out, int64_t out_length, int32_t *a, int64_t a_length) {
  int32_t best = a[0];
  for (int64_t i = 0; i < a_length; i++) {
    best = max_i32(best, a[i]);
    out[i] = best;
  }
}

int32_t sumWhileStoring(int32_t *sums, int64_t sums_length, int32_t *a, int64_t a_length,
                        int32_t *b, int64_t b_length) {
  int32_t total = 0;
  for (int64_t i = 0; i < a_length; i++) {
    sums[i] = a[i] + b[i];
    total += sums[i];
  }
  return total;
}

bool anyOutOfRange(int16_t *a, int64_t a_length, int32_t limit) {
  bool found = false;
  for (int64_t i = 0; i < a_length; i++) {
    int16_t value = a[i];
    if (value > limit || value < -limit) found = true;
  }
  return found;
}
