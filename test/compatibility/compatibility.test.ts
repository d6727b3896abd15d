// What released versions wrote must go on working. A failure here is never mended by recording a fixture again:
// docs/image-format.md says what to do instead.

import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { brotliDecompressSync } from "node:zlib";
import { load } from "lanegen/loader";
import { describe, expect, test } from "vitest";
import { readElf, writeElf } from "../../image-format/elf.js";
import { ImageFile } from "../../image-format/index.js";
import { writeSeal } from "../../image-format/seal.js";
import { CLI } from "../cli/support.js";
import { runNode } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { exercise } from "./exercise.mjs";
import { CURRENT, FIXTURES, isInput } from "./fixtures.js";
import { codeIdentities, formatIdentities } from "./identities.js";

const [OWN, FOREIGN] = process.arch === "x64" ? ["all.r2r", "all.arm64.r2r"] : ["all.arm64.r2r", "all.r2r"];

/** Checks every result. Returns where the exports' code came from. */
async function sourcesAfterUse(source, options) {
  const image = load(source, options);
  await exercise(image.exports, options?.mode === "interpreter" ? null : process.arch);
  return [...new Set(Object.keys(image.exports).map((name) => image.status(name).source))];
}

function missingFrom(present, recorded) {
  const known = new Set(present);
  return recorded.filter((line) => !known.has(line));
}

test("the present version has a fixture", () => {
  expect(FIXTURES.at(-1)).toEqual(CURRENT);
});

describe.each(FIXTURES)("$name", ({ folder, code }) => {
  const isTrusted = code === CURRENT.code;

  test("its bodies run on each tier, and call the JIT's", async () => {
    const tiers = process.arch === "x64" ? [[], ["avx512"], ["avx"], ["sse3"]] : [["sve"]];
    for (const disable of tiers) {
      expect(await sourcesAfterUse(join(folder, OWN), { disable })).toContain(isTrusted ? "image" : "jit");
      const image = load(join(folder, OWN), { disable });
      const chain = ["across", "inJit", "inImage"].map((name) => image.status(name).source);
      if (isTrusted) expect(chain).toEqual(["image", "jit", "image"]);
    }
  });

  test("its IL runs by JIT and interpreted", async () => {
    expect(await sourcesAfterUse(join(folder, OWN), { mode: "jit" })).toEqual(["jit"]);
    expect(await sourcesAfterUse(join(folder, FOREIGN))).toEqual(["jit"]);
    expect(await sourcesAfterUse(join(folder, OWN), { mode: "interpreter" })).toEqual(["interpreter"]);
  });

  test.each(["all.r2r.js", "all.r2r.cjs", "embedded.r2r.js"])("its wrapper %s runs", (wrapper) => {
    const script = `import { exercise } from "./test/compatibility/exercise.mjs";
      await exercise(await import(${JSON.stringify(pathToFileURL(join(folder, wrapper)))}), process.arch);
      console.log(true);`;
    expect(runNode(script)).toMatchObject({ output: true, stderr: "" });
  });

  test("its sources and config file build for the same targets", async (context) => {
    const copy = temporaryFolder(context);
    for (const name of readdirSync(folder).filter(isInput)) copyFileSync(join(folder, name), join(copy, name));
    const run = spawnSync(process.execPath, [CLI, "build"], { cwd: copy, encoding: "utf8" });
    expect(run).toMatchObject({ status: 0, stdout: "" });
    const targetsIn = (place, name) => new ImageFile(readFileSync(join(place, name))).targets;
    for (const name of [OWN, FOREIGN]) expect(targetsIn(copy, name)).toEqual(targetsIn(folder, name));
    expect(await sourcesAfterUse(join(copy, OWN))).toContain("image");
  });

  test("every name and number that it could refer to means the same", () => {
    const recorded = JSON.parse(brotliDecompressSync(readFileSync(join(folder, "identities.json.br"))));
    expect(recorded.format.length).toBeGreaterThan(10_000);
    expect(missingFrom(formatIdentities(), recorded.format)).toEqual([]);
    if (isTrusted) expect(missingFrom(codeIdentities(), recorded.code)).toEqual([]);
  });
});

describe("an image from another release", () => {
  /** The present fixture, with each section passed through `change`. */
  function rewritten(change) {
    const { arch, sections } = readElf(readFileSync(join(CURRENT.folder, OWN)));
    const own = sections.filter(({ name }) => !name.endsWith("tab"));
    const file = writeElf(arch, own.flatMap(change), []);
    writeSeal(file);
    return file;
  }

  test.each([-1, 1])("whose code version differs by %i runs none of its bodies and thunks", async (step) => {
    const image = rewritten(({ name, bytes }) => {
      if (name === ".lanegen.header") bytes[0] += step;
      // As an instruction, this traps on both architectures.
      if (name === ".text") bytes.fill(0xff);
      return { name, bytes };
    });
    expect(await sourcesAfterUse(image)).toEqual(["jit"]);
    const reason = `machine code has version ${CURRENT.code + step}, and this release runs only version ${CURRENT.code}`;
    expect(load(image).status("first").reason).toContain(reason);
    expect(() => load(image, { mode: "image" }).exports.first(new Float32Array(1))).toThrow(reason);
  });

  test("may have more sections, and more fields in its header", async () => {
    const image = rewritten(({ name, bytes }) => {
      if (name !== ".lanegen.header") return { name, bytes };
      const more = Buffer.from("more");
      return [
        { name, bytes: Buffer.concat([bytes, more]) },
        { name: ".lanegen.later", bytes: more },
      ];
    });
    expect(await sourcesAfterUse(image)).toContain("image");
  });
});
