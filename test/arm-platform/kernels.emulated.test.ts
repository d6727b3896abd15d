// The library's Arm branches: that they use Arm's instructions, and pass its checks at lengths that reach every loop.
import { join } from "node:path";
import { build } from "lanegen";
import { expect, test } from "vitest";
import { disassembleBody } from "../../cli/disassembler.js";
import { ImageFile } from "../../image-format/index.js";
import { needsMachine, runNodeOn } from "../support/emulated.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const WITH_ARM_BRANCHES = /CRC|base64|dotInt8|hamming|cut short|indexOfAny|^count|grey/i;

test.for([
  ["crc,aes,dotprod", ["crc32x", "crc32cx", "pmull", "sdot", "cnt", "tbl", "tbx", "ld3", "st4"], WITH_ARM_BRANCHES],
  ["crc", ["crc32x", "sadalp"], /CRC|dotInt8/i],
])("with %s", ([sets, mnemonics, pattern], context) => {
  needsMachine(context, "neoverse-n1");
  const out = join(temporaryFolder(context), "kernels.r2r");
  const options = { targetArch: "arm64", instructionSet: sets, optimisticInstructionSet: "none", verify: true };
  const { image } = build({ inputs: ["kernels/index.simd.ts"], out, ...options });
  const listing = new ImageFile(image)
    .methods()
    .map(({ bodies }) => disassembleBody("arm64", bodies[0]))
    .join("");
  expect(mnemonics.filter((mnemonic) => !listing.includes(` ${mnemonic} `))).toEqual([]);

  const disable = ["aes", "dotprod"].filter((set) => !sets.includes(set));
  const script = `import { load } from "lanegen/loader";
    import { CASES } from "./test/kernels/cases/index.mjs";
    const kernels = load(${JSON.stringify(out)}, { mode: "image", disable: ${JSON.stringify(disable)} }).exports;
    const cases = CASES.filter(([name]) => ${pattern}.test(name));
    for (const [, check] of cases) check({ name: "Arm", kernels, isSlow: false });
    console.log(cases.length);`;
  expect(runNodeOn("neoverse-n1", script, { flags: [] }).output).toBeGreaterThanOrEqual(2);
});
