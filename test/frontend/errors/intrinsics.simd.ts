// biome-ignore-all lint: the mistakes are the test
// biome-ignore-all format: each comment must stay on its line
// biome-ignore-all assist: likewise
import { type FloatLane, type f32, type i32, type int, type Lane, type u8, type u32 } from "lanegen/intrinsics";
import { Avx2, BitOperations, Sse2, Sse42, Vector, Vector128, Vector256 } from "lanegen/intrinsics";

const ONES = Vector128.create<f32>(1); // error: must be a constant scalar or a table

export function portable(a: Float32Array, words: Int32Array, x: number): void {
  const v = Vector128.load(a, 0);
  const w = Vector128.load(words, 0);
  const zero = Vector.zero(); // error: cannot tell which `Vector.zero` is meant // hint: `Vector.zero<f32>(…)`
  const lanes = Vector.laneCount(); // error: cannot tell which
  v.add(v); // warning: the result of this operation is not used
  x = v.add(w).sum(); // error: `add` takes Vector128<f32> for `right`, not Vector128<i32> // hint: `w.as<f32>()`
  x = v.add(1).sum(); // error: for `right`, not 1 // hint: `Vector128.create<f32>(1)`
  x = v.add().sum(); // error: `add` takes 1 argument, not 0 // hint: `add(right)`
  x = v.ad(v).sum(); // error: has no `ad`
  x = w.sqrt().sum(); // error: `sqrt` does not work on i32 lanes
  x = v.getElement(4); // error: 4 is out of range for `index` // hint: from 0 to 3
  x = v[0]; // error: cannot be indexed // hint: `v.getElement(0)`
  x = v.length; // error: has no `length` // hint: `Vector128.laneCount<f32>(…)`
  x = v.sum; // error: `sum` is a method
  x = v.as<f32, i32>().sum(); // error: too many type arguments
  x = Vector128.create<u8>(256).sum(); // error: takes u8 for `value`, not 256
  x = Vector128.create<f32>(x).sum(); // error: takes f32 for `value`, not f64 // hint: `f32(x)`
  x = Vector128.load(a, x).sum(); // error: takes int for `index`, not f64
  x = Vector256.add(v, v).sum(); // error: does not take (Vector128<f32>, Vector128<f32>)
  x = Vector.Load(a, 0).sum(); // error: `Vector` has no `Load` // hint: `load`
  v.store(words, 0); // error: takes Float32Array for `array`, not Int32Array
  x = zero.sum() + lanes + ONES.sum();
}

export function platform(words: Int32Array, crc: u32): void {
  const w = Vector128.load(words, 0);
  Sse2.shuffle(w, 256).store(words, 0); // error: 256 is out of range // hint: from 0 to 255
  crc = Sse42.crc32(crc, 1); // error: cannot tell which `Sse42.crc32` is meant
  crc = Sse42.crc23(crc, crc); // error: `Sse42` has no `crc23`
  crc = BitOperations.rotateLeft(1, crc); // error: cannot tell how many bits of 1 to rotate
  if (Avx2.IsSupported) crc++; // error: has no `IsSupported` // hint: `isSupported`
  if (Avx2.isSupported()) crc++; // error: is not a function // hint: remove the parentheses
  if (Avx2) crc++; // error: `Avx2` is not a value
}

function root<T extends Lane>(v: Vector<T>): Vector<T> {
  return v.sqrt(); // error: does not work on u8 lanes (in `root<u8>`)
}

function unused<T extends FloatLane>(v: Vector<T>): Vector<T> {
  return v.shiftLeft(1); // error: does not work on f32 lanes (in `unused<f32>`)
}

function floats<T extends FloatLane>(v: Vector<T>): T {
  return v.sum();
}

function wrong<T extends int>(x: T) {} // error: int is not a lane type

export function generics(bytes: Uint8Array, a: Float32Array): void {
  root(Vector.load(a, 0)).store(a, 0);
  root(Vector.load(bytes, 0)).store(bytes, 0);
  floats(Vector.load(bytes, 0)); // error: `floats` does not take (Vector<u8>) // hint: (Vector<f32>) or (Vector<f64>)
  floats<u8>(Vector.zero()); // error: does not accept <u8>
  wrong(1);
}

export function splat(x: f32) { // warning: `splat` is not an entry point: it cannot return Vector<f32>
  return Vector.create(x);
}

export function first(v: Vector<f32>): f32 { // warning: JavaScript cannot pass Vector<f32> for `v`
  return v.toScalar();
}

export function size<T extends Lane>(): int { // warning: it is generic
  return Vector.laneCount<T>();
}
