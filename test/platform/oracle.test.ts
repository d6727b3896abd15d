// Every x86 overload, or a sample: compiled with the verifiers on, audited by iced-x86, and compared with its C twin.
// oracle/bochs.ts makes the same comparison on an emulated processor that has every set.
import iced from "iced-x86";
import { detectCpu } from "lanegen/loader";
import { beforeAll, expect, test } from "vitest";
import { mapInstructions } from "../../cli/decoders/x64.js";
import { setsOfInstruction } from "../../cli/decoders/x64-features.js";
import { ImageFile } from "../../image-format/index.js";
import { needsCommands } from "../support/needs.js";
import { IS_THOROUGH, sampleOf } from "../support/sampling.js";
import { buildTwins } from "./oracle/c-side.js";
import { compare, summary } from "./oracle/compare.js";
import { bestBatches, lowestBatches } from "./oracle/kernels.js";
import { ROWS } from "./oracle/rows.js";

const TRIED = sampleOf(ROWS);
const TRIALS = 32;
const HOST = [...detectCpu().sets];

let lowest = [];
beforeAll(() => {
  lowest = lowestBatches(TRIED);
});

/** The forms of a fused multiply-add, and the unaligned moves, each count as one instruction. */
const family = (mnemonic) =>
  mnemonic
    .replace(/^v/, "")
    .replace(/132|231/, "213")
    .replace(/^mov(up[sd]|dqu\d*)$/, "movups");

/** Its mnemonic and its sets, which iced-x86 is slow to give, follow from its code. */
const factsByCode = new Map();
function factsOf(instruction) {
  const { code } = instruction;
  if (!factsByCode.has(code)) {
    const mnemonic = family(iced.Mnemonic[instruction.mnemonic].toLowerCase());
    factsByCode.set(code, { mnemonic, sets: setsOfInstruction(instruction) });
  }
  return factsByCode.get(code);
}

test("each overload compiles to its row's instruction, and to none beyond its class's sets", () => {
  const problems = lowest.flatMap(({ image, kernels }) => {
    const methods = new Map(new ImageFile(image).methods().map((method) => [method.name, method]));
    return kernels.flatMap(({ id }) => {
      const { label, sets, instruction } = ROWS[id];
      const facts = mapInstructions(methods.get(`k${id}`).bodies[0], factsOf);
      const beyond = facts.filter((each) => each.sets.some((set) => !sets.includes(set)));
      const found = facts.some(({ mnemonic }) => mnemonic === family(instruction));
      return [
        ...beyond.map(({ mnemonic }) => `${label} uses ${mnemonic}`),
        ...(found ? [] : [`${label} lacks ${instruction}`]),
      ];
    });
  });
  expect(problems).toEqual([]);
  expect(lowest.flatMap(({ kernels }) => kernels).length).toBe(TRIED.length);
});

test("each overload that this host can run gives the bits of its C twin", (context) => {
  needsCommands(context, "gcc");
  const report = compare(buildTwins(TRIED), [...lowest, ...bestBatches(HOST, TRIED)], { trials: TRIALS });
  if (IS_THOROUGH) console.log(summary(report));
  expect(report.differences).toEqual([]);
  expect(report.run.size).toBe(TRIED.filter(({ sets }) => sets.every((set) => HOST.includes(set))).length);
});
