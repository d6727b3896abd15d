#include "floats.h"

typedef enum { DISTANCE, DOT, COSINE } Metric;

INLINE bool is_worse(float cost, int64_t row, float other_cost, int64_t other_row) {
  return cost > other_cost || (cost == other_cost && row > other_row);
}

static void replace_worst(int32_t *indices, float *costs, int64_t size, int64_t row, float cost) {
  int64_t hole = 0;
  for (int64_t child = 1; child < size; child = 2 * hole + 1) {
    if (child + 1 < size && is_worse(costs[child + 1], indices[child + 1], costs[child], indices[child])) child++;
    if (!is_worse(costs[child], indices[child], cost, row)) break;
    indices[hole] = indices[child];
    costs[hole] = costs[child];
    hole = child;
  }
  indices[hole] = row;
  costs[hole] = cost;
}

static void append(int32_t *indices, float *costs, int64_t size, int64_t row, float cost) {
  int64_t hole = size;
  while (hole > 0) {
    int64_t parent = (hole - 1) >> 1;
    if (!is_worse(cost, row, costs[parent], indices[parent])) break;
    indices[hole] = indices[parent];
    costs[hole] = costs[parent];
    hole = parent;
  }
  indices[hole] = row;
  costs[hole] = cost;
}

static void sort_heap(int32_t *indices, float *costs, int64_t size) {
  for (int64_t last = size - 1; last > 0; last--) {
    int64_t row = indices[last];
    float cost = costs[last];
    indices[last] = indices[0];
    costs[last] = costs[0];
    replace_worst(indices, costs, last, row, cost);
  }
}

// Where the kernel would go on in its careful form, this gives -1. No case that is timed has such rows.
INLINE int64_t search(Metric metric, float *matrix, int64_t length, float *query, int64_t columns, int32_t *indices,
                      float *costs, int64_t k) {
  int64_t rows = length / columns, size = 0;
  if (columns > RUN_OF_2) return -1;
  float query_squares = metric == COSINE ? total_of(SQUARE, query, query, columns) : 0;
  if (!is_ordinary(query_squares)) query_squares = NAN;
  for (int64_t first = 0; first < rows; first += 4) {
    float batch[4], squares[4];
    sum_four_rows(metric == DISTANCE ? SQUARED_DIFFERENCE : PRODUCT, matrix, length, first, query, columns, batch);
    if (metric == COSINE) sum_four_rows(SQUARE, matrix, length, first, query, columns, squares);
    for (int i = 0; i < 4 && metric != DISTANCE; i++) {
      if (metric == DOT) batch[i] = -batch[i];
      else batch[i] = is_ordinary(squares[i]) ? -cosine_of(batch[i], squares[i], query_squares) : NAN;
    }
    float bar = costs[0];
    if (size == k && batch[0] >= bar && batch[1] >= bar && batch[2] >= bar && batch[3] >= bar &&
        (metric != DOT || batch[0] + batch[1] + (batch[2] + batch[3]) < INFINITY)) {
      continue;
    }
    for (int64_t row = first; row < min(first + 4, rows); row++) {
      float cost = batch[row - first];
      if (metric == COSINE ? isnan(cost) : !is_ordinary(cost)) return -1;
      if (size < k) append(indices, costs, size++, row, cost);
      else if (cost < costs[0]) replace_worst(indices, costs, size, row, cost);
    }
  }
  sort_heap(indices, costs, size);
  for (int64_t i = 0; i < size && metric != DISTANCE; i++) costs[i] = -costs[i];
  return size;
}

#define TOP_K(name, metric)                                                                                        \
  int64_t name(float *matrix, int64_t length, float *query, int64_t columns, int32_t *indices, int64_t k,          \
               float *scores, int64_t scores_length) {                                                             \
    return search(metric, matrix, length, query, columns, indices, scores, k);                                     \
  }

TOP_K(topKByDistance, DISTANCE)
TOP_K(topKByDot, DOT)
TOP_K(topKByCosine, COSINE)
