#include "plain.h"

float sumOfSquares(float *a, int64_t a_length) {
  float total = 0;
  for (int64_t i = 0; i < a_length; i++) {
    float value = a[i];
    total += value * value;
  }
  return total;
}

uint32_t wrappingProduct(uint32_t *a, int64_t a_length) {
  uint32_t product = 1;
  for (int64_t i = 0; i < a_length; i++) {
    uint32_t value = a[i];
    product *= value | 1;
  }
  return product;
}

float sumOfPositive(float *a, int64_t a_length) {
  float total = 0;
  for (int64_t i = 0; i < a_length; i++) {
    float value = a[i];
    if (value > 0) total += value;
  }
  return total;
}

double smallestByTest(double *a, int64_t a_length) {
  double smallest = a[0];
  for (int64_t i = 1; i < a_length; i++) {
    if (a[i] < smallest) smallest = a[i];
  }
  return smallest;
}

uint32_t largestUnsigned(uint32_t *a, int64_t a_length) {
  uint32_t largest = 0;
  for (int64_t i = 0; i < a_length; i++) {
    uint32_t value = a[i];
    largest = max_u32(largest, value);
  }
  return largest;
}

int64_t whereSmallest(int32_t *a, int64_t a_length) {
  int64_t at = 0;
  int32_t smallest = a[0];
  for (int64_t i = 1; i < a_length; i++) {
    if (a[i] < smallest) {
      smallest = a[i];
      at = i;
    }
  }
  return at;
}

float largestCell(float *m, int64_t m_length, int32_t *place, int64_t place_length, int64_t n) {
  float best = m[0];
  int64_t row = 0;
  int64_t column = 0;
  for (int64_t i = 0; i < n; i++) {
    for (int64_t j = 0; j < n; j++) {
      if (m[i * n + j] > best) {
        best = m[i * n + j];
        row = i;
        column = j;
      }
    }
  }
  place[0] = row;
  place[1] = column;
  return best;
}

int32_t nearestPending(int32_t *distance, int64_t distance_length, uint8_t *done, int64_t done_length) {
  int32_t nearest = 2147483647;
  for (int64_t i = 0; i < distance_length; i++) {
    if (done[i] == 0 && distance[i] < nearest) nearest = distance[i];
  }
  return nearest;
}
