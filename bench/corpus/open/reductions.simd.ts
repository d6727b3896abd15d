import type { f32, f64, i32, int, u32 } from "lanegen/intrinsics";

export function sumOfSquares(a: Float32Array): f32 {
  let total: f32 = 0;
  for (const value of a) total += value * value;
  return total;
}

export function wrappingProduct(a: Uint32Array): u32 {
  let product: u32 = 1;
  for (const value of a) product *= value | 1;
  return product;
}

export function sumOfPositive(a: Float32Array): f32 {
  let total: f32 = 0;
  for (const value of a) {
    if (value > 0) total += value;
  }
  return total;
}

export function smallestByTest(a: Float64Array): f64 {
  let smallest = a[0];
  for (let i = 1; i < a.length; i++) {
    if (a[i] < smallest) smallest = a[i];
  }
  return smallest;
}

export function largestUnsigned(a: Uint32Array): u32 {
  let largest: u32 = 0;
  for (const value of a) largest = Math.max(largest, value);
  return largest;
}

export function whereSmallest(a: Int32Array): int {
  let at = 0;
  let smallest = a[0];
  for (let i = 1; i < a.length; i++) {
    if (a[i] < smallest) {
      smallest = a[i];
      at = i;
    }
  }
  return at;
}

export function largestCell(m: Float32Array, place: Int32Array, n: int): f32 {
  let best = m[0];
  let row = 0;
  let column = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      if (m[i * n + j] > best) {
        best = m[i * n + j];
        row = i;
        column = j;
      }
    }
  }
  place[0] = row;
  place[1] = column;
  return best;
}

export function nearestPending(distance: Int32Array, done: Uint8Array): i32 {
  let nearest: i32 = 2147483647;
  for (let i = 0; i < distance.length; i++) {
    if (done[i] === 0 && distance[i] < nearest) nearest = distance[i];
  }
  return nearest;
}
