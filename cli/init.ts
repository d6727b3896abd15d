// `lanegen init`: the smallest project that builds and tests a kernel.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { writing } from "../aot/outputs.js";
import { configPaths } from "./build/settings.js";
import { columns, type Line, paragraphs, print, styled } from "./terminal.js";

const KERNEL_PATH = "kernels/dot.simd.ts";
const TEST_PATH = "test/dot.test.mjs";
const IMAGE_PATH = "dist/kernels.r2r";

const KERNEL = `import { type f32, Vector } from "lanegen/intrinsics";

/** The sum of the products of two arrays' elements. */
export function dot(a: Float32Array, b: Float32Array): f32 {
  if (a.length !== b.length) throw new RangeError("the arrays differ in length");

  // A Vector holds as many numbers, or lanes, as the CPU handles at once: here 4, 8 or 16.
  const lanes = Vector.laneCount<f32>();
  let totals = Vector.zero<f32>();
  let i = 0;
  for (; i + lanes <= a.length; i += lanes) {
    totals = totals.add(Vector.load(a, i).multiply(Vector.load(b, i)));
  }

  // Add up the lanes, then the elements that did not fill a vector.
  let total = totals.sum();
  for (; i < a.length; i++) total += a[i] * b[i];
  return total;
}
`;

const CONFIG = `# What \`lanegen build\` does. Its flags, which \`lanegen build --help\` lists, are also keys here.
inputs: ["kernels/**/*.simd.ts"]
out: ${IMAGE_PATH}
targetarch: [x64, arm64]
`;

const TEST = `// Run \`npx lanegen build\`, then \`node --test\`.
import assert from "node:assert/strict";
import { test } from "node:test";
import { onEachTier } from "lanegen/testing";
import { dot } from "../${IMAGE_PATH}.js";

// onEachTier repeats a test as on older CPUs, whose vectors are narrower.
test("dot agrees with plain JavaScript at every length", () =>
  onEachTier(() => {
    for (let length = 0; length <= 50; length++) {
      // Small whole numbers add up exactly, in whatever order.
      const a = Float32Array.from({ length }, (_, i) => i + 1);
      const b = Float32Array.from({ length }, (_, i) => (i % 7) - 3);
      const expected = a.reduce((total, value, i) => total + value * b[i], 0);
      assert.equal(dot(a, b), expected);
    }
  }));

test("dot refuses arrays of different lengths", () => {
  assert.throws(() => dot(new Float32Array(2), new Float32Array(3)), RangeError);
});
`;

/** Returns false if anything is at the path already, even a broken link. */
function create(path: string, contents: string): boolean {
  return writing(path, () => {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(path, contents, { flag: "wx" });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
      throw error;
    }
  });
}

function isInstalled(): boolean {
  try {
    return Boolean(createRequire(resolve("package.json")).resolve("lanegen/package.json"));
  } catch {
    return false;
  }
}

function holds(path: string, contents: string): boolean {
  try {
    return readFileSync(path, "utf8") === contents;
  } catch {
    return false;
  }
}

export function initProject(): void {
  const configPath = configPaths().find((path) => existsSync(path)) ?? configPaths()[0];
  const files = Object.entries({ [KERNEL_PATH]: KERNEL, [configPath]: CONFIG, [TEST_PATH]: TEST });
  for (const [path, contents] of files) {
    print([
      create(path, contents) ? styled("good", `created ${path}`) : styled("note", `kept    ${path}, which exists`),
    ]);
  }
  const advice: Line[] = holds(configPath, CONFIG)
    ? []
    : [`The test expects ${configPath} to build ${KERNEL_PATH} into ${IMAGE_PATH}. Adjust one of the two.`];
  const steps = [
    ...(isInstalled() ? [] : [["npm install lanegen", "the compiled kernels need its loader"]]),
    ["npx lanegen build", "compile the kernels; --watch does so on every save"],
    ["node --test", "run the test"],
  ];
  const use = `In your own code: import { dot } from "./${IMAGE_PATH}.js";`;
  print(["", ...paragraphs([advice, [styled("heading", "Next:"), ...columns(steps, "  ")], [use]])]);
}
