import { expect, test } from "vitest";
import { windowsPath } from "../../scripts/emulation/machines.mjs";
import { EDGE_ANSWERS, EDGE_SOURCE, edgeScript, FLUSHING_ANSWERS, flushingScript } from "../loader/edges.js";
import { needsMachine, runNodeOn } from "../support/emulated.js";
import { compileC, imageFile } from "./support.js";

const env = { LANEGEN_MODE: "image" };

test.for([
  ["cortex-a53", "arm64", String],
  ["windows", "x64", windowsPath],
])("on %s every count of arrays passes through every kind of call", ([machine, targetArch, pathOf], context) => {
  needsMachine(context, machine);
  const path = JSON.stringify(pathOf(imageFile(context, { targetArch }, EDGE_SOURCE)));
  expect(runNodeOn(machine, edgeScript(path), { env }).output).toEqual(EDGE_ANSWERS);
});

test("on Arm64 kernels keep subnormals and round to nearest whatever a library has set", (context) => {
  needsMachine(context, "cortex-a53");
  const library = compileC(context, "aarch64-linux-gnu-gcc", "flush-to-zero.c", "-shared", "-fPIC");
  const path = JSON.stringify(imageFile(context, { targetArch: "arm64" }, EDGE_SOURCE));
  expect(runNodeOn("cortex-a53", flushingScript(path, library), { env }).output).toEqual(FLUSHING_ANSWERS);
});
