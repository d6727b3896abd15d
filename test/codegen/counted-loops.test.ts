// Random element-wise loops, of the kind that get a fast or a vectorised copy, against the interpreter. Their arrays
// are views of one buffer, so they overlap, and some are too short.
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";

const ARRAYS = {
  u8: Uint8Array,
  i8: Int8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  f32: Float32Array,
  f64: Float64Array,
};
const isFloat = (lane) => lane[0] === "f";

const HEADERS = [
  "let i = 0; i < n; i++",
  "let i = 2; i <= n; i++",
  "let i = n - 1; i >= 0; i--",
  "let i: i32 = 0; i < n; i++",
  "let i = k; i < c.length; i++",
  "let i = 0; i < n; i += 2",
];
const index = fc.oneof(
  { weight: 12, arbitrary: fc.constant("i") },
  { weight: 3, arbitrary: fc.constantFrom("i + 1", "i + k", "i - 1", "k") },
  { weight: 2, arbitrary: fc.constantFrom("n - i", "2 * i", "2 * i + 1", "3 * i + 2", "4 * i + 1", "4 * i + 4") },
);

function expression(type, lanes) {
  const element = fc.tuple(fc.constantFrom(0, 1, 2), index).map(([which, at]) => {
    // Floats stay out of integers here, so that no NaN's bits can show.
    return isFloat(lanes[which]) && !isFloat(type) ? `${type}(i)` : `${type}(${"abc"[which]}[${at}])`;
  });
  const leaf = fc.oneof(
    { weight: 4, arbitrary: element },
    fc.constantFrom("3", "100", "k", "i").map((text) => `${type}(${text})`),
  );
  const forms = [
    "# + @",
    "# - @",
    "# * @",
    "Math.min(#, @)",
    "Math.max(#, @)",
    "Math.abs(#)",
    "# < @ ? # : @",
    "# !== @ ? @ : 7",
    "-#",
  ];
  const special = isFloat(type)
    ? ["# / @", "Math.sqrt(#)", "Math.floor(#)", "# >= @ ? 1 : #"]
    : [
        ...["# & @", "# ^ @", "~# | @", "# << 3", "# >> 2", "# >> 8", "# >> k", "u8(#)", "i16(#)", "# > @"],
        ...[
          "u32(#) < u32(@)",
          "# << @",
          "u32(#) >>> @",
          "(u32(#) << 7) | (u32(#) >>> 25)",
          "Math.clz32(i32(#))",
          "BitOperations.popCount(u32(#))",
          "# / 3",
          "(# & 15) === 3 || # > @",
          "Math.abs(# - @)",
          "Math.min(# + @, 255)",
        ],
        ...["Math.max(# - @, 0)", "Math.max(-32768, Math.min(# + @, 32767))", "Math.min(Math.max(# - @, 0), 127)"],
        ...["i32(f32(#) * 1e8)", "i16(f32(#) * 0.5)", "u8(f64(#) * 0.5)", "i32(f64(#) * 3.5)"],
      ];
  const combine = (operand) =>
    fc
      .tuple(fc.constantFrom(...forms, ...special), operand, operand)
      .map(([form, left, right]) => `${type}(${form.replaceAll("#", left).replaceAll("@", right)})`);
  return fc.oneof(leaf, combine(leaf), combine(fc.oneof(leaf, combine(leaf))));
}

const laneLists = fc.oneof(
  fc.constantFrom(...Object.keys(ARRAYS)).map((lane) => [lane, lane, lane]),
  fc.array(fc.constantFrom(...Object.keys(ARRAYS).filter((lane) => !isFloat(lane))), { minLength: 3, maxLength: 3 }),
  fc.constantFrom(["f32", "f64", "f32"], ["i32", "f32", "f32"], ["u8", "f32", "f64"]),
);

