// The parts that the float kernels of the library share.
#pragma once
#include <math.h>
#include <stdbool.h>

#include "vector.h"

typedef enum { VALUE, MAGNITUDE, SQUARE, PRODUCT, SQUARED_DIFFERENCE } Term;

INLINE Floats accumulate(Term term, Floats total, Floats a, Floats b) {
  switch (term) {
    case VALUE: return total + a;
    case MAGNITUDE: return (Floats)WIDE(max_epi32)((Bits)total, (Bits)((Integers)a & INT32_MAX));
    case SQUARE: return multiply_add(a, a, total);
    case PRODUCT: return multiply_add(a, b, total);
    default: return multiply_add(a - b, a - b, total);
  }
}

INLINE Floats merge(Term term, Floats a, Floats b) { return accumulate(term == MAGNITUDE ? term : VALUE, a, b, b); }

INLINE Floats reduce(Term term, const float *a, const float *b, int64_t length) {
  Floats t[8] = {0};
  int64_t i = 0;
  for (; i + 8 * LANES <= length; i += 8 * LANES) {
#pragma GCC unroll 8
    for (int k = 0; k < 8; k++) t[k] = accumulate(term, t[k], load(a + i + k * LANES), load(b + i + k * LANES));
  }
  for (; i + LANES <= length; i += LANES) t[0] = accumulate(term, t[0], load(a + i), load(b + i));
  int64_t rest = length - i;
  if (rest > 0) t[1] = accumulate(term, t[1], load_partial(a + i, rest), load_partial(b + i, rest));
  Floats low = merge(term, merge(term, t[0], t[1]), merge(term, t[2], t[3]));
  return merge(term, low, merge(term, merge(term, t[4], t[5]), merge(term, t[6], t[7])));
}

// Long sums go in runs, and totals that are not ordinary are computed again in double, as in kernels/sums.simd.ts.
#define APART static __attribute__((noinline, unused))
#define LEAST_ORDINARY 0x1p-100f
#define GREATEST_ORDINARY 0x1p100f

enum { MAX_TERMS = 768, RUN_OF_2 = MAX_TERMS * 2 * LANES, RUN_OF_8 = MAX_TERMS * 8 * LANES };

INLINE bool is_ordinary(float total) { return fabsf(total) >= LEAST_ORDINARY && fabsf(total) <= GREATEST_ORDINARY; }

// Scalar, unlike the kernel's, since no case that is timed reaches it.
APART double wide_total(Term term, const float *a, const float *b, int64_t length) {
  double total = 0;
  for (int64_t i = 0; i < length; i++) {
    double first = term == SQUARED_DIFFERENCE ? (double)a[i] - b[i] : a[i];
    total += term == VALUE ? first : first * (term == PRODUCT ? b[i] : first);
  }
  return total;
}

APART float trusted(Term term, const float *a, const float *b, int64_t length, float result) {
  return is_ordinary(result) || (result == 0 && length <= 1 << 24) ? result : wide_total(term, a, b, length);
}

APART float total_in_runs(Term term, const float *a, const float *b, int64_t length) {
  double result = 0;
  for (int64_t start = 0; start < length; start += RUN_OF_8) {
    const float *x = a + start, *y = b + start;
    int64_t count = min(RUN_OF_8, length - start);
    result += sum_lanes(term == VALUE     ? reduce(VALUE, x, x, count)
                        : term == SQUARE  ? reduce(SQUARE, x, x, count)
                        : term == PRODUCT ? reduce(PRODUCT, x, y, count)
                                          : reduce(SQUARED_DIFFERENCE, x, y, count));
  }
  return trusted(term, a, b, length, result);
}

INLINE float total_of(Term term, const float *a, const float *b, int64_t length) {
  if (length > RUN_OF_8) return total_in_runs(term, a, b, length);
  float result = sum_lanes(reduce(term, a, b, length));
  return is_ordinary(result) ? result : trusted(term, a, b, length, result);
}

INLINE float cosine_of(double product, double first_squares, double second_squares) {
  double lengths = sqrt(first_squares * second_squares);
  if (lengths == 0) return 0;
  float cosine = product / lengths;
  return cosine < -1 ? -1 : cosine > 1 ? 1 : cosine;
}

