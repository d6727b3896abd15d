import { type f32, type f64, i32, type int, type u32 } from "lanegen/intrinsics";

export function transformPoints(out: Float32Array, points: Float32Array, m: Float32Array): void {
  for (let i = 0; i < points.length; i += 4) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    const w = points[i + 3];
    for (let row = 0; row < 4; row++) out[i + row] = m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row] * w;
  }
}

export function boundingBox(box: Float32Array, points: Float32Array): void {
  let left = points[0];
  let right = left;
  let low = points[1];
  let high = low;
  for (let i = 2; i < points.length; i += 2) {
    left = Math.min(left, points[i]);
    right = Math.max(right, points[i]);
    low = Math.min(low, points[i + 1]);
    high = Math.max(high, points[i + 1]);
  }
  box[0] = left;
  box[1] = low;
  box[2] = right;
  box[3] = high;
}

export function polygonArea(x: Float64Array, y: Float64Array): f64 {
  let twice: f64 = 0;
  for (let i = 0; i < x.length; i++) {
    const next = (i + 1) % x.length;
    twice += x[i] * y[next] - x[next] * y[i];
  }
  return twice / 2;
}

export function insidePolygon(x: Float32Array, y: Float32Array, px: f32, py: f32): boolean {
  let inside = false;
  for (let i = 0, j = x.length - 1; i < x.length; j = i++) {
    if (y[i] > py !== y[j] > py && px < ((x[j] - x[i]) * (py - y[i])) / (y[j] - y[i]) + x[i]) inside = !inside;
  }
  return inside;
}

export function nearestPoint(x: Float32Array, y: Float32Array, px: f32, py: f32): int {
  let nearest = -1;
  let least: f32 = 1e30;
  for (let i = 0; i < x.length; i++) {
    const dx = x[i] - px;
    const dy = y[i] - py;
    const squared = dx * dx + dy * dy;
    if (squared < least) {
      least = squared;
      nearest = i;
    }
  }
  return nearest;
}

export function hitSpheres(depth: Float32Array, x: Float32Array, y: Float32Array, radius: f32): void {
  for (let i = 0; i < x.length; i++) {
    const inside = radius * radius - x[i] * x[i] - y[i] * y[i];
    depth[i] = inside > 0 ? 5 - Math.sqrt(inside) : -1;
  }
}

export function overlappingBoxes(hits: Uint8Array, boxes: Float32Array, reach: f32): void {
  for (let i = 0; i < hits.length; i++)
    hits[i] =
      boxes[4 * i] < reach && boxes[4 * i + 1] < reach && boxes[4 * i + 2] > -reach && boxes[4 * i + 3] > -reach
        ? 1
        : 0;
}

export function bounceParticles(
  next: Float32Array,
  nextSpeed: Float32Array,
  position: Float32Array,
  speed: Float32Array,
  step: f32,
): void {
  for (let i = 0; i < position.length; i++) {
    let at = position[i] + speed[i] * step;
    let moving = speed[i];
    if (at < 0) {
      at = -at;
      moving = -moving * 0.9;
    }
    next[i] = at;
    nextSpeed[i] = moving;
  }
}

function spreadBits(value: u32): u32 {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

export function interleaveCoordinates(out: Uint32Array, x: Uint16Array, y: Uint16Array): void {
  for (let i = 0; i < x.length; i++) out[i] = spreadBits(x[i]) | (spreadBits(y[i]) << 1);
}

export function fillTriangle(image: Uint32Array, n: int, colour: u32): void {
  const size = i32(n);
  for (let y: i32 = 0; y < size; y++) {
    for (let x: i32 = 0; x < size; x++) {
      const first = 3 * x - y;
      const second = 4 * y - x;
      const third = 3 * size - 2 * x - 3 * y;
      if ((first | second | third) >= 0) image[y * size + x] = colour;
    }
  }
}
