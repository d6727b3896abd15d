// Generated programs and the portable API, on an emulated Armv8.0 core against the interpreter.
// LANEGEN_ARM64_ALL_TYPES has every vector type checked. `npm run fuzz -- --arch arm64` tries more programs.

import { expect, test } from "vitest";
import { suitesOf, TYPES } from "../portable/prepare.js";
import { differencesOnArm64, generatedPrograms, runWithData } from "../support/arm64.js";
import { needsMachine } from "../support/emulated.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const ALL_TYPES = process.env.LANEGEN_ARM64_ALL_TYPES;
const timeout = ALL_TYPES ? 0 : undefined;

const SOME_TYPES = [
  "Vector64<i8>",
  "Vector128<u8>",
  "Vector128<i16>",
  "Vector128<f32>",
  "Vector<u64>",
  "Vector256<f64>",
];

test("generated programs give the interpreter's results", async (context) => {
  needsMachine(context, "cortex-a53");
  expect(await differencesOnArm64(generatedPrograms("cortex-a53", 1, 100))).toEqual([]);
});

test("the portable operations give the interpreter's results", { timeout }, (context) => {
  needsMachine(context, "cortex-a53");
  const suites = (ALL_TYPES ? TYPES : SOME_TYPES).flatMap((type) => suitesOf(type, { tiers: ["neon"] }));
  expect(() => runWithData("test/portable/replay.mjs", suites, temporaryFolder(context))).not.toThrow();
});
