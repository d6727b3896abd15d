void shiftUpBackwards(float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = a_length - 2; i >= 0; i--) a[i + 1] = a[i] + b[i];
}

void mirrorTriangle(float *m, int64_t m_length, float *offsets, int64_t offsets_length, int64_t n) {
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < i; j++) m[i * n + j] = m[j * n + i] + offsets[i * n + j];
  }
}

void fromUpperLeft(float *m, int64_t m_length, float *b, int64_t b_length, int64_t n) {
  for (int64_t i = 1; i < n; i++) {
    for (int64_t j = 1; j < n; j++) m[i * n + j] = m[(i - 1) * n + j - 1] + b[i * n + j];
  }
}

void crossOver(float *a, int64_t a_length, float *b, int64_t b_length) {
  int64_t last = a_length - 1;
  for (int64_t i = 0; i <= last; i++) a[i] = a[last - i] * 0.5f + b[i];
}

void overlappingViews(float *target, int64_t target_length, float *source, int64_t source_length,
                      float *b, int64_t b_length) {
  for (int64_t i = 0; i < source_length; i++) target[i] = source[i] + b[i];
}
