// The one rule: whatever flags built an image, a host gets the same bits from it as from its own JIT.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { parseCpu, SETS } from "../../isa/index.js";
import { generateCall } from "../fuzz/calls.js";
import { generateProgram } from "../fuzz/generate/program.js";
import { run } from "../fuzz/outcome.js";
import { Random } from "../fuzz/random.js";
import { print } from "../fuzz/syntax.js";
import { imageOf } from "../loader/support.js";

const MIXED = readFileSync(new URL("kernels/mixed.simd.ts", import.meta.url), "utf8");

const OPTIONAL_SETS = SETS.x64.map(({ name }) => name).filter((name) => name !== "sse2");
const DECISIVE_SETS = ["ssse3", "sse4.1", "sse4.2", "popcnt", "lzcnt", "avx", "fma", "bmi2", "avx2", "avx512"];
const set = fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...DECISIVE_SETS) }, fc.constantFrom(...OPTIONAL_SETS));
const setList = fc.array(set, { minLength: 1, maxLength: 4 }).map((sets) => sets.join());
const width = fc.constantFrom(undefined, undefined, 128, 256, 512);

const buildFlags = fc.record({
  instructionSet: fc.oneof(fc.constantFrom("x86-64", "x86-64", "x86-64-v2", "x86-64-v3"), set),
  optimisticInstructionSet: fc.oneof(fc.constantFrom(undefined, "none"), setList),
  variants: fc.array(setList, { maxLength: 2 }),
  maxVectorTBitwidth: width,
  optimize: fc.constantFrom(true, true, true, false),
});
const hostMasks = (count) =>
  fc.array(fc.record({ disable: fc.array(set, { maxLength: 2 }), maxVectorBits: width }), {
    minLength: count,
    maxLength: count,
  });

function callsOfMixed() {
  const random = new Random(7);
  const memory = Buffer.concat([
    new Uint8Array(Float32Array.from({ length: 64 }, () => random.word() / 2 ** 31).buffer),
    new Uint8Array(Uint32Array.from({ length: 32 }, () => random.word()).buffer),
  ]);
  const values = { name: "values", value: { lane: "f32", offset: 0, length: 64 } };
  const words = { name: "words", value: { lane: "i32", offset: 256, length: 32 } };
  const takes = {
    ...{ hostWidth: [values], fixedWidths: [words], forgetsToCheck: [values] },
    ...{ checksForHelpers: [values, words], mutualRecursion: [values, words], delegates: [values, words] },
  };
  return Object.entries(takes).map(([name, args]) => [name, { memory, args }]);
}

/** Returns the image as loaded in the mode `auto`. */
function expectSameAsJit(bytes, mask, calls) {
  const [auto, jit] = ["auto", "jit"].map((mode) => load(bytes, { ...mask, mode }));
  const outcomes = (image) =>
    calls.map(([name, call]) => {
      const { result, memory } = run(image.exports[name], call);
      return [name, result, Buffer.from(memory).toString("hex")];
    });
  expect(outcomes(auto)).toEqual(outcomes(jit));
  return auto;
}

test("image and JIT bodies call each other, and give the bits that the JIT alone gives", (context) => {
  const calls = callsOfMixed();
  const edges = [
    ["hostWidth", "fuse"],
    ["fixedWidths", "asks"],
    ["checksForHelpers", "assumesFma"],
    ["even", "odd"],
    ["odd", "even"],
  ];
  const mixtures = new Set();
  const property = fc.property(buildFlags, hostMasks(3), (flags, masks) => {
    const bytes = imageOf(MIXED, flags);
    for (const mask of masks) {
      const image = expectSameAsJit(bytes, mask, calls);
      for (const edge of edges)
        mixtures.add(edge.map((name) => `${name} ${image.status(name).source}`).join(" calls "));
    }
  });
  fc.assert(property, { seed: 3, numRuns: 30 });

  const { cpu } = load(imageOf(MIXED, { instructionSet: "x86-64" }));
  const hasV3 = [...parseCpu("x64", "x86-64-v3").sets].every((name) => cpu.sets.has(name));
  context.skip(!hasV3, "skipped: the mixtures that arise are known only for x86-64-v3");
  expect([...mixtures]).toEqual(
    expect.arrayContaining([
      "hostWidth image calls fuse jit",
      "fixedWidths image calls asks jit",
      "checksForHelpers jit calls assumesFma image",
      "even image calls odd jit",
      "even jit calls odd image",
    ]),
  );
});

test("generated programs give the bits that the JIT gives", () => {
  const property = fc.property(fc.nat(), buildFlags, hostMasks(2), (seed, flags, masks) => {
    const program = generateProgram(seed);
    const random = new Random(seed);
    const calls = Array.from({ length: 4 }, () => ["main", generateCall(random, program)]);
    const bytes = imageOf(print(program.declarations), { ...flags, verify: false });
    for (const mask of masks) expectSameAsJit(bytes, mask, calls);
  });
  fc.assert(property, { seed: 5, numRuns: 15, endOnFailure: true });
});
