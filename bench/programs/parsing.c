uint32_t interpret(uint8_t *code, int64_t length) {
  uint32_t a = 1, b = 2;
  for (int64_t at = 0; at < length; at++) {
    switch (code[at]) {
      case 0: a += b; break;
      case 1: a -= b; break;
      case 2: a *= 3; break;
      case 3: a ^= b; break;
      case 4: b += a; break;
      case 5: b ^= a >> 3; break;
      case 6: a <<= 1; break;
      case 7: b |= 1; break;
      case 8: b = a + 7; break;
      case 9: a = b * 5; break;
      case 10: a &= b; break;
      case 11: b -= 9; break;
    }
  }
  return a ^ b;
}

int32_t sumNumbers(uint8_t *text, int64_t length) {
  uint32_t total = 0, value = 0;
  for (int64_t i = 0; i < length; i++) {
    if (text[i] >= 48 && text[i] <= 57) {
      value = value * 10 + (text[i] - 48);
    } else {
      total += value;
      value = 0;
    }
  }
  return total + value;
}

int64_t countMatches(uint8_t *text, int64_t length, uint8_t *word, int64_t word_length) {
  int64_t matches = 0;
  for (int64_t i = 0; i + word_length <= length; i++) {
    int64_t same = 0;
    while (same < word_length && text[i + same] == word[same]) same++;
    if (same == word_length) matches++;
  }
  return matches;
}

int64_t encodeRuns(uint8_t *input, int64_t length, uint8_t *output, int64_t room) {
  int64_t written = 0;
  for (int64_t i = 0; i < length;) {
    int64_t run = 1;
    while (i + run < length && run < 255 && input[i + run] == input[i]) run++;
    output[written++] = run;
    output[written++] = input[i];
    i += run;
  }
  return written;
}

void merge(int32_t *a, int64_t a_length, int32_t *b, int64_t b_length, int32_t *output, int64_t room) {
  int64_t i = 0, j = 0, k = 0;
  while (i < a_length && j < b_length) output[k++] = a[i] <= b[j] ? a[i++] : b[j++];
  while (i < a_length) output[k++] = a[i++];
  while (j < b_length) output[k++] = b[j++];
}
