#include "plain.h"

void normaliseVectors(float *out, int64_t out_length, float *v, int64_t v_length) {
  for (int64_t i = 0; i < v_length; i += 3) {
    float scale = 1 / sqrtf(v[i] * v[i] + v[i + 1] * v[i + 1] + v[i + 2] * v[i + 2]);
    out[i] = v[i] * scale;
    out[i + 1] = v[i + 1] * scale;
    out[i + 2] = v[i + 2] * scale;
  }
}

void crossProducts(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i += 3) {
    out[i] = a[i + 1] * b[i + 2] - a[i + 2] * b[i + 1];
    out[i + 1] = a[i + 2] * b[i] - a[i] * b[i + 2];
    out[i + 2] = a[i] * b[i + 1] - a[i + 1] * b[i];
  }
}

void gridCells(int32_t *cells, int64_t cells_length, float *x, int64_t x_length, float *y, int64_t y_length,
               float scale) {
  for (int64_t i = 0; i < x_length; i++) {
    cells[i] = (int32_t)floorf(y[i] * scale) * 64 + (int32_t)floorf(x[i] * scale);
  }
}
