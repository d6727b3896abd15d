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

test("on Arm64 an array whose address has a tag in its top byte passes through each kind of call", (context) => {
  needsMachine(context, "cortex-a53");
  const script = `import koffi from "koffi";
    import { load } from "lanegen/loader";
    const { arrays1 } = load(${JSON.stringify(imageFile(context, { targetArch: "arm64" }, EDGE_SOURCE))}).exports;
    const memory = new Int32Array(new ArrayBuffer(4096)).map((_, index) => index);
    const tagged = new Int32Array(koffi.view(koffi.address(memory) + 4n * 77n + (0xb4n << 56n), 4));
    console.log(JSON.stringify([arrays1(tagged), arrays1.prepare(tagged)(), await arrays1.async(tagged), memory[0]]));`;
  expect(runNodeOn("cortex-a53", script, { env }).output).toEqual([77, 77, 77, 0]);
});