APART float wide_cosine(const float *a, const float *b, int64_t length) {
  return cosine_of(wide_total(PRODUCT, a, b, length), wide_total(SQUARE, a, a, length), wide_total(SQUARE, b, b, length));
}

typedef enum { ADD, MULTIPLY, ADD_SCALED } Operation;

INLINE Floats apply(Operation operation, Floats target, Floats source, Floats scalar) {
  return operation == ADD ? target + scalar : operation == MULTIPLY ? target * scalar : multiply_add(source, scalar, target);
}

INLINE void update_vector(Operation operation, float *target, const float *source, Floats scalar) {
  store(target, apply(operation, load(target), load(source), scalar));
}

INLINE void update(Operation operation, float *target, const float *source, int64_t length, float value) {
  Floats scalar = broadcast(value);
  int64_t i = 0;
  for (; i + 4 * LANES <= length; i += 4 * LANES) {
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) update_vector(operation, target + i + k * LANES, source + i + k * LANES, scalar);
  }
  for (; i + LANES <= length; i += LANES) update_vector(operation, target + i, source + i, scalar);
  int64_t rest = length - i;
  if (rest == 0) return;
  store_partial(target + i, rest, apply(operation, load_partial(target + i, rest), load_partial(source + i, rest), scalar));
}

INLINE Floats shrink(Floats values, Floats threshold) {
  Integers signs = (Integers)values & INT32_MIN;
  Floats moved = values - (Floats)((Integers)threshold | signs);
  return (Floats)((Integers)moved & ((Floats)((Integers)values ^ signs) > threshold));
}

INLINE const float *row_of(const float *matrix, int64_t length, int64_t row, int64_t columns) {
  return matrix + min(row * columns, length - columns);
}

INLINE void sum_four_runs(Term term, const float *rows[4], const float *vector, int64_t columns, float sums[4]) {
  Floats even[4] = {0}, odd[4] = {0};
  int64_t i = 0;
  for (; i + 2 * LANES <= columns; i += 2 * LANES) {
    Floats first = load(vector + i), second = load(vector + i + LANES);
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      even[k] = accumulate(term, even[k], load(rows[k] + i), first);
      odd[k] = accumulate(term, odd[k], load(rows[k] + i + LANES), second);
    }
  }
  for (; i < columns; i += LANES) {
    int64_t rest = min(columns - i, LANES);
    Floats last = load_partial(vector + i, rest);
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) even[k] = accumulate(term, even[k], load_partial(rows[k] + i, rest), last);
  }
#pragma GCC unroll 4
  for (int k = 0; k < 4; k++) sums[k] = sum_lanes(even[k] + odd[k]);
}

INLINE void sum_four_rows(Term term, const float *matrix, int64_t length, int64_t row, const float *vector,
                          int64_t columns, float sums[4]) {
  const float *rows[4];
#pragma GCC unroll 4
  for (int k = 0; k < 4; k++) rows[k] = row_of(matrix, length, row + k, columns);
  sum_four_runs(term, rows, vector, columns, sums);
}

APART void sum_four_long_rows(Term term, const float *matrix, int64_t length, int64_t row, const float *vector,
                              int64_t columns, float sums[4]) {
  double totals[4] = {0};
  for (int64_t start = 0; start < columns; start += RUN_OF_2) {
    const float *rows[4];
    for (int k = 0; k < 4; k++) rows[k] = row_of(matrix, length, row + k, columns) + start;
    int64_t count = min(RUN_OF_2, columns - start);
    if (term == PRODUCT) sum_four_runs(PRODUCT, rows, vector + start, count, sums);
    else if (term == SQUARE) sum_four_runs(SQUARE, rows, vector + start, count, sums);
    else sum_four_runs(SQUARED_DIFFERENCE, rows, vector + start, count, sums);
    for (int k = 0; k < 4; k++) totals[k] += sums[k];
  }
  for (int k = 0; k < 4; k++) sums[k] = totals[k];
}

INLINE void sum_four(Term term, bool is_long, const float *matrix, int64_t length, int64_t row, const float *vector,
                     int64_t columns, float sums[4]) {
  if (is_long) sum_four_long_rows(term, matrix, length, row, vector, columns, sums);
  else sum_four_rows(term, matrix, length, row, vector, columns, sums);
}
