#include <math.h>
#include <stdlib.h>

void saxpy(float *x, int64_t length, float *y, int64_t y_length, float factor) {
  for (int64_t i = 0; i < length; i++) y[i] += factor * x[i];
}

void rectify(float *input, int64_t length, float *output, int64_t room) {
  for (int64_t i = 0; i < length; i++) output[i] = input[i] > 0 ? input[i] : 0;
}

void brighten(uint8_t *input, int64_t length, uint8_t *output, int64_t room, uint8_t amount) {
  for (int64_t i = 0; i < length; i++) output[i] = input[i] + amount < 255 ? input[i] + amount : 255;
}

void blend(uint8_t *a, int64_t length, uint8_t *b, int64_t b_length, uint8_t *output, int64_t room, uint8_t weight) {
  for (int64_t i = 0; i < length; i++) output[i] = (a[i] * weight + b[i] * (255 - weight) + 128) >> 8;
}

void upperCase(uint8_t *input, int64_t length, uint8_t *output, int64_t room) {
  for (int64_t i = 0; i < length; i++) {
    uint8_t code = input[i];
    if (code >= 97 && code <= 122) output[i] = code - 32;
    else output[i] = code;
  }
}

void mixAudio(int16_t *a, int64_t length, int16_t *b, int64_t b_length, int16_t *output, int64_t room) {
  for (int64_t i = 0; i < length; i++) {
    int32_t sum = a[i] + b[i] < 32767 ? a[i] + b[i] : 32767;
    output[i] = sum > -32768 ? sum : -32768;
  }
}

void toUnit(uint8_t *input, int64_t length, float *output, int64_t room) {
  for (int64_t i = 0; i < length; i++) output[i] = (float)input[i] * 0.00390625f;
}

// A kernel's conversion saturates, and gives 0 for NaN.
void toSamples(float *input, int64_t length, int16_t *output, int64_t room) {
  for (int64_t i = 0; i < length; i++) {
    float sample = input[i] * 32767;
    sample = sample > 32767 ? 32767 : sample;
    sample = sample < -32768 ? -32768 : sample;
    output[i] = sample == sample ? (int16_t)sample : 0;
  }
}

void raiseTo(int32_t *values, int64_t length, int32_t *floors, int64_t floors_length) {
  for (int64_t i = 0; i < length; i++) {
    if (values[i] < floors[i]) values[i] = floors[i];
  }
}

int32_t absoluteDifferences(uint8_t *a, int64_t length, uint8_t *b, int64_t b_length) {
  int32_t total = 0;
  for (int64_t i = 0; i < length; i++) total += abs(a[i] - b[i]);
  return total;
}

int64_t countBetween(int32_t *values, int64_t length, int32_t low, int32_t high) {
  int64_t count = 0;
  for (int64_t i = 0; i < length; i++) {
    if (values[i] >= low && values[i] <= high) count++;
  }
  return count;
}

int32_t spread(int32_t *values, int64_t length) {
  int32_t least = values[0], greatest = values[0];
  for (int64_t i = 0; i < length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return greatest - least;
}

int32_t correlate(int16_t *a, int64_t length, int16_t *b, int64_t b_length) {
  int32_t total = 0;
  for (int64_t i = 0; i < length; i++) total += a[i] * b[i];
  return total;
}

void reverse(int32_t *input, int64_t length, int32_t *output, int64_t room) {
  for (int64_t i = 0; i < length; i++) output[i] = input[length - 1 - i];
}

void magnitudes(float *complex, int64_t complex_length, float *output, int64_t length) {
  for (int64_t i = 0; i < length; i++) {
    output[i] = sqrtf(complex[2 * i] * complex[2 * i] + complex[2 * i + 1] * complex[2 * i + 1]);
  }
}

int64_t indexOfLargest(float *values, int64_t length) {
  int64_t best = 0;
  for (int64_t i = 1; i < length; i++) {
    if (values[i] > values[best]) best = i;
  }
  return best;
}

int64_t keepAbove(int32_t *input, int64_t length, int32_t *output, int64_t room, int32_t limit) {
  int64_t count = 0;
  for (int64_t i = 0; i < length; i++) {
    if (input[i] > limit) output[count++] = input[i];
  }
  return count;
}
