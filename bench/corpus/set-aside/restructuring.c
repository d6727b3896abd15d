void readBeforeWritten(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length,
                       float *d, int64_t d_length) {
  for (int64_t i = 1; i < a_length - 1; i++) {
    a[i] = b[i - 1] + c[i] * d[i];
    b[i] = b[i + 1] - c[i] * d[i];
  }
}

void useOldNeighbour(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length,
                     float *d, int64_t d_length) {
  for (int64_t i = 0; i < a_length - 1; i++) {
    a[i] = c[i] * d[i];
    b[i] += a[i + 1] * d[i];
  }
}

void partlyRecurrent(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length,
                     float *d, int64_t d_length) {
  for (int64_t i = 1; i < a_length; i++) {
    a[i] += c[i] * d[i];
    b[i] = b[i - 1] + a[i] + d[i];
  }
}

void imperfectColumns(float *m, int64_t m_length, float *b, int64_t b_length, float *weights, int64_t weights_length,
                      float *c, int64_t c_length, int64_t n) {
  for (int64_t column = 0; column < n; column++) {
    weights[column] = c[column] * 3;
    for (int64_t row = 0; row < n; row++) m[row * n + column] += b[row * n + column] * weights[column];
  }
}

void twoPrevious(float *out, int64_t out_length, float *a, int64_t a_length) {
  float one = a[a_length - 1];
  float two = a[a_length - 2];
  for (int64_t i = 0; i < a_length; i++) {
    out[i] = (a[i] + one + two) * 0.333f;
    two = one;
    one = a[i];
  }
}

void firstOrderRecurrence(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length) {
  for (int64_t i = 1; i < a_length; i++) a[i] = c[i] + a[i - 1] * b[i];
}

void coupledRecurrence(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length,
                       float *d, int64_t d_length) {
  for (int64_t i = 1; i < a_length; i++) {
    a[i] = b[i - 1] + c[i] * d[i];
    b[i] = a[i] + c[i];
  }
}
