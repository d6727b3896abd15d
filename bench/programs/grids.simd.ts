import type { f32, int } from "lanegen/intrinsics";

/** One step of Jacobi's method on a square grid. */
export function relax(grid: Float64Array, next: Float64Array, side: int): void {
  for (let y = 1; y < side - 1; y++) {
    for (let x = 1; x < side - 1; x++) {
      const at = y * side + x;
      next[at] = 0.25 * (grid[at - 1] + grid[at + 1] + grid[at - side] + grid[at + side]);
    }
  }
}

export function transpose(matrix: Float32Array, output: Float32Array, side: int): void {
  for (let y = 0; y < side; y++) for (let x = 0; x < side; x++) output[x * side + y] = matrix[y * side + x];
}

export function productByRows(a: Float32Array, b: Float32Array, output: Float32Array, side: int): void {
  for (let i = 0; i < side; i++) {
    const target = output.subarray(i * side, (i + 1) * side);
    target.fill(0);
    for (let k = 0; k < side; k++) {
      const [factor, row] = [a[i * side + k], b.subarray(k * side, (k + 1) * side)];
      for (let j = 0; j < side; j++) target[j] += factor * row[j];
    }
  }
}

/** Floyd and Warshall's shortest paths. */
export function shortestPaths(edges: Int32Array, paths: Int32Array, side: int): void {
  for (let i = 0; i < edges.length; i++) paths[i] = edges[i];
  for (let k = 0; k < side; k++) {
    for (let i = 0; i < side; i++) {
      const first = paths[i * side + k];
      for (let j = 0; j < side; j++) paths[i * side + j] = Math.min(paths[i * side + j], first + paths[k * side + j]);
    }
  }
}

/** One generation of Conway's game, with a dead border. */
export function life(cells: Uint8Array, next: Uint8Array, side: int): void {
  for (let y = 1; y < side - 1; y++) {
    for (let x = 1; x < side - 1; x++) {
      let alive = 0;
      for (let dy = -1; dy <= 1; dy++) for (let dx = -1; dx <= 1; dx++) alive += cells[(y + dy) * side + x + dx];
      next[y * side + x] = alive === 3 || (alive === 4 && cells[y * side + x] === 1) ? 1 : 0;
    }
  }
}

/** A filter with a finite impulse response. */
export function filter(signal: Float32Array, taps: Float32Array, output: Float32Array): void {
  for (let i = 0; i < output.length; i++) {
    let total: f32 = 0;
    for (let k = 0; k < taps.length; k++) total += taps[k] * signal[i + k];
    output[i] = total;
  }
}

/** A matrix in compressed sparse rows, times a vector. */
export function sparseProduct(
  starts: Int32Array,
  columns: Int32Array,
  values: Float64Array,
  vector: Float64Array,
  output: Float64Array,
): void {
  for (let row = 0; row < output.length; row++) {
    let total = 0.0;
    for (let at = starts[row]; at < starts[row + 1]; at++) total += values[at] * vector[columns[at]];
    output[row] = total;
  }
}
