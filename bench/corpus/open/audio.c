void splitChannels(float *left, int64_t left_length, float *right, int64_t right_length,
                   int16_t *stereo, int64_t stereo_length) {
  for (int64_t i = 0; i < left_length; i++) {
    left[i] = (float)stereo[2 * i] / 32768;
    right[i] = (float)stereo[2 * i + 1] / 32768;
  }
}

void biquad(float *out, int64_t out_length, float *input, int64_t input_length, float *state, int64_t state_length) {
  float x1 = 0;
  float x2 = 0;
  float y1 = 0;
  float y2 = 0;
  for (int64_t i = 0; i < input_length; i++) {
    float x = input[i];
    float y = state[0] * x + state[1] * x1 + state[2] * x2 - state[3] * y1 - state[4] * y2;
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    out[i] = y;
  }
}

void hardClip(float *out, int64_t out_length, float *input, int64_t input_length, float limit) {
  for (int64_t i = 0; i < input_length; i++) {
    if (input[i] > limit) out[i] = limit;
    else if (input[i] < -limit) out[i] = -limit;
    else out[i] = input[i];
  }
}

void crossFade(float *out, int64_t out_length, float *from, int64_t from_length, float *to, int64_t to_length) {
  float step = 1 / (float)out_length;
  for (int64_t i = 0; i < out_length; i++) {
    float share = (float)i * step;
    out[i] = from[i] * (1 - share) + to[i] * share;
  }
}

int64_t zeroCrossings(int16_t *input, int64_t input_length) {
  int64_t count = 0;
  for (int64_t i = 1; i < input_length; i++) {
    if ((input[i - 1] < 0) != (input[i] < 0)) count++;
  }
  return count;
}

void fixedPointTaps(int16_t *out, int64_t out_length, int16_t *input, int64_t input_length,
                    int16_t *taps, int64_t taps_length) {
  for (int64_t i = 0; i + 16 <= input_length; i++) {
    int32_t total = 0;
    for (int64_t k = 0; k < 16; k++) total += input[i + k] * taps[k];
    out[i] = total >> 15;
  }
}

void butterflies(float *out_re, int64_t out_re_length, float *out_im, int64_t out_im_length,
                 float *re, int64_t re_length, float *im, int64_t im_length, float *cosines, int64_t cosines_length,
                     float *sines, int64_t sines_length, int64_t half) {
  for (int64_t start = 0; start < re_length; start += 2 * half) {
    for (int64_t k = 0; k < half; k++) {
      int64_t p = start + k;
      int64_t q = p + half;
      float real = re[q] * cosines[k] - im[q] * sines[k];
      float imaginary = re[q] * sines[k] + im[q] * cosines[k];
      out_re[q] = re[p] - real;
      out_im[q] = im[p] - imaginary;
      out_re[p] = re[p] + real;
      out_im[p] = im[p] + imaginary;
    }
  }
}
