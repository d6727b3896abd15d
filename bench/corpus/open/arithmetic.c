#include "plain.h"

void longPolynomial(float *out, int64_t out_length, float *a, int64_t a_length) {
  for (int64_t i = 0; i < a_length; i++) {
    float x = a[i];
    out[i] = 1 + x * (0.99f + x * (0.51f + x * (0.166f + x * (0.041f + x * (0.008f + x * 0.0013f)))));
  }
}

void splitSeconds(int32_t *hours, int64_t hours_length, int32_t *minutes, int64_t minutes_length,
                  int32_t *seconds, int64_t seconds_length) {
  for (int64_t i = 0; i < seconds_length; i++) {
    hours[i] = seconds[i] / 3600;
    minutes[i] = (seconds[i] % 3600) / 60;
  }
}

void sinePlusCosine(double *out, int64_t out_length, double *a, int64_t a_length, double *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i++) out[i] = sin(a[i]) + cos(b[i]);
}
