// What SVE bodies record, and the rules of `movprfx`.
import { spawnSync } from "node:child_process";
import { compile } from "lanegen";
import { expect, test } from "vitest";
import { allForms, encode, formNamed } from "../../codegen/arm64/encoding/forms.js";
import { SveAssembler, takesPrefix } from "../../codegen/arm64/sve/emitter.js";
import { ImageFile } from "../../image-format/index.js";
import { needsCommands } from "../support/needs.js";

function vectorBitsOf(statement, instructionSet) {
  const source = `import { Vector, Vector128, Vector256, i64, int } from "lanegen/intrinsics";
    export function kernel(x: BigInt64Array, n: int): void { ${statement} }`;
  const options = { targetArch: "arm64", instructionSet, optimisticInstructionSet: "none", verify: true };
  const { image, diagnostics } = compile(source, options);
  expect(diagnostics).toEqual([]);
  const file = new ImageFile(image);
  return file.method(file.exportAt(0).function).bodies[0].vectorBits;
}

test.for([
  ["Vector.load(x, 0).store(x, 1);", "sve256", 256],
  ["Vector256.load(x, 0).store(x, 1);", "sve256", 256],
  ["Vector256.load(x, 0).store(x, 1);", "sve512", 512],
  ["Vector256.load(x, 0).store(x, 1);", "sve128", null],
  ["Vector128.loadPartial(x, 0, n).multiply(Vector128.load(x, 2)).store(x, 1);", "sve256", null],
  ["for (let i = 0; i < x.length; i++) x[i] *= x[i];", "sve512", 512],
  ["for (let i = 1; i < x.length; i++) x[i] *= x[i - 1];", "sve512", null],
  ["if (Vector256.isHardwareAccelerated) x[0] = 1n;", "armv8-a", 128],
])("%s for %s records the length %s", ([statement, sets, bits]) => {
  expect(vectorBitsOf(statement, sets)).toBe(bits);
});

test("the assembler refuses what may not follow movprfx", () => {
  const after = (name, ...values) => {
    const assembler = new SveAssembler(() => {}, 32);
    assembler.emit("movprfx z, z", 1, 2);
    return () => assembler.emit(name, ...values);
  };
  expect(after("mul z.s, p/m, z.s, z.s", 1, 1, 2)).not.toThrow();
  expect(after("mul z.s, p/m, z.s, z.s", 3, 0, 2)).toThrow("cannot follow");
  expect(after("mul z.s, p/m, z.s, z.s", 1, 0, 1)).toThrow("cannot follow");
  expect(after("add z.s, z.s, z.s", 1, 2, 3)).toThrow("cannot follow");
  expect(after("sli z.s, z.s, #", 1, 2, 3)).toThrow("cannot follow");
});

test("llvm-mc lets a prefix come before every form that takes one", (context) => {
  needsCommands(context, "llvm-mc-19");
  const prefix = encode(formNamed("movprfx z, z"), [0, 9]);
  const words = allForms()
    .filter(takesPrefix)
    .flatMap((form) => [
      prefix,
      encode(
        form,
        form.operands.map(({ kind }, slot) => (kind === "register" ? slot : 1)),
      ),
    ]);
  const run = (input, ...flags) =>
    spawnSync("llvm-mc-19", ["-triple=aarch64", "-mattr=+sve2", ...flags], { input, encoding: "utf8" });
  const { stdout } = run(new Uint8Array(new Uint32Array(words).buffer).join(" "), "--disassemble");
  expect(stdout.match(/movprfx/g)?.length).toBe(words.length / 2);
  expect(run(stdout).stderr).toBe("");
});
