#include "floats.h"

float sum(float *values, int64_t length) { return total_of(VALUE, values, values, length); }

float sumOfSquares(float *values, int64_t length) { return total_of(SQUARE, values, values, length); }

float maxAbs(float *values, int64_t length) {
  Integers magnitudes = (Integers)reduce(MAGNITUDE, values, values, length);
  union { int32_t bits; float value; } greatest = {magnitudes[0]};
  for (int lane = 1; lane < LANES; lane++) greatest.bits = magnitudes[lane] > greatest.bits ? magnitudes[lane] : greatest.bits;
  return greatest.value;
}

float dot(float *a, int64_t length, float *b, int64_t b_length) { return total_of(PRODUCT, a, b, length); }

float squaredDistance(float *a, int64_t length, float *b, int64_t b_length) {
  return total_of(SQUARED_DIFFERENCE, a, b, length);
}

typedef struct { Floats ab, aa, bb; } Products;

INLINE Products add_products(Products t, Floats a, Floats b) {
  return (Products){multiply_add(a, b, t.ab), multiply_add(a, a, t.aa), multiply_add(b, b, t.bb)};
}

typedef struct { float ab, aa, bb; } Sums;

INLINE Sums sum_products(const float *a, const float *b, int64_t length) {
  Products even = {0}, odd = {0};
  int64_t i = 0;
  for (; i + 2 * LANES <= length; i += 2 * LANES) {
    even = add_products(even, load(a + i), load(b + i));
    odd = add_products(odd, load(a + i + LANES), load(b + i + LANES));
  }
  for (; i < length; i += LANES) {
    int64_t rest = min(length - i, LANES);
    even = add_products(even, load_partial(a + i, rest), load_partial(b + i, rest));
  }
  return (Sums){sum_lanes(even.ab + odd.ab), sum_lanes(even.aa + odd.aa), sum_lanes(even.bb + odd.bb)};
}

APART float cosine_in_runs(const float *a, const float *b, int64_t length) {
  double ab = 0, aa = 0, bb = 0;
  for (int64_t start = 0; start < length; start += RUN_OF_2) {
    Sums run = sum_products(a + start, b + start, min(RUN_OF_2, length - start));
    ab += run.ab, aa += run.aa, bb += run.bb;
  }
  return is_ordinary(aa) && is_ordinary(bb) ? cosine_of(ab, aa, bb) : wide_cosine(a, b, length);
}

float cosine(float *a, int64_t length, float *b, int64_t b_length) {
  if (length > RUN_OF_2) return cosine_in_runs(a, b, length);
  Sums t = sum_products(a, b, length);
  return is_ordinary(t.aa) && is_ordinary(t.bb) ? cosine_of(t.ab, t.aa, t.bb) : wide_cosine(a, b, length);
}

void addScalar(float *values, int64_t length, float addend) { update(ADD, values, values, length, addend); }

void scale(float *values, int64_t length, float factor) { update(MULTIPLY, values, values, length, factor); }

void addScale(float *target, int64_t length, float *source, int64_t source_length, float factor) {
  update(ADD_SCALED, target, source, length, factor);
}

void sdcaL1Update(float *weights, int64_t length, float *totals, int64_t totals_length, float *source,
                  int64_t source_length, float factor, float threshold) {
  Floats factors = broadcast(factor), thresholds = broadcast(threshold);
  int64_t i = 0;
  for (; i + LANES <= length; i += LANES) {
    Floats updated = multiply_add(load(source + i), factors, load(totals + i));
    store(totals + i, updated);
    store(weights + i, shrink(updated, thresholds));
  }
  int64_t rest = length - i;
  if (rest == 0) return;
  Floats last = multiply_add(load_partial(source + i, rest), factors, load_partial(totals + i, rest));
  store_partial(totals + i, rest, last);
  store_partial(weights + i, rest, shrink(last, thresholds));
}
