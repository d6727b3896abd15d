// Generated programs and the portable API at each length of SVE register, against the interpreter. Fixed-width floats
// are also held to NEON's bits. LANEGEN_SVE_TYPES is a pattern of the vector types to check.

import { describe, expect, test } from "vitest";
import { suitesOf, TYPES } from "../portable/prepare.js";
import { differencesOnArm64, generatedPrograms, runWithData } from "../support/arm64.js";
import { needsMachine } from "../support/emulated.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const PATTERN = process.env.LANEGEN_SVE_TYPES;
const timeout = PATTERN ? 0 : undefined;

describe.for([
  { machine: "sve128", types: ["Vector<i64>"] },
  { machine: "sve256", types: ["Vector256<f32>", "Vector512<u8>"] },
  { machine: "sve512", types: ["Vector256<f64>", "Vector<i16>"] },
])("on $machine", ({ machine, types }) => {
  test("the portable operations give the interpreter's results", { timeout }, (context) => {
    needsMachine(context, machine);
    const chosen = PATTERN ? TYPES.filter((type) => new RegExp(PATTERN).test(type)) : types;
    const suites = chosen.flatMap((type) =>
      suitesOf(type, { tiers: /\d<f/.test(type) ? ["neon", machine] : [machine] }),
    );
    expect(() => runWithData("test/portable/replay.mjs", suites, temporaryFolder(context), machine)).not.toThrow();
  });

  test("generated programs give the interpreter's results", async (context) => {
    needsMachine(context, machine);
    const seed = Number(machine.slice(3));
    const programs = ["vectors", "platform"].flatMap((topic) => generatedPrograms(machine, seed, 10, topic));
    expect(await differencesOnArm64(programs, machine)).toEqual([]);
  });
});
