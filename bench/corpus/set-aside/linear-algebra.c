#include "plain.h"

void bothSidedProducts(double *s, int64_t s_length, double *q, int64_t q_length, double *a, int64_t a_length,
                       double *p, int64_t p_length, double *r, int64_t r_length, int64_t n) {
  for (int64_t j = 0; j < n; j++) s[j] = 0;
  for (int64_t i = 0; i < n; i++) {
    q[i] = 0;
    for (int64_t j = 0; j < n; j++) {
      s[j] += r[i] * a[i * n + j];
      q[i] += a[i * n + j] * p[j];
    }
  }
}

void symmetricRankUpdate(double *c, int64_t c_length, double *a, int64_t a_length, int64_t n, double alpha) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t k = 0; k < n; k++) {
      for (int64_t j = 0; j <= i; j++) c[i * n + j] += alpha * a[i * n + k] * a[j * n + k];
    }
  }
}

void symmetricProduct(double *c, int64_t c_length, double *a, int64_t a_length, double *b, int64_t b_length,
                      int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) {
      double above = 0;
      for (int64_t k = 0; k < i; k++) {
        c[k * n + j] += b[i * n + j] * a[i * n + k];
        above += b[k * n + j] * a[i * n + k];
      }
      c[i * n + j] = b[i * n + j] * a[i * n + i] + above;
    }
  }
}

void contractTensor(double *out, int64_t out_length, double *tensor, int64_t tensor_length,
                    double *m, int64_t m_length, int64_t n) {
  double sums[32] = {0};
  for (int64_t r = 0; r < n; r++) {
    for (int64_t q = 0; q < n; q++) {
      for (int64_t p = 0; p < n; p++) {
        sums[p] = 0;
        for (int64_t s = 0; s < n; s++) sums[p] += tensor[(r * n + q) * n + s] * m[s * n + p];
      }
      for (int64_t p = 0; p < n; p++) out[(r * n + q) * n + p] = sums[p];
    }
  }
}

void forwardSubstitution(double *x, int64_t x_length, double *lower, int64_t lower_length, double *b, int64_t b_length,
                         int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    x[i] = b[i];
    for (int64_t j = 0; j < i; j++) x[i] -= lower[i * n + j] * x[j];
    x[i] /= lower[i * n + i];
  }
}

void eliminate(double *lu, int64_t lu_length, double *a, int64_t a_length, int64_t n) {
  for (int64_t i = 0; i < n * n; i++) lu[i] = a[i];
  for (int64_t k = 0; k < n; k++) {
    for (int64_t i = k + 1; i < n; i++) {
      lu[i * n + k] /= lu[k * n + k];
      for (int64_t j = k + 1; j < n; j++) lu[i * n + j] -= lu[i * n + k] * lu[k * n + j];
    }
  }
}

void standardise(float *out, int64_t out_length, float *data, int64_t data_length, float *means, int64_t means_length,
                 float *deviations, int64_t deviations_length, int64_t n) {
  for (int64_t j = 0; j < n; j++) {
    float total = 0;
    for (int64_t i = 0; i < n; i++) total += (data[i * n + j] - means[j]) * (data[i * n + j] - means[j]);
    deviations[j] = sqrtf(total / n);
  }
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) out[i * n + j] = (data[i * n + j] - means[j]) / deviations[j];
  }
}
