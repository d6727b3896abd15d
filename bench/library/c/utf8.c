#include "bytes.h"

// The tables of kernels/utf8.simd.ts, which explains them.
static const uint8_t BY_FIRST_HIGH[] = {2, 2, 2, 2, 2, 2, 2, 2, 128, 128, 128, 128, 5, 1, 25, 97};
static const uint8_t BY_FIRST_LOW[] = {207, 135, 131, 131, 163, 227, 227, 227, 227, 227, 227, 227, 227, 243, 227, 227};
static const uint8_t BY_SECOND_HIGH[] = {1, 1, 1, 1, 1, 1, 1, 1, 206, 174, 182, 182, 1, 1, 1, 1};

INLINE Bytes errors_in(Bytes current, Bytes previous, Bytes two_back, Bytes three_back) {
  Bytes kinds = look_up(repeat_block(BY_FIRST_HIGH), high_nibbles(previous)) &
                look_up(repeat_block(BY_FIRST_LOW), previous & 15) &
                look_up(repeat_block(BY_SECOND_HIGH), high_nibbles(current));
  return kinds ^ ((subtract_saturate(two_back, 0xe0 - 0x80) | subtract_saturate(three_back, 0xf0 - 0x80)) & 0x80);
}

#ifdef __x86_64__

INLINE Bytes errors_between(Bytes before, Bytes current) {
#if VECTOR_BITS == 512
  Bits blocks = _mm512_alignr_epi64((Bits)current, (Bits)before, 6);
#else
  Bits blocks = _mm256_permute2x128_si256((Bits)before, (Bits)current, 0x21);
#endif
#define BACK(places) (Bytes) WIDE(alignr_epi8)((Bits)current, blocks, 16 - places)
  return errors_in(current, BACK(1), BACK(2), BACK(3));
}

INLINE Bytes errors_at(const uint8_t *bytes) { return errors_between(load_bytes(bytes - BYTES), load_bytes(bytes)); }

#else

INLINE Bytes errors_at(const uint8_t *bytes) {
  return errors_in(load_bytes(bytes), load_bytes(bytes - 1), load_bytes(bytes - 2), load_bytes(bytes - 3));
}

INLINE Bytes errors_between(Bytes before, Bytes current) {
  Bytes both[] = {before, current};
  return errors_at((uint8_t *)both + BYTES);
}

#endif

INLINE Bytes errors_after(Bytes before, Bytes current) {
  return top_bits(before | current) ? errors_between(before, current) : (Bytes){0};
}

bool isUtf8(uint8_t *bytes, int64_t length) {
  Bytes errors = errors_after((Bytes){0}, load_partial_bytes(bytes, min(length, BYTES), 0));
  if (length < BYTES) return is_zero(errors);
  int64_t i = BYTES;
  for (; i + 4 * BYTES <= length; i += 4 * BYTES) {
    uint8_t *at = bytes + i;
    Bytes front = load_bytes(at - BYTES) | load_bytes(at) | load_bytes(at + BYTES);
    if (!top_bits(front | load_bytes(at + 2 * BYTES) | load_bytes(at + 3 * BYTES))) continue;
    errors |= errors_at(at) | errors_at(at + BYTES) | errors_at(at + 2 * BYTES) | errors_at(at + 3 * BYTES);
    if (!is_zero(errors)) return false;
  }
  for (; i + BYTES <= length; i += BYTES) errors |= errors_at(bytes + i);
  return is_zero(errors | errors_after(load_bytes(bytes + i - BYTES), load_partial_bytes(bytes + i, length - i, 0)));
}
