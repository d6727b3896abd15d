#include "plain.h"

uint32_t tableChecksum(uint8_t *bytes, int64_t bytes_length, uint32_t *table, int64_t table_length) {
  uint32_t sum = 0xffffffff;
  for (int64_t i = 0; i < bytes_length; i++) {
    uint8_t byte = bytes[i];
    sum = table[(sum ^ byte) & 255] ^ (sum >> 8);
  }
  return ~sum;
}

static uint32_t rotated(uint32_t word, int32_t count) {
  return (word << count) | (word >> (32 - count));
}

static uint32_t word_at(uint8_t *bytes, int64_t at) {
  return (uint32_t)bytes[at] | ((uint32_t)bytes[at + 1] << 8) | ((uint32_t)bytes[at + 2] << 16) |
      ((uint32_t)bytes[at + 3] << 24);
}

uint32_t hashWords(uint8_t *bytes, int64_t bytes_length, uint32_t seed) {
  uint32_t hash = seed;
  for (int64_t i = 0; i + 4 <= bytes_length; i += 4) {
    hash ^= rotated(word_at(bytes, i) * 0xcc9e2d51, 15) * 0x1b873593;
    hash = rotated(hash, 13) * 5 + 0xe6546b64;
  }
  return hash;
}

uint32_t fourAccumulators(uint32_t *words, int64_t words_length) {
  uint32_t lanes[4] = {0};
  for (int64_t i = 0; i + 4 <= words_length; i += 4) {
    for (int64_t k = 0; k < 4; k++) lanes[k] = rotated(lanes[k] + words[i + k] * 0x85ebca77, 13) * 0x9e3779b1;
  }
  return lanes[0] ^ lanes[1] ^ lanes[2] ^ lanes[3];
}

void wideRandoms(uint64_t *out, int64_t out_length, uint32_t seed) {
  uint64_t state = (uint64_t)seed;
  for (int64_t i = 0; i < out_length; i++) {
    state += 0x9e3779b97f4a7c15u;
    uint64_t mixed = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9u;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebu;
    out[i] = mixed ^ (mixed >> 31);
  }
}

uint32_t expandSchedule(uint32_t *words, int64_t words_length) {
  uint32_t w[64] = {0};
  uint32_t folded = 0;
  for (int64_t block = 0; block < words_length; block += 16) {
    for (int64_t t = 0; t < 16; t++) w[t] = words[block + t];
    for (int64_t t = 16; t < 64; t++) {
      uint32_t far = w[t - 15];
      uint32_t near = w[t - 2];
      w[t] = w[t - 16] + (rotated(far, 25) ^ rotated(far, 14) ^ (far >> 3)) + w[t - 7] + (rotated(near, 15) ^
          rotated(near, 13) ^ (near >> 10));
    }
    folded ^= w[63];
  }
  return folded;
}

static void quarter_round(uint32_t *x, int64_t a, int64_t b, int64_t c, int64_t d) {
  x[a] += x[b];
  x[d] = rotated(x[d] ^ x[a], 16);
  x[c] += x[d];
  x[b] = rotated(x[b] ^ x[c], 12);
  x[a] += x[b];
  x[d] = rotated(x[d] ^ x[a], 8);
  x[c] += x[d];
  x[b] = rotated(x[b] ^ x[c], 7);
}

void keyStream(uint32_t *out, int64_t out_length, uint32_t *key, int64_t key_length) {
  uint32_t x[16] = {0};
  for (int64_t block = 0; block < out_length; block += 16) {
    for (int64_t k = 0; k < 16; k++) x[k] = key[k];
    x[12] = block;
    for (int64_t round = 0; round < 10; round++) {
      quarter_round(x, 0, 4, 8, 12);
      quarter_round(x, 1, 5, 9, 13);
      quarter_round(x, 2, 6, 10, 14);
      quarter_round(x, 3, 7, 11, 15);
      quarter_round(x, 0, 5, 10, 15);
      quarter_round(x, 1, 6, 11, 12);
      quarter_round(x, 2, 7, 8, 13);
      quarter_round(x, 3, 4, 9, 14);
    }
    for (int64_t k = 0; k < 16; k++) out[block + k] = x[k] + key[k];
  }
}

uint32_t onesComplementSum(uint8_t *bytes, int64_t bytes_length) {
  uint32_t total = 0;
  for (int64_t i = 0; i + 1 < bytes_length; i += 2) total += (bytes[i] << 8) | bytes[i + 1];
  while (total > 0xffff) total = (total & 0xffff) + (total >> 16);
  return total;
}

int64_t chunkBoundaries(int32_t *cuts, int64_t cuts_length, uint8_t *bytes, int64_t bytes_length,
                        uint32_t *gear, int64_t gear_length) {
  uint32_t hash = 0;
  int64_t count = 0;
  for (int64_t i = 0; i < bytes_length; i++) {
    hash = (hash << 1) + gear[bytes[i]];
    if (hash >> 26 == 0) cuts[count++] = i;
  }
  return count;
}

int64_t differingBits(uint32_t *a, int64_t a_length, uint32_t *b, int64_t b_length) {
  int64_t total = 0;
  for (int64_t i = 0; i < a_length; i++) total += __builtin_popcount(a[i] ^ b[i]);
  return total;
}
