import { type f32, f64, type i32, type int, type u32 } from "lanegen/intrinsics";

function clampToByte(value: i32): i32 {
  return Math.min(255, Math.max(0, value));
}

export function greyFromRgb(grey: Uint8Array, rgb: Uint8Array): void {
  for (let i = 0; i < grey.length; i++)
    grey[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2] + 128) >> 8;
}

export function bgrToRgba(rgba: Uint8Array, bgr: Uint8Array): void {
  for (let from = 0, to = 0; from + 2 < bgr.length; from += 3, to += 4) {
    rgba[to] = bgr[from + 2];
    rgba[to + 1] = bgr[from + 1];
    rgba[to + 2] = bgr[from];
    rgba[to + 3] = 255;
  }
}

export function yuvToRgb(rgb: Uint8Array, y: Uint8Array, u: Uint8Array, v: Uint8Array): void {
  for (let i = 0; i < y.length; i++) {
    const luma = 298 * (y[i] - 16) + 128;
    const blue = u[i] - 128;
    const red = v[i] - 128;
    rgb[3 * i] = clampToByte((luma + 409 * red) >> 8);
    rgb[3 * i + 1] = clampToByte((luma - 100 * blue - 208 * red) >> 8);
    rgb[3 * i + 2] = clampToByte((luma + 516 * blue) >> 8);
  }
}

export function sobelEdges(out: Uint8Array, image: Uint8Array, n: int): void {
  for (let y = 1; y < n - 1; y++) {
    for (let x = 1; x < n - 1; x++) {
      const at = y * n + x;
      const across =
        image[at - n + 1] +
        2 * image[at + 1] +
        image[at + n + 1] -
        image[at - n - 1] -
        2 * image[at - 1] -
        image[at + n - 1];
      const down =
        image[at + n - 1] +
        2 * image[at + n] +
        image[at + n + 1] -
        image[at - n - 1] -
        2 * image[at - n] -
        image[at - n + 1];
      out[at] = Math.min(255, Math.abs(across) + Math.abs(down));
    }
  }
}

export function convolveThreeByThree(out: Float32Array, image: Float32Array, weights: Float32Array, n: int): void {
  for (let y = 0; y < n - 2; y++) {
    for (let x = 0; x < n - 2; x++) {
      let total: f32 = 0;
      for (let dy = 0; dy < 3; dy++) {
        for (let dx = 0; dx < 3; dx++) total += image[(y + dy) * n + x + dx] * weights[dy * 3 + dx];
      }
      out[y * n + x] = total;
    }
  }
}

export function halveImage(out: Uint8Array, image: Uint8Array, n: int): void {
  const half = n >> 1;
  for (let y = 0; y < half; y++) {
    for (let x = 0; x < half; x++) {
      const at = 2 * y * n + 2 * x;
      out[y * half + x] = (image[at] + image[at + 1] + image[at + n] + image[at + n + 1] + 2) >> 2;
    }
  }
}

export function stretchRow(out: Uint8Array, row: Uint8Array, step: i32): void {
  let position: i32 = 0;
  for (let x = 0; x < out.length; x++) {
    const left = position >> 16;
    const fraction = (position >> 8) & 255;
    out[x] = (row[left] * (256 - fraction) + row[left + 1] * fraction) >> 8;
    position += step;
  }
}

export function erode(out: Uint8Array, image: Uint8Array, n: int): void {
  for (let y = 1; y < n - 1; y++) {
    for (let x = 1; x < n - 1; x++) {
      const at = y * n + x;
      out[at] = Math.min(image[at], image[at - 1], image[at + 1], image[at - n], image[at + n]);
    }
  }
}

export function summedAreas(sums: Uint32Array, image: Uint8Array, n: int): void {
  for (let x = 0; x < n; x++) sums[x] = 0;
  for (let y = 1; y < n; y++) {
    let row: u32 = 0;
    for (let x = 0; x < n; x++) {
      row += image[y * n + x];
      sums[y * n + x] = sums[(y - 1) * n + x] + row;
    }
  }
}

export function applyCurve(out: Uint8Array, image: Uint8Array, curve: Uint8Array): void {
  for (let i = 0; i < image.length; i++) out[i] = curve[image[i]];
}

export function packRgb565(out: Uint16Array, pixels: Uint32Array): void {
  for (let i = 0; i < pixels.length; i++) {
    const pixel = pixels[i];
    out[i] = ((pixel >>> 8) & 0xf800) | ((pixel >>> 5) & 0x07e0) | ((pixel >>> 3) & 0x1f);
  }
}

export function ditherRow(out: Uint8Array, row: Uint8Array): void {
  let error: i32 = 0;
  for (let x = 0; x < row.length; x++) {
    const wanted = row[x] + error;
    const shown: i32 = wanted > 127 ? 255 : 0;
    out[x] = shown;
    error = wanted - shown;
  }
}

export function gammaEncode(out: Float32Array, linear: Float32Array, exponent: f64): void {
  for (let i = 0; i < linear.length; i++) out[i] = f64(linear[i]) ** exponent;
}
