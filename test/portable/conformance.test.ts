// Every portable overload: in the interpreter against JavaScript, and natively against the interpreter and the other
// tiers. To be quick, this tries a sample of the types (each, in CI) on some tiers. run.ts tries them all.
import { expect, test } from "vitest";
import { PORTABLE } from "../../intrinsics/portable/table.js";
import { classOf } from "../../intrinsics/types.js";
import { sampleOf } from "../support/sampling.js";
import { APPROXIMATE } from "./operation-suite.js";
import { suitesOf, TYPES } from "./prepare.js";
import { referenceOf } from "./reference.js";
import { differences, reachableTiers, replay } from "./replay.mjs";

const SSE = ["sse2", "ssse3", "sse4.1", "sse4.2"];
const AVX512 = ["avx512", "avx512vbmi"];

/** For each class, groups of tiers. The lane types take turns among the tiers of a group. */
const GROUPS = {
  Vector: [[...SSE, "avx", "avx2", ...AVX512]],
  Vector64: [SSE, ["avx", "avx2", "avx512"]],
  Vector128: [["sse2"], ["ssse3", "sse4.1"], ["sse4.2", "avx", "avx2"], ["avx512"]],
  Vector256: [["avx"], ["avx2"], AVX512],
  Vector512: [[...SSE, "avx", "avx2"], AVX512],
};

test.for(sampleOf(TYPES))("%s", (type) => {
  const groups = GROUPS[classOf(type)].map((group) => group.filter((tier) => reachableTiers().includes(tier)));
  const turn = TYPES.indexOf(type) + (type.includes("<u") ? 1 : 0);
  const suites = suitesOf(type, { tiers: groups.flatMap((group) => group[turn % group.length] ?? []) });
  expect(suites.flatMap((suite) => [...suite.failures, ...replay(suite)]).slice(0, 10)).toEqual([]);
});

test("every exact operation on values has a reference", () => {
  const isOnValues = ([, { signatures, property }]) => !property && !signatures[0].includes("[]");
  const unchecked = Object.entries(PORTABLE)
    .filter(isOnValues)
    .map(([name]) => name)
    .filter((name) => !referenceOf(name));
  expect(unchecked.sort()).toEqual([...APPROXIMATE, "multiplyAddEstimate"].sort());
});

test("the comparison forgives another NaN only where it is told to", () => {
  const [one, other, number] = [0x7fc00000, 0x7fc00001, 1].map(
    (bits) => new Uint8Array(new Uint32Array(16).fill(bits).buffer),
  );
  const slots = [{ label: "x", lane: "f32", tolerance: "nan" }];
  expect(differences(slots, one, other, false)).toEqual([]);
  expect(differences(slots, one, other, true)).toEqual(["x: lane 0 is 0x7fc00000, not 0x7fc00001"]);
  expect(differences(slots, one, number, false)).toHaveLength(1);
});
