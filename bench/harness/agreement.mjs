// Holds contenders to the same answers before any is timed.

export const isArray = (value) => ArrayBuffer.isView(value);

export const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

const copyOf = (array) => Object.getPrototypeOf(Uint8Array).prototype.slice.call(array);

/** A tolerance of some units in the last place, of `f32` for the elements of a Float32Array and otherwise of `f64`. */
export const withinUlps = (ulps) => (one, other, array) => {
  const fractionBits = array instanceof Float32Array ? 23 : 52;
  return (
    Object.is(one, other) || Math.abs(one - other) <= ulps * 2 ** (Math.floor(Math.log2(Math.abs(one))) - fractionBits)
  );
};

/**
 * A tolerance is a test of two values, or a bound on their error. That error is relative for large values and absolute
 * for those below 1, where sums have cancelled.
 */
function isClose(one, other, tolerance, array) {
  if (typeof tolerance === "function") return tolerance(one, other, array);
  if (typeof one === "string" || typeof one === "bigint") return one === other;
  const [x, y] = [Number(one ?? 0), Number(other ?? 0)];
  return Object.is(x, y) || Math.abs(x - y) <= tolerance * Math.max(1, Math.abs(x));
}

function firstDifference(one, other, tolerance) {
  if (bytesOf(one).equals(bytesOf(other))) return -1;
  const allowed = one instanceof Float32Array || one instanceof Float64Array ? tolerance : 0;
  for (let index = 0; index < one.length; index++) if (!isClose(one[index], other[index], allowed, one)) return index;
  return -1;
}

/**
 * Runs each contender once from the same contents of `args`, and throws unless all return the same and leave the same
 * in the arrays. A contender that works on copies has `collect()`, which brings its arrays back to `args`.
 * @param {number | Function} tolerance
 */
export function checkAgreement(contenders, args, tolerance = 0) {
  const arrays = args.filter(isArray);
  const initial = arrays.map(copyOf);
  let expected;
  for (const { name, run, collect } of contenders) {
    const result = run(1);
    collect?.();
    expected ??= { name, result, arrays: arrays.map(copyOf) };
    const complain = (what, one, other) => {
      const [first, second] = [one, other].map((value) => String(value).slice(0, 60));
      throw new Error(`${what} is ${first} by ${expected.name} but ${second} by ${name}`);
    };
    if (!isClose(expected.result, result, tolerance)) complain("the result", expected.result, result);
    for (const [position, array] of arrays.entries()) {
      const wanted = expected.arrays[position];
      const index = firstDifference(wanted, array, tolerance);
      if (index >= 0) complain(`element ${index} of array ${position}`, wanted[index], array[index]);
    }
    // Arrays may overlap, so none is restored until all are compared.
    for (const [position, array] of arrays.entries()) array.set(initial[position]);
  }
}
