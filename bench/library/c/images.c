#include "bytes.h"
#include "floats.h"

enum { RED = 77, GREEN = 150, BLUE = 29, HALF = 128 };

INLINE Bits signed_sums(Bytes pixels) {
  return (Bits)sum_word_pairs(multiply_add_bytes(repeat_word(RED | GREEN << 8 | BLUE << 16), pixels ^ 0x80));
}

INLINE Words biased_sums(Bytes first, Bytes second) {
  return (Words)WIDE(packs_epi32)(signed_sums(first), signed_sums(second)) + (uint16_t)(128 * 256 + HALF);
}

#if defined(__AVX512VBMI__) && VECTOR_BITS == 512

#define FOUR(n) n + 1, n + 3, n + 5, n + 7
#define SIXTEEN(n) FOUR(n), FOUR(n + 16), FOUR(n + 32), FOUR(n + 48)

INLINE Bytes greys_of(Bytes a, Bytes b, Bytes c, Bytes d) {
  Bytes high_bytes = {SIXTEEN(0), SIXTEEN(8), SIXTEEN(64), SIXTEEN(72)};
  return (Bytes)_mm512_permutex2var_epi8((Bits)biased_sums(a, b), (Bits)high_bytes, (Bits)biased_sums(c, d));
}

#else

INLINE Bits greys_of_two(Bytes first, Bytes second) { return (Bits)(biased_sums(first, second) >> 8); }

// The packs work within blocks of 16 bytes. One permutation at the end puts the pixels in order.
INLINE Bytes in_order(Bits packed) {
#if VECTOR_BITS == 512
  return (Bytes)_mm512_permutexvar_epi32((Bits)(Integers){0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15}, packed);
#else
  return (Bytes)_mm256_permutevar8x32_epi32(packed, (Bits)(Integers){0, 4, 1, 5, 2, 6, 3, 7});
#endif
}

INLINE Bytes greys_of(Bytes a, Bytes b, Bytes c, Bytes d) { return in_order(WIDE(packus_epi16)(greys_of_two(a, b), greys_of_two(c, d))); }

#endif

INLINE Bytes load_last(const uint8_t *rgba, int64_t length, int64_t at) {
  return load_partial_bytes(rgba + at, min(max(length - at, 0), BYTES), 0);
}

void rgbaToGrey(uint8_t *rgba, int64_t length, uint8_t *output, int64_t room) {
  int64_t pixels = length >> 2, i = 0;
  for (; i + BYTES <= pixels; i += BYTES) {
    const uint8_t *at = rgba + 4 * i;
    store_bytes(output + i, greys_of(load_bytes(at), load_bytes(at + BYTES), load_bytes(at + 2 * BYTES), load_bytes(at + 3 * BYTES)));
  }
  if (i == pixels) return;
  Bytes a = load_last(rgba, length, 4 * i), b = load_last(rgba, length, 4 * i + BYTES);
  Bytes c = load_last(rgba, length, 4 * i + 2 * BYTES), d = load_last(rgba, length, 4 * i + 3 * BYTES);
  store_partial_bytes(output + i, pixels - i, greys_of(a, b, c, d));
}

typedef struct { Floats left, centre, right; } Taps;

INLINE Taps taps_at(const float *weights) {
  return (Taps){broadcast(weights[0]), broadcast(weights[1]), broadcast(weights[2])};
}

INLINE Floats weigh_inside(Taps taps, const float *at) {
  return multiply_add(load(at + 1), taps.right, multiply_add(load(at), taps.centre, load(at - 1) * taps.left));
}

INLINE float weigh_pixel(Taps taps, const float *row, int64_t width, int64_t x) {
  return fmaf(row[min(x + 1, width - 1)], taps.right[0], fmaf(row[x], taps.centre[0], row[max(x - 1, 0)] * taps.left[0]));
}

void convolve3x3(float *image, int64_t length, int64_t width, float *weights, int64_t nine, float *output, int64_t room) {
  int64_t height = length / width, last = width - 1 - LANES;
  Taps upper = taps_at(weights), middle = taps_at(weights + 3), lower = taps_at(weights + 6);
  bool has_inside = width >= LANES + 2;
  for (int64_t y = 0; y < height; y++) {
    const float *above = image + max(y - 1, 0) * width, *row = image + y * width;
    const float *below = row_of(image, length, y + 1, width);
    float *target = output + y * width;
    if (has_inside) {
      for (int64_t x = 1; x < last; x += LANES) {
        store(target + x, weigh_inside(upper, above + x) + weigh_inside(middle, row + x) + weigh_inside(lower, below + x));
      }
      Floats top = weigh_inside(upper, above + last) + weigh_inside(middle, row + last);
      store(target + last, top + weigh_inside(lower, below + last));
      target[0] = weigh_pixel(upper, above, width, 0) + weigh_pixel(middle, row, width, 0) + weigh_pixel(lower, below, width, 0);
    }
    for (int64_t x = has_inside ? width - 1 : 0; x < width; x++) {
      float top = weigh_pixel(upper, above, width, x) + weigh_pixel(middle, row, width, x);
      target[x] = top + weigh_pixel(lower, below, width, x);
    }
  }
}
