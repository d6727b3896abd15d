import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { needsMachine, runNodeOn } from "../support/emulated.js";
import { CURRENT, FIXTURES } from "./fixtures.js";

const cases = FIXTURES.flatMap((fixture) => ["cortex-a53", "sve128"].map((machine) => ({ ...fixture, machine })));

test.for(cases)("$name runs through its wrapper on $machine", ({ folder, code, machine }, context) => {
  needsMachine(context, machine);
  const script = `import { exercise } from "./test/compatibility/exercise.mjs";
    await exercise(await import(${JSON.stringify(pathToFileURL(join(folder, "all.r2r.js")))}), process.arch);`;
  const { stderr } = runNodeOn(machine, script, { env: { LANEGEN_LOG: "1" } });
  expect(stderr).toContain(`inImage: ${code === CURRENT.code ? "image" : "jit"}`);
  expect(stderr).toContain("inJit: jit");
});
