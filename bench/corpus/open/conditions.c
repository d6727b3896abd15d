#include "plain.h"

void storeIfPositive(float *out, int64_t out_length, float *a, int64_t a_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] > 0) out[i] = a[i];
  }
}

void eitherArray(float *low, int64_t low_length, float *high, int64_t high_length, float *a, int64_t a_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] < 0) low[i] += a[i] * a[i];
    else high[i] += a[i];
  }
}

void nestedGuards(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] < 0.3f) {
      if (b[i] > a[i]) out[i] += a[i] * b[i];
    }
  }
}

void threeWaySign(float *out, int64_t out_length, float *a, int64_t a_length, int8_t *sign, int64_t sign_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (sign[i] < 0) out[i] += a[i];
    else if (sign[i] == 0) out[i] += a[i] * a[i];
    else out[i] -= a[i];
  }
}

void switchOnCode(float *out, int64_t out_length, float *a, int64_t a_length, uint8_t *choice, int64_t choice_length) {
  for (int64_t i = 0; i < a_length; i++) {
    switch (choice[i]) {
      case 0:
        out[i] = a[i] + 1;
        break;
      case 1:
        out[i] = a[i] * a[i];
        break;
      case 2:
        out[i] = -a[i];
        break;
      default:
        out[i] = a[i] * 3;
    }
  }
}

void loadIfFlagged(int32_t *out, int64_t out_length, int32_t *a, int64_t a_length,
                   uint8_t *flags, int64_t flags_length) {
  for (int64_t i = 0; i < out_length; i++) out[i] = flags[i] != 0 ? a[i] : -1;
}

void splitAtIndex(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length,
                  float *c, int64_t c_length, int64_t split) {
  for (int64_t i = 0; i < out_length; i++) {
    if (i < split) out[i] += a[i] * b[i];
    else out[i] += a[i] * c[i];
  }
}

void invariantChoice(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length,
                     int32_t mode) {
  for (int64_t i = 0; i < out_length; i++) {
    if (mode > 0) out[i] = a[i] + b[i];
    else out[i] = a[i] * b[i];
  }
}

void skipWithContinue(double *out, int64_t out_length, double *a, int64_t a_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] <= 0) continue;
    out[i] = sqrt(a[i]) + 1;
  }
}

void dependentArms(float *a, int64_t a_length, float *b, int64_t b_length, float *test, int64_t test_length) {
  for (int64_t i = 0; i < a_length - 1; i++) {
    if (test[i] >= 0) a[i] = b[i] + test[i];
    else b[i + 1] = a[i] * 0.5f + test[i];
  }
}

void updateUntilNegative(float *a, int64_t a_length, float *b, int64_t b_length, float *stop, int64_t stop_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (stop[i] < 0) break;
    a[i] += b[i] * stop[i];
  }
}

int64_t firstAbove(float *a, int64_t a_length, float limit) {
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] > limit) return i;
  }
  return -1;
}

int64_t packPositive(float *out, int64_t out_length, float *a, int64_t a_length) {
  int64_t count = 0;
  for (int64_t i = 0; i < a_length; i++) {
    float value = a[i];
    if (value > 0) out[count++] = value;
  }
  return count;
}
