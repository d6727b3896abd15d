#include "plain.h"

int64_t countLines(uint8_t *text, int64_t text_length) {
  int64_t lines = 0;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    if (byte == 10) lines++;
  }
  return lines;
}

int64_t countWords(uint8_t *text, int64_t text_length) {
  int64_t words = 0;
  bool in_word = false;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    bool is_space = byte == 32 || byte == 9 || byte == 10;
    if (!is_space && !in_word) words++;
    in_word = !is_space;
  }
  return words;
}

int64_t escapeString(uint8_t *out, int64_t out_length, uint8_t *text, int64_t text_length) {
  int64_t at = 0;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    if (byte == 34 || byte == 92) {
      out[at++] = 92;
      out[at++] = byte;
    } else if (byte == 10) {
      out[at++] = 92;
      out[at++] = 110;
    } else out[at++] = byte;
  }
  return at;
}

static int32_t hex_value(int32_t byte) {
  if (byte <= 57) return byte - 48;
  if (byte <= 70) return byte - 55;
  return byte - 87;
}

void readHex(uint8_t *out, int64_t out_length, uint8_t *text, int64_t text_length) {
  for (int64_t i = 0; i < text_length >> 1; i++) {
    out[i] = hex_value(text[2 * i]) * 16 + hex_value(text[2 * i + 1]);
  }
}

int64_t commonPrefix(uint8_t *a, int64_t a_length, uint8_t *b, int64_t b_length) {
  int64_t limit = min_int(a_length, b_length);
  int64_t i = 0;
  while (i < limit && a[i] == b[i]) i++;
  return i;
}

int64_t collapseSpaces(uint8_t *out, int64_t out_length, uint8_t *text, int64_t text_length) {
  int64_t at = 0;
  int32_t previous = 32;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    if (byte != 32 || previous != 32) out[at++] = byte;
    previous = byte;
  }
  return at;
}
