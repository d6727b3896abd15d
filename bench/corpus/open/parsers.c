int64_t fieldEnds(int32_t *ends, int64_t ends_length, uint8_t *text, int64_t text_length) {
  int64_t count = 0;
  bool quoted = false;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    if (byte == 34) quoted = !quoted;
    else if (!quoted && (byte == 44 || byte == 10)) ends[count++] = i;
  }
  return count;
}

int32_t tallyTokens(int32_t *counts, int64_t counts_length, uint8_t *text, int64_t text_length) {
  int32_t depth = 0;
  for (int64_t kind = 0; kind < 4; kind++) counts[kind] = 0;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    switch (byte) {
      case 123:
      case 91:
        depth++;
        break;
      case 125:
      case 93:
        depth--;
        break;
      case 58:
        counts[0]++;
        break;
      case 44:
        counts[1]++;
        break;
      case 34:
        counts[2]++;
        break;
      case 32:
        break;
      default:
        counts[3]++;
    }
  }
  return depth;
}

void readFixedWidth(int32_t *out, int64_t out_length, uint8_t *text, int64_t text_length) {
  for (int64_t i = 0; i < text_length >> 3; i++) {
    int32_t value = 0;
    for (int64_t k = 0; k < 8; k++) value = value * 10 + text[8 * i + k] - 48;
    out[i] = value;
  }
}

int64_t readDecimals(double *out, int64_t out_length, uint8_t *text, int64_t text_length) {
  int64_t count = 0;
  double value = 0;
  double scale = 1;
  bool in_fraction = false;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    if (byte == 44) {
      out[count++] = value / scale;
      value = 0;
      scale = 1;
      in_fraction = false;
    } else if (byte == 46) in_fraction = true;
    else {
      value = value * 10 + (byte - 48);
      if (in_fraction) scale *= 10;
    }
  }
  return count;
}

int64_t runAutomaton(uint8_t *text, int64_t text_length, uint8_t *classes, int64_t classes_length,
                     uint8_t *moves, int64_t moves_length) {
  int64_t state = 0;
  int64_t accepted = 0;
  for (int64_t i = 0; i < text_length; i++) {
    uint8_t byte = text[i];
    state = moves[state * 8 + classes[byte]];
    if (state < 4) accepted++;
  }
  return accepted;
}

int64_t encodedLength(uint16_t *units, int64_t units_length) {
  int64_t total = 0;
  for (int64_t i = 0; i < units_length; i++) {
    uint16_t unit = units[i];
    if (unit < 0x80) total += 1;
    else if (unit < 0x800) total += 2;
    else total += 3;
  }
  return total;
}
