import { i32, type int } from "lanegen/intrinsics";

export function premultiply(out: Uint8Array, rgba: Uint8Array): void {
  for (let i = 0; i < rgba.length; i += 4) {
    const alpha = rgba[i + 3];
    for (let c = 0; c < 3; c++) out[i + c] = i32((rgba[i + c] * alpha + 127) / 255);
    out[i + 3] = alpha;
  }
}

export function drawSprite(screen: Uint8Array, sprite: Uint8Array): void {
  for (let i = 0; i < sprite.length; i++) {
    if (sprite[i] >= 128) screen[i] = sprite[i];
  }
}

export function flipRows(out: Uint32Array, image: Uint32Array, n: int): void {
  for (let y = 0; y < n; y++) {
    for (let x = 0; x < n; x++) out[y * n + x] = image[y * n + n - 1 - x];
  }
}

export function slidingBlur(out: Uint8Array, row: Uint8Array, radius: int): void {
  const width = i32(2 * radius + 1);
  let total: i32 = 0;
  for (let x = 0; x < width - 1; x++) total += row[x];
  for (let x = radius; x < row.length - radius; x++) {
    total += row[x + radius];
    out[x] = i32(total / width);
    total -= row[x - radius];
  }
}