const kernel = laneLists.chain((lanes) => {
  const integers = fc.constantFrom("i32", "i32", "u32", "int");
  const stored = (isFloat(lanes[2]) ? fc.constantFrom("f32", "f64") : integers).chain((type) =>
    expression(type, lanes),
  );
  const condition = fc
    .tuple(
      fc.constantFrom("# < @", "# > 9 && @ < 100", "# === 3 || # >= @"),
      expression("i32", lanes),
      expression("i32", lanes),
    )
    .map(([form, left, right]) => form.replaceAll("#", left).replaceAll("@", right));
  const stores = [
    ...["c[$] = #;", "c[$] = #;", "c[$] = #;", "if (?) c[$] = #;", "if (?) c[$] = #; else c[$] = @;"],
    ...["if (?) continue; c[$] = #;", "c[$] = #; if (?) c[$] = @;", "c[$] = ? ? # : @;"],
    ...["c[2 * i + 1] = #; c[2 * i] = @;", "c[3 * i] = #; c[3 * i + 1] = @; c[3 * i + 2] = #;"],
  ];
  const store = fc
    .tuple(fc.constantFrom(...stores), index, stored, stored, condition)
    .map(([form, at, one, other, test]) =>
      form.replace(
        /\?(?! #)|[$#@]/g,
        (mark) => ({ $: at, "?": test, "#": `${lanes[2]}(${one})`, "@": `${lanes[2]}(${other})` })[mark],
      ),
    );
  return fc.constantFrom("i32", "int").chain((type) => {
    const steps = [
      "t += #;",
      "t -= #;",
      "t ^= #;",
      "t |= #;",
      "t = Math.min(t, #);",
      "{ const v = #; if (v > t) t = v; }",
      "if (# > 9) t++;",
      "t = t * 3 + #;",
      "t &= #;",
      "if (?) t = 9;",
      "t = Math.max(t, #);",
      "if (?) t += #;",
      "if (?) t += #; else t -= 1;",
      "if (?) t = Math.min(t, #);",
    ];
    const reduce = fc
      .tuple(fc.constantFrom(...steps), expression(type, lanes), condition)
      .map(([form, value, test]) => form.replace("?", test).replace("#", value));
    const parameters = lanes.map((lane, slot) => `${"abc"[slot]}: ${ARRAYS[lane].name}`).join(", ");
    return fc
      .tuple(fc.constantFrom(...HEADERS), fc.array(fc.oneof(store, reduce), { minLength: 1, maxLength: 2 }))
      .map(([header, body]) => ({
        lanes,
        source: `import { ${Object.keys(ARRAYS).join(", ")}, int, BitOperations } from "lanegen/intrinsics";
export function run(${parameters}, n: int, k: int): i64 {
  let t: ${type} = 5;
  for (${header}) { ${body.join(" ")} }
  return i64(t);
}`,
      }));
  });
});

/** In words of eight bytes. */
const REGION = 1300;

const call = fc.record({
  starts: fc.oneof(
    { weight: 2, arbitrary: fc.constant([0, REGION, 2 * REGION]) },
    fc.array(fc.nat(40), { minLength: 3, maxLength: 3 }),
  ),
  length: fc.constantFrom(1250, 1250, 1250, 70),
  n: fc.oneof(fc.nat(40), fc.integer({ min: 250, max: 300 })),
  k: fc.nat(9),
});

// These bits are a modest number in every float lane, and anything at all in the integer ones.
const WORDS = new Uint32Array(6 * REGION).map((_, slot) => (Math.imul(slot + 1, 0x9e3779b1) & 0x81ffffff) | 0x40000000);

function outcome(image, lanes, { starts, length, n, k }) {
  const { buffer } = WORDS.slice();
  const regions = lanes.map(
    (lane, slot) =>
      (new Set(lanes).size > 1 && lanes.some(isFloat) ? slot * REGION : starts[slot]) * 8 +
      (slot % 2) * ARRAYS[lane].BYTES_PER_ELEMENT,
  );
  const arrays = lanes.map((lane, slot) => new ARRAYS[lane](buffer, regions[slot], length));
  let result: unknown;
  try {
    result = image.exports.run(...arrays, n, k);
  } catch (error) {
    result = error.message;
  }
  const bits = crc32(new Uint8Array(buffer));
  const stored = new ARRAYS[lanes[2]](buffer);
  for (let slot = 0; slot < stored.length; slot++) if (Number.isNaN(stored[slot])) stored[slot] = Number.NaN;
  return { result, memory: crc32(new Uint8Array(buffer)), bits };
}

test("optimised loops leave the interpreter's memory, result and error, and the same bits on every tier", () => {
  const property = fc.property(kernel, fc.array(call, { minLength: 6, maxLength: 6 }), ({ lanes, source }, calls) => {
    const { image, diagnostics } = compile(source, { instructionSet: "native", verify: true });
    expect(diagnostics).toEqual([]);
    const unoptimised = compile(source, { instructionSet: "x86-64", optimize: false }).image;
    const [reference, plain] = [load(image, { mode: "interpreter" }), load(unoptimised)];
    const tiers = [[], ["avx512"], ["avx2"], ["sse3"]].map((disable) => load(image, { disable }));
    tiers.push(load(image, { mode: "jit", maxVectorBits: 256 }));
    for (const drawn of calls) {
      const [expected, { bits }] = [outcome(reference, lanes, drawn), outcome(plain, lanes, drawn)];
      for (const tier of tiers) expect(outcome(tier, lanes, drawn)).toEqual({ ...expected, bits });
    }
  });
  fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 80),
    endOnFailure: true,
  });
});
