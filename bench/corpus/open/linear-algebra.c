#include "plain.h"

void scaledProduct(double *c, int64_t c_length, double *a, int64_t a_length, double *b, int64_t b_length,
                   int64_t n, double alpha, double beta) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) c[i * n + j] *= beta;
    for (int64_t k = 0; k < n; k++) {
      for (int64_t j = 0; j < n; j++) c[i * n + j] += alpha * a[i * n + k] * b[k * n + j];
    }
  }
}

void chainedProducts(double *out, int64_t out_length, double *between, int64_t between_length,
                     double *a, int64_t a_length, double *b, int64_t b_length, double *c, int64_t c_length, int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) {
      between[i * n + j] = 0;
      for (int64_t k = 0; k < n; k++) between[i * n + j] += a[i * n + k] * b[k * n + j];
    }
  }
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) {
      out[i * n + j] = 0;
      for (int64_t k = 0; k < n; k++) out[i * n + j] += between[i * n + k] * c[k * n + j];
    }
  }
}

void normalEquations(double *y, int64_t y_length, double *a, int64_t a_length, double *x, int64_t x_length,
                     double *t, int64_t t_length, int64_t n) {
  for (int64_t j = 0; j < n; j++) y[j] = 0;
  for (int64_t i = 0; i < n; i++) {
    t[i] = 0;
    for (int64_t j = 0; j < n; j++) t[i] += a[i * n + j] * x[j];
    for (int64_t j = 0; j < n; j++) y[j] += a[i * n + j] * t[i];
  }
}

void transposedTimesVector(double *x, int64_t x_length, double *a, int64_t a_length, double *y, int64_t y_length,
                           int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) x[i] += a[j * n + i] * y[j];
  }
}

void rankTwoUpdate(double *a, int64_t a_length, double *u, int64_t u_length, double *v, int64_t v_length,
                   double *p, int64_t p_length, double *q, int64_t q_length, int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) a[i * n + j] += u[i] * v[j] + p[i] * q[j];
  }
}

void twoMatrixSum(double *y, int64_t y_length, double *t, int64_t t_length, double *a, int64_t a_length,
                  double *b, int64_t b_length, double *x, int64_t x_length, int64_t n, double alpha) {
  for (int64_t i = 0; i < n; i++) {
    t[i] = 0;
    y[i] = 0;
    for (int64_t j = 0; j < n; j++) {
      t[i] += a[i * n + j] * x[j];
      y[i] += b[i * n + j] * x[j];
    }
    y[i] += alpha * t[i];
  }
}

void triangularProduct(double *out, int64_t out_length, double *a, int64_t a_length, double *b, int64_t b_length,
                       int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) {
      out[i * n + j] = b[i * n + j];
      for (int64_t k = i + 1; k < n; k++) out[i * n + j] += a[k * n + i] * b[k * n + j];
    }
  }
}

void choleskyFactor(double *l, int64_t l_length, double *a, int64_t a_length, int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j <= i; j++) {
      double rest = a[i * n + j];
      for (int64_t k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      l[i * n + j] = i == j ? sqrt(rest) : rest / l[j * n + j];
    }
  }
}

void orthogonalise(double *q, int64_t q_length, double *r, int64_t r_length, double *a, int64_t a_length, int64_t n) {
  for (int64_t i = 0; i < n * n; i++) q[i] = a[i];
  for (int64_t k = 0; k < n; k++) {
    double norm = 0;
    for (int64_t i = 0; i < n; i++) norm += q[i * n + k] * q[i * n + k];
    r[k * n + k] = sqrt(norm);
    for (int64_t i = 0; i < n; i++) q[i * n + k] /= r[k * n + k];
    for (int64_t j = k + 1; j < n; j++) {
      r[k * n + j] = 0;
      for (int64_t i = 0; i < n; i++) r[k * n + j] += q[i * n + k] * q[i * n + j];
      for (int64_t i = 0; i < n; i++) q[i * n + j] -= q[i * n + k] * r[k * n + j];
    }
  }
}

void solveToeplitz(double *y, int64_t y_length, double *z, int64_t z_length, double *r, int64_t r_length) {
  double alpha = -r[0];
  double beta = 1;
  y[0] = alpha;
  for (int64_t k = 1; k < r_length; k++) {
    beta *= 1 - alpha * alpha;
    double total = 0;
    for (int64_t i = 0; i < k; i++) total += r[k - i - 1] * y[i];
    alpha = -(r[k] + total) / beta;
    for (int64_t i = 0; i < k; i++) z[i] = y[i] + alpha * y[k - i - 1];
    for (int64_t i = 0; i < k; i++) y[i] = z[i];
    y[k] = alpha;
  }
}

void covariances(double *out, int64_t out_length, double *means, int64_t means_length,
                 double *data, int64_t data_length, int64_t n) {
  for (int64_t j = 0; j < n; j++) {
    means[j] = 0;
    for (int64_t i = 0; i < n; i++) means[j] += data[i * n + j];
    means[j] /= n;
  }
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = i; j < n; j++) {
      double total = 0;
      for (int64_t k = 0; k < n; k++) total += (data[k * n + i] - means[i]) * (data[k * n + j] - means[j]);
      out[i * n + j] = total / (n - 1);
      out[j * n + i] = out[i * n + j];
    }
  }
}
