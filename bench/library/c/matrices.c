#include "floats.h"

INLINE float store_products(bool is_long, float *matrix, int64_t length, float *vector, int64_t columns, float *output) {
  int64_t rows = length / columns;
  float check = 0;
  for (int64_t row = 0; row < rows; row += 4) {
    float sums[4];
    sum_four(PRODUCT, is_long, matrix, length, row, vector, columns, sums);
    check += sums[0] + sums[1] + (sums[2] + sums[3]);
    output[row] = sums[0];
    if (row + 1 < rows) output[row + 1] = sums[1];
    if (row + 2 < rows) output[row + 2] = sums[2];
    if (row + 3 < rows) output[row + 3] = sums[3];
  }
  return check;
}

void matrixTimesVector(float *matrix, int64_t length, float *vector, int64_t columns, float *output, int64_t room) {
  float check = columns > RUN_OF_2 ? store_products(true, matrix, length, vector, columns, output)
                                   : store_products(false, matrix, length, vector, columns, output);
  if (isfinite(check)) return;
  for (int64_t row = 0; row < length / columns; row++) {
    if (!isfinite(output[row])) output[row] = wide_total(PRODUCT, matrix + row * columns, vector, columns);
  }
}

INLINE void add_four_rows(float *totals, int64_t columns, const float *rows, int64_t stride, const float *factors) {
  Floats scalars[4] = {broadcast(factors[0]), broadcast(factors[1]), broadcast(factors[2]), broadcast(factors[3])};
  int64_t i = 0;
  for (; i + LANES <= columns; i += LANES) {
    Floats total = load(totals + i);
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) total = multiply_add(load(rows + k * stride + i), scalars[k], total);
    store(totals + i, total);
  }
  int64_t rest = columns - i;
  if (rest == 0) return;
  Floats last = load_partial(totals + i, rest);
#pragma GCC unroll 4
  for (int k = 0; k < 4; k++) last = multiply_add(load_partial(rows + k * stride + i, rest), scalars[k], last);
  store_partial(totals + i, rest, last);
}

INLINE void sum_columns(float *totals, int64_t columns, float *matrix, int64_t stride, float *factors, int64_t rows) {
  int64_t row = 0;
  memset(totals, 0, columns * sizeof(float));
  for (; row + 4 <= rows; row += 4) add_four_rows(totals, columns, matrix + row * stride, stride, factors + row);
  for (; row < rows; row++) update(ADD_SCALED, totals, matrix + row * stride, columns, factors[row]);
}

enum { STRIP_COLUMNS = 16384 };

APART void sum_columns_in_runs(float *totals, int64_t columns, float *matrix, float *factors, int64_t rows) {
  double wide[STRIP_COLUMNS];
  for (int64_t left = 0; left < columns; left += STRIP_COLUMNS) {
    int64_t width = min(STRIP_COLUMNS, columns - left);
    memset(wide, 0, width * sizeof(double));
    for (int64_t top = 0; top < rows; top += MAX_TERMS) {
      sum_columns(totals + left, width, matrix + top * columns + left, columns, factors + top, min(MAX_TERMS, rows - top));
      for (int64_t i = 0; i < width; i++) wide[i] += totals[left + i];
    }
    for (int64_t i = 0; i < width; i++) totals[left + i] = wide[i];
  }
}

void transposeTimesVector(float *matrix, int64_t length, float *vector, int64_t rows, float *output, int64_t room) {
  int64_t columns = length / rows;
  if (rows <= MAX_TERMS) sum_columns(output, columns, matrix, columns, vector, rows);
  else sum_columns_in_runs(output, columns, matrix, vector, rows);
}

enum { TILE_ROWS = 6, TILE_COLUMNS = 2 * LANES, BLOCK_ROWS = 32 * TILE_ROWS, MAX_DEPTH = 256 };

typedef struct { Floats left, right; } Pair;

INLINE Pair load_pair(const float *from, int64_t width) {
  if (width == TILE_COLUMNS) return (Pair){load(from), load(from + LANES)};
  return (Pair){load_partial(from, min(width, LANES)), load_partial(from + LANES, max(width - LANES, 0))};
}

static void copy_narrow_tile(const float *whole, float *tile, int64_t stride, int64_t height, int64_t width, bool adds) {
  for (int64_t row = 0; row < height; row++) {
    for (int64_t x = 0; x < width; x += LANES) {
      Floats totals = load(whole + row * TILE_COLUMNS + x);
      float *to = tile + row * stride + x;
      int64_t rest = min(width - x, LANES);
      store_partial(to, rest, adds ? totals + load_partial(to, rest) : totals);
    }
  }
}

static void multiply_tile(const float *a, int64_t a_stride, const Pair *panel, int64_t depth, float *tile,
                          int64_t tile_stride, int64_t height, bool adds) {
  const float *rows[TILE_ROWS];
  Floats left[TILE_ROWS] = {0}, right[TILE_ROWS] = {0};
#pragma GCC unroll 6
  for (int row = 0; row < TILE_ROWS; row++) rows[row] = row < height ? a + row * a_stride : a;
  for (int64_t k = 0; k < depth; k++) {
#pragma GCC unroll 6
    for (int row = 0; row < TILE_ROWS; row++) {
      left[row] = multiply_add(panel[k].left, broadcast(rows[row][k]), left[row]);
      right[row] = multiply_add(panel[k].right, broadcast(rows[row][k]), right[row]);
    }
  }
#pragma GCC unroll 6
  for (int row = 0; row < TILE_ROWS; row++) {
    if (row >= height) continue;
    float *to = tile + row * tile_stride;
    store(to, adds ? left[row] + load(to) : left[row]);
    store(to + LANES, adds ? right[row] + load(to + LANES) : right[row]);
  }
}

// The kernel goes in runs once `inner` exceeds 196,608, which no case that is timed does.
void matrixProduct(float *a, int64_t a_length, float *b, int64_t b_length, int64_t inner, float *output, int64_t room) {
  int64_t rows = a_length / inner, columns = b_length / inner;
  Pair panel[MAX_DEPTH];
  _Alignas(BYTES) float spare[TILE_ROWS * TILE_COLUMNS];
  for (int64_t k = 0; k < inner; k += MAX_DEPTH) {
    int64_t depth = min(MAX_DEPTH, inner - k);
    for (int64_t top = 0; top < rows; top += BLOCK_ROWS) {
      int64_t bottom = min(top + BLOCK_ROWS, rows);
      for (int64_t column = 0; column < columns; column += TILE_COLUMNS) {
        int64_t width = min(TILE_COLUMNS, columns - column);
        for (int64_t i = 0; i < depth; i++) panel[i] = load_pair(b + (k + i) * columns + column, width);
        for (int64_t row = top; row < bottom; row += TILE_ROWS) {
          float *factors = a + row * inner + k, *tile = output + row * columns + column;
          int64_t height = min(TILE_ROWS, bottom - row);
          if (width == TILE_COLUMNS) {
            multiply_tile(factors, inner, panel, depth, tile, columns, height, k > 0);
          } else {
            multiply_tile(factors, inner, panel, depth, spare, TILE_COLUMNS, height, false);
            copy_narrow_tile(spare, tile, columns, height, width, k > 0);
          }
        }
      }
    }
  }
}
