#include "plain.h"

void copyElements(double *out, int64_t out_length, double *a, int64_t a_length) {
  for (int64_t i = 0; i < a_length; i++) out[i] = a[i];
}

void logistic(double *out, int64_t out_length, double *a, int64_t a_length) {
  for (int64_t i = 0; i < a_length; i++) out[i] = 1 / (1 + exp(-a[i]));
}

NEVER_FUSED void complexProducts(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i + 1 < a_length; i += 2) {
    float real = a[i] * b[i] - a[i + 1] * b[i + 1];
    float imaginary = a[i] * b[i + 1] + a[i + 1] * b[i];
    out[i] = real;
    out[i + 1] = imaginary;
  }
}
