void gatherAndAdd(float *out, int64_t out_length, float *a, int64_t a_length, int32_t *order, int64_t order_length,
                  float factor) {
  for (int64_t i = 0; i < out_length; i++) out[i] += a[order[i]] * factor;
}

void scatterProducts(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length,
                     int32_t *order, int64_t order_length) {
  for (int64_t i = 0; i < a_length; i++) out[order[i]] = a[i] * b[i];
}

void gatherAndScatter(float *out, int64_t out_length, float *a, int64_t a_length, int32_t *from, int64_t from_length,
                      int32_t *to, int64_t to_length) {
  for (int64_t i = 0; i < from_length; i++) out[to[i]] = a[from[i]] + 1;
}

double indexedDot(double *a, int64_t a_length, double *b, int64_t b_length, int32_t *order, int64_t order_length) {
  double total = 0;
  for (int64_t i = 0; i < a_length; i++) total += a[i] * b[order[i]];
  return total;
}

void halfSpeedRead(float *out, int64_t out_length, float *a, int64_t a_length, float *b, int64_t b_length) {
  for (int64_t i = 0; i < out_length; i++) out[i] = a[i] + b[i / 2];
}

void sumByGroup(double *totals, int64_t totals_length, double *values, int64_t values_length,
                uint8_t *group, int64_t group_length) {
  for (int64_t i = 0; i < values_length; i++) totals[group[i]] += values[i];
}
