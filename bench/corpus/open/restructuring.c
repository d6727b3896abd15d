void downTheColumns(float *m, int64_t m_length, float *b, int64_t b_length, int64_t n) {
  for (int64_t column = 0; column < n; column++) {
    for (int64_t row = 1; row < n; row++) m[row * n + column] = m[(row - 1) * n + column] + b[row * n + column];
  }
}

void wavefront(float *m, int64_t m_length, float *b, int64_t b_length, int64_t n) {
  for (int64_t i = 1; i < n; i++) {
    for (int64_t j = 1; j < n; j++) m[i * n + j] = (m[i * n + j - 1] + m[(i - 1) * n + j]) * 0.5f + b[i * n + j];
  }
}

void overwrittenNext(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length,
                     float *d, int64_t d_length) {
  for (int64_t i = 0; i < a_length - 1; i++) {
    a[i] = b[i] + c[i] * d[i];
    d[i] = c[i] + b[i];
    a[i + 1] = d[i] + a[i + 1] * c[i];
  }
}

void reusedTemporary(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length,
                     float *d, int64_t d_length) {
  float t = 0;
  for (int64_t i = 0; i < a_length; i++) {
    t = c[i] + d[i];
    a[i] = t * t;
    t = c[i] - d[i];
    b[i] = t * a[i];
  }
}

void previousProduct(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  float previous = 0;
  for (int64_t i = 0; i < a_length; i++) {
    float product = a[i] * b[i];
    out[i] = product + previous;
    previous = product;
  }
}

void wrapAroundIndex(float *out, int64_t out_length, float *a, int64_t a_length) {
  int64_t before = a_length - 1;
  for (int64_t i = 0; i < a_length; i++) {
    out[i] = (a[i] + a[before]) * 0.5f;
    before = i;
  }
}

void unrolledByFive(float *a, int64_t a_length, float *b, int64_t b_length, float factor) {
  for (int64_t i = 0; i + 4 < a_length; i += 5) {
    a[i] += factor * b[i];
    a[i + 1] += factor * b[i + 1];
    a[i + 2] += factor * b[i + 2];
    a[i + 3] += factor * b[i + 3];
    a[i + 4] += factor * b[i + 4];
  }
}

int32_t unrolledDot(int32_t *a, int64_t a_length, int32_t *b, int64_t b_length) {
  int32_t total = 0;
  for (int64_t i = 0; i + 3 < a_length; i += 4) {
    total += a[i] * b[i] + a[i + 1] * b[i + 1] + a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3];
  }
  return total;
}

void secondOrderRecurrence(double *a, int64_t a_length, double *b, int64_t b_length, double *c, int64_t c_length) {
  for (int64_t i = 2; i < a_length; i++) a[i] = c[i] + a[i - 1] * b[i] * 0.5 + a[i - 2] * 0.25;
}
