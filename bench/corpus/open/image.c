#include "plain.h"

static int32_t clamp_to_byte(int32_t value) {
  return min_i32(255, max_i32(0, value));
}

void greyFromRgb(uint8_t *grey, int64_t grey_length, uint8_t *rgb, int64_t rgb_length) {
  for (int64_t i = 0; i < grey_length; i++) {
    grey[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2] + 128) >> 8;
  }
}

void bgrToRgba(uint8_t *rgba, int64_t rgba_length, uint8_t *bgr, int64_t bgr_length) {
  for (int64_t from = 0, to = 0; from + 2 < bgr_length; from += 3, to += 4) {
    rgba[to] = bgr[from + 2];
    rgba[to + 1] = bgr[from + 1];
    rgba[to + 2] = bgr[from];
    rgba[to + 3] = 255;
  }
}

void yuvToRgb(uint8_t *rgb, int64_t rgb_length, uint8_t *y, int64_t y_length, uint8_t *u, int64_t u_length,
              uint8_t *v, int64_t v_length) {
  for (int64_t i = 0; i < y_length; i++) {
    int32_t luma = 298 * (y[i] - 16) + 128;
    int32_t blue = u[i] - 128;
    int32_t red = v[i] - 128;
    rgb[3 * i] = clamp_to_byte((luma + 409 * red) >> 8);
    rgb[3 * i + 1] = clamp_to_byte((luma - 100 * blue - 208 * red) >> 8);
    rgb[3 * i + 2] = clamp_to_byte((luma + 516 * blue) >> 8);
  }
}

void sobelEdges(uint8_t *out, int64_t out_length, uint8_t *image, int64_t image_length, int64_t n) {
  for (int64_t y = 1; y < n - 1; y++) {
    for (int64_t x = 1; x < n - 1; x++) {
      int64_t at = y * n + x;
      int32_t across = image[at - n + 1] + 2 * image[at + 1] + image[at + n + 1] - image[at - n - 1] -
          2 * image[at - 1] - image[at + n - 1];
      int32_t down = image[at + n - 1] + 2 * image[at + n] + image[at + n + 1] - image[at - n - 1] -
          2 * image[at - n] - image[at - n + 1];
      out[at] = min_i32(255, abs(across) + abs(down));
    }
  }
}

void convolveThreeByThree(float *out, int64_t out_length, float *image, int64_t image_length,
                          float *weights, int64_t weights_length, int64_t n) {
  for (int64_t y = 0; y < n - 2; y++) {
    for (int64_t x = 0; x < n - 2; x++) {
      float total = 0;
      for (int64_t dy = 0; dy < 3; dy++) {
        for (int64_t dx = 0; dx < 3; dx++) total += image[(y + dy) * n + x + dx] * weights[dy * 3 + dx];
      }
      out[y * n + x] = total;
    }
  }
}

void halveImage(uint8_t *out, int64_t out_length, uint8_t *image, int64_t image_length, int64_t n) {
  int64_t half = n >> 1;
  for (int64_t y = 0; y < half; y++) {
    for (int64_t x = 0; x < half; x++) {
      int64_t at = 2 * y * n + 2 * x;
      out[y * half + x] = (image[at] + image[at + 1] + image[at + n] + image[at + n + 1] + 2) >> 2;
    }
  }
}

void stretchRow(uint8_t *out, int64_t out_length, uint8_t *row, int64_t row_length, int32_t step) {
  int32_t position = 0;
  for (int64_t x = 0; x < out_length; x++) {
    int32_t left = position >> 16;
    int32_t fraction = (position >> 8) & 255;
    out[x] = (row[left] * (256 - fraction) + row[left + 1] * fraction) >> 8;
    position += step;
  }
}

void erode(uint8_t *out, int64_t out_length, uint8_t *image, int64_t image_length, int64_t n) {
  for (int64_t y = 1; y < n - 1; y++) {
    for (int64_t x = 1; x < n - 1; x++) {
      int64_t at = y * n + x;
      out[at] = min_i32(min_i32(min_i32(min_i32(image[at], image[at - 1]), image[at + 1]), image[at - n]),
          image[at + n]);
    }
  }
}

void summedAreas(uint32_t *sums, int64_t sums_length, uint8_t *image, int64_t image_length, int64_t n) {
  for (int64_t x = 0; x < n; x++) sums[x] = 0;
  for (int64_t y = 1; y < n; y++) {
    uint32_t row = 0;
    for (int64_t x = 0; x < n; x++) {
      row += image[y * n + x];
      sums[y * n + x] = sums[(y - 1) * n + x] + row;
    }
  }
}

void applyCurve(uint8_t *out, int64_t out_length, uint8_t *image, int64_t image_length,
                uint8_t *curve, int64_t curve_length) {
  for (int64_t i = 0; i < image_length; i++) out[i] = curve[image[i]];
}

void packRgb565(uint16_t *out, int64_t out_length, uint32_t *pixels, int64_t pixels_length) {
  for (int64_t i = 0; i < pixels_length; i++) {
    uint32_t pixel = pixels[i];
    out[i] = ((pixel >> 8) & 0xf800) | ((pixel >> 5) & 0x07e0) | ((pixel >> 3) & 0x1f);
  }
}

void ditherRow(uint8_t *out, int64_t out_length, uint8_t *row, int64_t row_length) {
  int32_t error = 0;
  for (int64_t x = 0; x < row_length; x++) {
    int32_t wanted = row[x] + error;
    int32_t shown = wanted > 127 ? 255 : 0;
    out[x] = shown;
    error = wanted - shown;
  }
}

void gammaEncode(float *out, int64_t out_length, float *linear, int64_t linear_length, double exponent) {
  for (int64_t i = 0; i < linear_length; i++) out[i] = pow((double)linear[i], exponent);
}
