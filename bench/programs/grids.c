void relax(double *grid, int64_t length, double *next, int64_t room, int64_t side) {
  for (int64_t y = 1; y < side - 1; y++) {
    for (int64_t x = 1; x < side - 1; x++) {
      int64_t at = y * side + x;
      next[at] = 0.25 * (grid[at - 1] + grid[at + 1] + grid[at - side] + grid[at + side]);
    }
  }
}

void transpose(float *matrix, int64_t length, float *output, int64_t room, int64_t side) {
  for (int64_t y = 0; y < side; y++) {
    for (int64_t x = 0; x < side; x++) output[x * side + y] = matrix[y * side + x];
  }
}

void productByRows(float *a, int64_t length, float *b, int64_t b_length, float *output, int64_t room, int64_t side) {
  for (int64_t i = 0; i < side; i++) {
    float *target = output + i * side;
    for (int64_t j = 0; j < side; j++) target[j] = 0;
    for (int64_t k = 0; k < side; k++) {
      float factor = a[i * side + k], *row = b + k * side;
      for (int64_t j = 0; j < side; j++) target[j] += factor * row[j];
    }
  }
}

void shortestPaths(int32_t *edges, int64_t length, int32_t *paths, int64_t room, int64_t side) {
  for (int64_t i = 0; i < length; i++) paths[i] = edges[i];
  for (int64_t k = 0; k < side; k++) {
    for (int64_t i = 0; i < side; i++) {
      int32_t first = paths[i * side + k];
      for (int64_t j = 0; j < side; j++) {
        int32_t direct = paths[i * side + j], through = first + paths[k * side + j];
        paths[i * side + j] = direct < through ? direct : through;
      }
    }
  }
}

void life(uint8_t *cells, int64_t length, uint8_t *next, int64_t room, int64_t side) {
  for (int64_t y = 1; y < side - 1; y++) {
    for (int64_t x = 1; x < side - 1; x++) {
      int64_t alive = 0;
      for (int64_t dy = -1; dy <= 1; dy++) {
        for (int64_t dx = -1; dx <= 1; dx++) alive += cells[(y + dy) * side + x + dx];
      }
      next[y * side + x] = alive == 3 || (alive == 4 && cells[y * side + x] == 1) ? 1 : 0;
    }
  }
}

void filter(float *signal, int64_t signal_length, float *taps, int64_t tap_count, float *output, int64_t length) {
  for (int64_t i = 0; i < length; i++) {
    float total = 0;
    for (int64_t k = 0; k < tap_count; k++) total += taps[k] * signal[i + k];
    output[i] = total;
  }
}

void sparseProduct(int32_t *starts, int64_t starts_length, int32_t *columns, int64_t columns_length, double *values,
                   int64_t values_length, double *vector, int64_t vector_length, double *output, int64_t rows) {
  for (int64_t row = 0; row < rows; row++) {
    double total = 0;
    for (int32_t at = starts[row]; at < starts[row + 1]; at++) total += values[at] * vector[columns[at]];
    output[row] = total;
  }
}
