// biome-ignore-all lint: the mistakes are the test
// biome-ignore-all format: each comment must stay on its line
// biome-ignore-all assist: likewise
import { type int, Vector128 } from "lanegen/intrinsics";

const TABLE = new Uint8Array([1, 2, 3]);
const FRACTIONS = new Int32Array([0.5]); // error: cannot store 0.5 in an Int32Array

function clear(bytes: Uint8Array): void {
  bytes.fill(0);
}

function ping(a: Uint8Array, b: Uint8Array, n: int): void {
  if (n > 0) pong(b, a, n - 1);
}

function pong(a: Uint8Array, b: Uint8Array, n: int): void {
  a[0] = b[0];
  ping(a, b, n);
}

const table = () => TABLE;
const both = (a: Uint8Array, b: Uint8Array) => [a.subarray(1), b];

export function tables(out: Uint8Array, flag: boolean): void {
  TABLE[0] = 1; // error: this may store into `TABLE`, which is a read-only table
  TABLE.subarray(1)[0]++; // error: read-only table
  (flag ? out : TABLE)[0] = 1; // error: read-only table
  table()[0] = 1; // error: read-only table
  Vector128.load(TABLE, 0).store(TABLE, 0); // error: read-only table
  clear(TABLE); // error: `clear` may store into `TABLE`
  ping(TABLE, out, 3); // error: `ping` may store into `TABLE`
  const [first, second] = both(TABLE, out);
  second[0] = first[0];
  first[0] = 1; // error: read-only table
  let [near, far] = [out, out];
  while (flag) {
    near[0] = 1; // error: read-only table
    near = far;
    far = TABLE;
  }
  clear(out);
}

function leak(): Uint8Array {
  const room = new Uint8Array(4);
  return both(room, TABLE)[0]; // error: a scratch array cannot leave the function that made it
}

export function scratch(out: Uint8Array, n: int): void {
  let kept = leak();
  for (let i = 0; i < n; i++) {
    const room = new Uint8Array(4);
    let inner = out;
    for (const _ of out) inner = room;
    kept = inner.subarray(1); // error: `kept` would keep a scratch array beyond the loop iteration
  }
  out = kept;
  const sized = new Uint8Array(n); // error: the length of a new array must be a constant
  const copied = new Uint8Array(out); // error: cannot copy an array
  const negative = new Uint8Array(-1); // error: cannot be negative
  const most = new Float64Array(131071);
  const more = new Float64Array(1); // error: hold at most 1 MiB
  const map = new Math(); // error: `new` makes only typed arrays
}

export function overlap(a: Uint8Array, b: Uint8Array, singles: Float32Array): void {
  const room = new Uint8Array(8);
  a.set(b);
  room.set(room.subarray(1));
  singles.set(a); // error: may overlap
  room.set(singles); // error: cannot store f32 in a Uint8Array
  TABLE.set(room); // error: read-only table
  a.set(room);
}
