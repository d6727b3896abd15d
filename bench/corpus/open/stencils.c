#include "plain.h"

void smoothLine(double *a, int64_t a_length, double *b, int64_t b_length, int64_t steps) {
  for (int64_t t = 0; t < steps; t++) {
    for (int64_t i = 1; i < a_length - 1; i++) b[i] = (a[i - 1] + a[i] + a[i + 1]) * 0.33333;
    for (int64_t i = 1; i < a_length - 1; i++) a[i] = (b[i - 1] + b[i] + b[i + 1]) * 0.33333;
  }
}

void implicitSweeps(double *out, int64_t out_length, double *u, int64_t u_length, double *p, int64_t p_length,
                    double *q, int64_t q_length, int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    p[i * n] = 0;
    q[i * n] = 1;
    for (int64_t j = 1; j < n; j++) {
      double pivot = 3 - p[i * n + j - 1];
      p[i * n + j] = 1 / pivot;
      q[i * n + j] = (u[j * n + i] + q[i * n + j - 1]) / pivot;
    }
    out[(n - 1) * n + i] = 1;
    for (int64_t j = n - 2; j >= 0; j--) out[j * n + i] = p[i * n + j] * out[(j + 1) * n + i] + q[i * n + j];
  }
}

void recursiveBlur(float *out, int64_t out_length, float *image, int64_t image_length, int64_t n, float decay) {
  for (int64_t i = 0; i < n; i++) {
    float state = 0;
    for (int64_t j = 0; j < n; j++) {
      state = image[i * n + j] + decay * state;
      out[i * n + j] = state;
    }
    state = 0;
    for (int64_t j = n - 1; j >= 0; j--) {
      state = image[i * n + j] + decay * state;
      out[i * n + j] += state;
    }
  }
}

int32_t foldSequence(int32_t *table, int64_t table_length, uint8_t *bases, int64_t bases_length, int64_t n) {
  for (int64_t i = 0; i < n * n; i++) table[i] = 0;
  for (int64_t i = n - 2; i >= 0; i--) {
    for (int64_t j = i + 1; j < n; j++) {
      int32_t pairs = bases[i] + bases[j] == 3 ? 1 : 0;
      table[i * n + j] = table[(i + 1) * n + j - 1] + pairs;
      for (int64_t k = i; k < j; k++) {
        table[i * n + j] = max_i32(table[i * n + j], table[i * n + k] + table[(k + 1) * n + j]);
      }
    }
  }
  return table[n - 1];
}

void widestRoutes(int32_t *best, int64_t best_length, int32_t *capacity, int64_t capacity_length, int64_t n) {
  for (int64_t i = 0; i < n * n; i++) best[i] = capacity[i];
  for (int64_t k = 0; k < n; k++) {
    for (int64_t i = 0; i < n; i++) {
      for (int64_t j = 0; j < n; j++) {
        best[i * n + j] = max_i32(best[i * n + j], min_i32(best[i * n + k], best[k * n + j]));
      }
    }
  }
}
