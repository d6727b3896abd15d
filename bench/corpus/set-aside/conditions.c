void accumulateIfGreater(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] > b[i]) out[i] += a[i] * b[i];
  }
}

void guardedColumns(float *m, int64_t m_length, float *b, int64_t b_length, int64_t n) {
  for (int64_t column = 0; column < n; column++) {
    if (b[column] > 0) {
      for (int64_t row = 1; row < n; row++) m[row * n + column] = m[(row - 1) * n + column] + b[row * n + column];
    }
  }
}

int64_t findKey(int32_t *a, int64_t a_length, int32_t key) {
  int64_t i = 0;
  while (i < a_length && a[i] != key) i++;
  return i;
}

void unpackWherePositive(float *out, int64_t out_length, float *packed, int64_t packed_length,
                         float *test, int64_t test_length) {
  int64_t next = 0;
  for (int64_t i = 0; i < out_length; i++) {
    if (test[i] > 0) out[i] = packed[next++];
  }
}
