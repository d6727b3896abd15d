uint32_t bitwiseChecksum(uint8_t *bytes, int64_t bytes_length) {
  uint32_t sum = 0xffff;
  for (int64_t i = 0; i < bytes_length; i++) {
    uint8_t byte = bytes[i];
    sum ^= byte;
    for (int64_t bit = 0; bit < 8; bit++) sum = (sum & 1) != 0 ? (sum >> 1) ^ 0xa001 : sum >> 1;
  }
  return sum;
}

void scrambleKeys(uint32_t *out, int64_t out_length, uint32_t *keys, int64_t keys_length) {
  for (int64_t i = 0; i < keys_length; i++) {
    uint32_t key = keys[i];
    key = (key ^ (key >> 16)) * 0x7feb352d;
    key = (key ^ (key >> 15)) * 0x846ca68b;
    out[i] = key ^ (key >> 16);
  }
}
