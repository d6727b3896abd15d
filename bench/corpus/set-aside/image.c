void premultiply(uint8_t *out, int64_t out_length, uint8_t *rgba, int64_t rgba_length) {
  for (int64_t i = 0; i < rgba_length; i += 4) {
    uint8_t alpha = rgba[i + 3];
    for (int64_t c = 0; c < 3; c++) out[i + c] = (rgba[i + c] * alpha + 127) / 255;
    out[i + 3] = alpha;
  }
}

void drawSprite(uint8_t *screen, int64_t screen_length, uint8_t *sprite, int64_t sprite_length) {
  for (int64_t i = 0; i < sprite_length; i++) {
    if (sprite[i] >= 128) screen[i] = sprite[i];
  }
}

void flipRows(uint32_t *out, int64_t out_length, uint32_t *image, int64_t image_length, int64_t n) {
  for (int64_t y = 0; y < n; y++) {
    for (int64_t x = 0; x < n; x++) out[y * n + x] = image[y * n + n - 1 - x];
  }
}

void slidingBlur(uint8_t *out, int64_t out_length, uint8_t *row, int64_t row_length, int64_t radius) {
  int32_t width = (int32_t)(2 * radius + 1);
  int32_t total = 0;
  for (int64_t x = 0; x < width - 1; x++) total += row[x];
  for (int64_t x = radius; x < row_length - radius; x++) {
    total += row[x + radius];
    out[x] = total / width;
    total -= row[x - radius];
  }
}
