void twoStepsEach(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  int64_t j = -1;
  for (int64_t i = 0; i < a_length; i++) {
    j++;
    out[j] = a[i] + b[i];
    j++;
    out[j] = a[i] * b[i];
  }
}

void stepInBothArms(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  int64_t j = 0;
  for (int64_t i = 0; i < a_length; i++) {
    if (a[i] > 0) {
      out[j] = a[i] + b[i];
      j++;
    } else {
      out[j] = a[i] - b[i] * b[i];
      j++;
    }
  }
}

int64_t sometimesTwoSteps(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  int64_t j = 0;
  for (int64_t i = 0; i < a_length; i++) {
    out[j++] = a[i] * 2;
    if (b[i] > 0) out[j++] = a[i] + b[i];
  }
  return j;
}

void countDownOther(float *a, int64_t a_length, float *b, int64_t b_length, int64_t step) {
  int64_t k = b_length;
  for (int64_t i = 0; i < a_length; i += step) {
    k--;
    a[i] += b[k];
  }
}

void stridedAxpy(double *x, int64_t x_length, double *y, int64_t y_length, int64_t count,
                 int64_t x_stride, int64_t y_stride, double factor) {
  int64_t p = 0;
  int64_t q = 0;
  for (int64_t i = 0; i < count; i++) {
    y[q] += factor * x[p];
    p += x_stride;
    q += y_stride;
  }
}

void floatCounter(float *out, int64_t out_length, float *a, int64_t a_length) {
  float weight = 0;
  for (int64_t i = 0; i < a_length; i++) {
    weight += 2;
    out[i] = weight * a[i];
  }
}

void packedTriangle(float *packed, int64_t packed_length, float *m, int64_t m_length, int64_t n) {
  int64_t k = 0;
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = i; j < n; j++) packed[k++] += m[i * n + j];
  }
}

static float product_plus(float x, float y, float z) {
  return x * y + z;
}

void throughCall(float *a, int64_t a_length, float *b, int64_t b_length, float *c, int64_t c_length) {
  for (int64_t i = 0; i < a_length; i++) a[i] = product_plus(b[i], c[i], a[i]);
}

static void accumulate_at(float *a, float *b, int64_t at) {
  a[at] += b[at] * b[at];
}

void storeInCall(float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i++) accumulate_at(a, b, i);
}
