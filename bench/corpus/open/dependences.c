void oddFromEven(float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 1; i < a_length; i += 2) a[i] = a[i - 1] + b[i];
}

void addFirstElement(float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 1; i < a_length; i++) a[i] = a[0] + b[i];
}

void addMiddleElement(float *a, int64_t a_length, float *b, int64_t b_length) {
  int64_t middle = a_length >> 1;
  for (int64_t i = 0; i < a_length; i++) a[i] = a[middle] + b[i];
}

void spreadToEven(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < a_length; i++) out[2 * i] = a[i] * b[i] + a[i] * a[i];
}

void fourBehind(float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 4; i < a_length; i++) a[i] = a[i - 4] + b[i];
}

void readAhead(float *a, int64_t a_length, float *b, int64_t b_length, int64_t ahead) {
  for (int64_t i = 0; i < a_length - ahead; i++) a[i] = a[i + ahead] + b[i];
}

void upperFromLower(double *a, int64_t a_length, double *b, int64_t b_length) {
  int64_t half = a_length >> 1;
  for (int64_t i = 0; i < half; i++) a[i + half] = a[i] + b[i];
}
