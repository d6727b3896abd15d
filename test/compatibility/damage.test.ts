// Damages a real image, repairs its checksum, and hands it to everything that reads images. None of it is run, since
// changed code may do anything. DAMAGE_RUNS=20000 makes a longer search.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { runDump } from "../../cli/dump/index.js";
import { UsageError } from "../../cli/failure.js";
import { compileMethod } from "../../codegen/index.js";
import { InvalidIlError } from "../../il/errors.js";
import { flatten } from "../../il/interpreter/steps.js";
import { ImageError, ImageFile } from "../../image-format/index.js";
import { writeSeal } from "../../image-format/seal.js";
import { parseCpu } from "../../isa/index.js";
import { programIn } from "../../loader/jit/program.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { CURRENT } from "./fixtures.js";

const RUNS = Number(process.env.DAMAGE_RUNS ?? 1000);
const IMAGE = readFileSync(join(CURRENT.folder, "all.r2r"));
const FILE = new ImageFile(IMAGE);
const CPUS = [parseCpu("x64", "x86-64"), parseCpu("x64", "x86-64-v4"), parseCpu("arm64", "armv8-a,sve")];

const CHANGES = fc.oneof(
  fc.nat(7).map((bit) => (byte) => byte ^ (1 << bit)),
  fc.constantFrom(-2, -1, 1, 2).map((step) => (byte) => byte + step),
  fc.constantFrom(0, 0x7f, 0xff).map((value) => () => value),
);

/** Copies of the image, each with a few bytes changed within one of the extents. */
function* damaged(extents, numRuns) {
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), CHANGES), { minLength: 1, maxLength: 2 });
  for (const [index, changes] of fc.sample(fc.tuple(fc.noBias(fc.nat(extents.length - 1)), edits), {
    seed: 1,
    numRuns,
  })) {
    const { offset, size } = extents[index];
    const bytes = Buffer.from(IMAGE);
    for (const [at, change] of changes) bytes[offset + (at % size)] = change(bytes[offset + (at % size)]);
    writeSeal(bytes);
    yield { bytes, index };
  }
}

test("damaged IL is refused, or else the JIT and the interpreter both take it", () => {
  const extents = Array.from(FILE.il, (il) => ({ offset: il.byteOffset - IMAGE.byteOffset, size: il.length }));
  const outcomes = new Set();
  let accepted = 0;
  for (const { bytes, index } of damaged(extents, RUNS)) {
    try {
      const program = programIn(new ImageFile(bytes));
      flatten(program.functionAt(index), program.tables, { arch: "x64", vectorBits: 128 });
      const { arch, sets, vectorBits } = CPUS[accepted++ % CPUS.length];
      compileMethod(program, index, { arch, baseline: sets, available: sets, vectorBits }, { verify: true });
      outcomes.add("compiled");
    } catch (error) {
      const cause = error.cause ?? error;
      outcomes.add(cause instanceof InvalidIlError || cause instanceof ImageError ? "refused" : error.stack);
    }
  }
  expect(outcomes).toEqual(new Set(["compiled", "refused"]));
});

test("the dump tool shows a damaged image or refuses it", async (context) => {
  const path = join(temporaryFolder(context), "damaged.r2r");
  const silenced = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockReturnValue(true));
  context.onTestFinished(() => silenced.map((spy) => spy.mockRestore()));
  const views = { disasm: true, raw: true, thunks: true, il: true, why: ["d*"], cpu: ["x86-64-v3"], verify: true };
  const flags = { ...views, diff: join(CURRENT.folder, "all.r2r"), html: `${path}.html` };
  const sections = FILE.sections.filter(({ name }) => !/tab$|sources$/.test(name));
  const outcomes = new Set();
  for (const { bytes } of damaged(sections, RUNS / 50)) {
    writeFileSync(path, bytes);
    const refusal = (error) => (error instanceof UsageError ? "refused" : error.stack);
    outcomes.add(await runDump(path, flags).then(() => "shown", refusal));
    for (const spy of silenced) spy.mockClear();
  }
  expect(outcomes).toEqual(new Set(["shown", "refused"]));
});
