#include "floats.h"

enum { RUN_LENGTH = 4 * MAX_TERMS };

INLINE float dot_run(float *dense, float *values, int32_t *indices, int64_t count) {
  float t0 = 0, t1 = 0, t2 = 0, t3 = 0;
  int64_t i = 0;
  for (; i + 4 <= count; i += 4) {
    t0 += dense[indices[i]] * values[i];
    t1 += dense[indices[i + 1]] * values[i + 1];
    t2 += dense[indices[i + 2]] * values[i + 2];
    t3 += dense[indices[i + 3]] * values[i + 3];
  }
  for (; i < count; i++) t0 += dense[indices[i]] * values[i];
  return t0 + t1 + (t2 + t3);
}

APART float wide_dot(float *dense, float *values, int32_t *indices, int64_t count) {
  double total = 0;
  for (int64_t i = 0; i < count; i++) total += (double)dense[indices[i]] * values[i];
  return total;
}

APART float dot_in_runs(float *dense, float *values, int32_t *indices, int64_t count) {
  double total = 0;
  for (int64_t start = 0; start < count; start += RUN_LENGTH) {
    total += dot_run(dense, values + start, indices + start, min(RUN_LENGTH, count - start));
  }
  return isfinite(total) ? total : wide_dot(dense, values, indices, count);
}

float dotSparse(float *dense, int64_t dense_length, float *values, int64_t length, int32_t *indices, int64_t count) {
  if (count > RUN_LENGTH) return dot_in_runs(dense, values, indices, count);
  float result = dot_run(dense, values, indices, count);
  return isfinite(result) ? result : wide_dot(dense, values, indices, count);
}

void addScaleSparse(float *target, int64_t target_length, float *values, int64_t length, int32_t *indices,
                    int64_t count, float factor) {
  for (int64_t i = 0; i < count; i++) target[indices[i]] += values[i] * factor;
}

void sdcaL1UpdateSparse(float *weights, int64_t weights_length, float *totals, int64_t totals_length, float *values,
                        int64_t length, int32_t *indices, int64_t count, float factor, float threshold) {
  for (int64_t i = 0; i < count; i++) {
    int32_t index = indices[i];
    float updated = totals[index] + values[i] * factor;
    totals[index] = updated;
    float shrunk = updated - copysignf(threshold, updated);
    weights[index] = fabsf(updated) > threshold ? shrunk : 0;
  }
}
