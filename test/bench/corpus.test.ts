import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { agreeingContenders, hostTiers, OPEN, SET_ASIDE, THIS_CHECKOUT } from "../../bench/corpus/contenders.js";
import { drawSetAside } from "../../bench/corpus/draw.js";
import { argumentsFor, permutation, times } from "../../bench/corpus/inputs.js";
import { checkAgreement, withinUlps } from "../../bench/harness/agreement.mjs";
import { randomData } from "../../bench/harness/data.mjs";
import { projectPath } from "../../bench/harness/paths.mjs";
import { needsCommands } from "../support/needs.js";
import { IS_THOROUGH } from "../support/sampling.js";

const ALL = [...OPEN, ...SET_ASIDE];
const namesOf = (kernels) => kernels.map(({ name }) => name).sort();

describe("the corpus", () => {
  test("sets aside the third that the draw gives", () => {
    expect(new Set(namesOf(ALL)).size).toBe(ALL.length);
    expect(namesOf(SET_ASIDE)).toEqual([...drawSetAside(namesOf(ALL))].sort());
  });

  test.each([
    ["open", OPEN],
    ["set-aside", SET_ASIDE],
  ])("has a row for each kernel in %s", (folder, kernels) => {
    const path = projectPath(`bench/corpus/${folder}`);
    const exported = readdirSync(path)
      .filter((file) => file.endsWith(".simd.ts"))
      .flatMap((file) => readFileSync(`${path}/${file}`, "utf8").match(/(?<=^export function )\w+/gm));
    expect(exported.sort()).toEqual(namesOf(kernels));
  });
});

describe("a kernel of the corpus gives the bits of its twin in C", () => {
  // Twins are built a file at a time, so the sample is of files.
  const files = [...new Set(OPEN.map(({ cFile }) => cFile))];
  const drawn = Array.from(randomData().integers(Int32Array, 3, files.length), (index) => files[index]);
  const kernels = IS_THOROUGH ? ALL : OPEN.filter(({ cFile }) => drawn.includes(cFile));

  for (const kernel of kernels) {
    // A reporter prints titles, and their times.
    const title = kernel.folder === "open" ? kernel.name : "one that is set aside";
    test(title, (context) => {
      if (hostTiers().length === 0) context.skip("skipped: needs AVX2");
      needsCommands(context, "gcc");
      for (const tier of hostTiers()) {
        const check = () => agreeingContenders(kernel, tier, [THIS_CHECKOUT], ["gcc"]);
        expect(check, `${kernel.name}/${tier.name}`).not.toThrow();
      }
    });
  }
});

describe("the arguments from a row", () => {
  const signature = { names: ["out", "order", "step"], parameters: ["Float32Array", "Int32Array", "int"] };

  test("follow the signature", () => {
    const [out, order, step] = argumentsFor(signature, { length: 50, out: times(2), order: permutation, step: 3 });
    expect([out.constructor, out.length, step]).toEqual([Float32Array, 100, 3]);
    expect(order.toSorted()).toEqual(Int32Array.from(order.keys()));
    expect(order).not.toEqual(order.toSorted());
  });

  test("are refused if a name is misspelt or an integer is missing", () => {
    expect(() => argumentsFor(signature, { stride: 3 })).toThrow("its row names stride, which is not a parameter");
    expect(() => argumentsFor(signature, {})).toThrow("its row gives no int for step");
  });
});

describe("the strict checks of answers", () => {
  const storing = (array, values, tolerance) => () => {
    const contenders = values.map((value) => ({ name: "", run: () => void array.fill(value) }));
    checkAgreement(contenders, [array], tolerance);
  };

  test("tell the zeros apart", () => {
    expect(storing(new Float32Array(1), [0, -0], Object.is)).toThrow("element 0 of array 0");
  });

  test.each([
    [Float32Array, 2 ** -23],
    [Float64Array, 2 ** -52],
  ])("count ulps in the type of the array", (type, ulp) => {
    expect(storing(new type(1), [1.5, 1.5 + 2 * ulp], withinUlps(2))).not.toThrow();
    expect(storing(new type(1), [1.5, 1.5 + 3 * ulp], withinUlps(2))).toThrow("element 0 of array 0");
  });
});
