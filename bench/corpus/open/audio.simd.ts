import { f32, type i32, type int } from "lanegen/intrinsics";

export function splitChannels(left: Float32Array, right: Float32Array, stereo: Int16Array): void {
  for (let i = 0; i < left.length; i++) {
    left[i] = f32(stereo[2 * i]) / 32768;
    right[i] = f32(stereo[2 * i + 1]) / 32768;
  }
}

export function biquad(out: Float32Array, input: Float32Array, state: Float32Array): void {
  let x1: f32 = 0;
  let x2: f32 = 0;
  let y1: f32 = 0;
  let y2: f32 = 0;
  for (let i = 0; i < input.length; i++) {
    const x = input[i];
    const y = state[0] * x + state[1] * x1 + state[2] * x2 - state[3] * y1 - state[4] * y2;
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    out[i] = y;
  }
}

export function hardClip(out: Float32Array, input: Float32Array, limit: f32): void {
  for (let i = 0; i < input.length; i++) {
    if (input[i] > limit) out[i] = limit;
    else if (input[i] < -limit) out[i] = -limit;
    else out[i] = input[i];
  }
}

export function crossFade(out: Float32Array, from: Float32Array, to: Float32Array): void {
  const step = 1 / f32(out.length);
  for (let i = 0; i < out.length; i++) {
    const share = f32(i) * step;
    out[i] = from[i] * (1 - share) + to[i] * share;
  }
}

export function zeroCrossings(input: Int16Array): int {
  let count = 0;
  for (let i = 1; i < input.length; i++) {
    if (input[i - 1] < 0 !== input[i] < 0) count++;
  }
  return count;
}

export function fixedPointTaps(out: Int16Array, input: Int16Array, taps: Int16Array): void {
  for (let i = 0; i + 16 <= input.length; i++) {
    let total: i32 = 0;
    for (let k = 0; k < 16; k++) total += input[i + k] * taps[k];
    out[i] = total >> 15;
  }
}

export function butterflies(
  outRe: Float32Array,
  outIm: Float32Array,
  re: Float32Array,
  im: Float32Array,
  cosines: Float32Array,
  sines: Float32Array,
  half: int,
): void {
  for (let start = 0; start < re.length; start += 2 * half) {
    for (let k = 0; k < half; k++) {
      const p = start + k;
      const q = p + half;
      const real = re[q] * cosines[k] - im[q] * sines[k];
      const imaginary = re[q] * sines[k] + im[q] * cosines[k];
      outRe[q] = re[p] - real;
      outIm[q] = im[p] - imaginary;
      outRe[p] = re[p] + real;
      outIm[p] = im[p] + imaginary;
    }
  }
}
