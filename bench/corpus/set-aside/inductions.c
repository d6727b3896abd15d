void flatCounter(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length, int64_t n) {
  int64_t k = 0;
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) {
      out[k] = a[i * n + j] + b[i * n + j] * a[i * n + j];
      k++;
    }
  }
}

void unitRuntimeStride(float *a, int64_t a_length, float *b, int64_t b_length, int64_t stride) {
  int64_t count = a_length / stride;
  for (int64_t i = 0; i < count; i++) a[i * stride] += b[i];
}

void timesIndex(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i++) out[i] = a[i] + b[i] * (float)(i + 1);
}

void addToDiagonal(float *m, int64_t m_length, float *a, int64_t a_length, float *b, int64_t b_length, int64_t n) {
  for (int64_t i = 0; i < n; i++) m[i * n + i] += a[i] * b[i];
}
