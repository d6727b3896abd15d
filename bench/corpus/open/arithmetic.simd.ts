import { i32 } from "lanegen/intrinsics";

export function longPolynomial(out: Float32Array, a: Float32Array): void {
  for (let i = 0; i < a.length; i++) {
    const x = a[i];
    out[i] = 1 + x * (0.99 + x * (0.51 + x * (0.166 + x * (0.041 + x * (0.008 + x * 0.0013)))));
  }
}

export function splitSeconds(hours: Int32Array, minutes: Int32Array, seconds: Int32Array): void {
  for (let i = 0; i < seconds.length; i++) {
    hours[i] = i32(seconds[i] / 3600);
    minutes[i] = i32((seconds[i] % 3600) / 60);
  }
}

export function sinePlusCosine(out: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < a.length; i++) out[i] = Math.sin(a[i]) + Math.cos(b[i]);
}
