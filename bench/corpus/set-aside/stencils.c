void smoothInPlace(double *a, int64_t a_length, int64_t n) {
  for (int64_t i = 1; i < n - 1; i++) {
    for (int64_t j = 1; j < n - 1; j++) {
      int64_t at = i * n + j;
      a[at] = (a[at - n - 1] + a[at - n] + a[at - n + 1] + a[at - 1] + a[at] + a[at + 1] + a[at + n - 1] + a[at + n] +
          a[at + n + 1]) / 9;
    }
  }
}

void diffuseVolume(float *out, int64_t out_length, float *a, int64_t a_length, int64_t n) {
  for (int64_t i = 1; i < n - 1; i++) {
    for (int64_t j = 1; j < n - 1; j++) {
      for (int64_t k = 1; k < n - 1; k++) {
        int64_t at = (i * n + j) * n + k;
        out[at] = a[at] + 0.125f * (a[at - n * n] + a[at + n * n] + a[at - n] + a[at + n] + a[at - 1] + a[at + 1] -
            6 * a[at]);
      }
    }
  }
}

void stepFields(float *ex, int64_t ex_length, float *ey, int64_t ey_length, float *hz, int64_t hz_length, int64_t n) {
  for (int64_t i = 1; i < n; i++) {
    for (int64_t j = 0; j < n; j++) ey[i * n + j] -= 0.5f * (hz[i * n + j] - hz[(i - 1) * n + j]);
  }
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 1; j < n; j++) ex[i * n + j] -= 0.5f * (hz[i * n + j] - hz[i * n + j - 1]);
  }
  for (int64_t i = 0; i < n - 1; i++) {
    for (int64_t j = 0; j < n - 1; j++) {
      hz[i * n + j] -= 0.7f * (ex[i * n + j + 1] - ex[i * n + j] + ey[(i + 1) * n + j] - ey[i * n + j]);
    }
  }
}
