#include "plain.h"

void quantiseBlocks(int16_t *out, int64_t out_length, float *input, int64_t input_length,
                    float *steps, int64_t steps_length) {
  for (int64_t block = 0; block < input_length; block += 64) {
    for (int64_t k = 0; k < 64; k++) out[block + k] = (int32_t)floorf(input[block + k] / steps[k] + 0.5f);
  }
}

int64_t writeCodes(uint8_t *out, int64_t out_length, uint8_t *symbols, int64_t symbols_length,
                   uint16_t *codes, int64_t codes_length, uint8_t *sizes, int64_t sizes_length) {
  uint32_t pending = 0;
  int32_t count = 0;
  int64_t at = 0;
  for (int64_t i = 0; i < symbols_length; i++) {
    uint8_t symbol = symbols[i];
    uint8_t size = sizes[symbol];
    pending |= (codes[symbol] & (((uint32_t)1 << size) - 1)) << count;
    count += size;
    while (count >= 8) {
      out[at++] = pending;
      pending >>= 8;
      count -= 8;
    }
  }
  return at;
}

static int32_t hex_digit(int32_t nibble) {
  return nibble < 10 ? nibble + 48 : nibble + 87;
}

void writeHex(uint8_t *out, int64_t out_length, uint8_t *bytes, int64_t bytes_length) {
  for (int64_t i = 0; i < bytes_length; i++) {
    out[2 * i] = hex_digit(bytes[i] >> 4);
    out[2 * i + 1] = hex_digit(bytes[i] & 15);
  }
}
