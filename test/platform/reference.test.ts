import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { PORTABLE } from "../../intrinsics/portable/table.js";
import { temporaryFolder } from "../support/temporary-folder.js";

test("the reference has every method, with a result only where the host ran it", (context) => {
  const folder = temporaryFolder(context);
  execFileSync(process.execPath, ["scripts/run-typescript.mjs", "scripts/reference/main.ts", folder], {
    env: { ...process.env, LANEGEN_DISABLE: "avx512" },
  });
  const entriesOf = (name) => {
    const [, ...sections] = readFileSync(join(folder, `${name}.md`), "utf8").split("\n## ");
    return new Map(sections.map((text) => [text.split("\n", 1)[0], text]));
  };
  expect([...entriesOf("Portable").keys()]).toEqual(Object.keys(PORTABLE).sort());
  for (const entry of PLATFORM_CLASSES.filter(({ methods }) => methods().length > 0)) {
    expect([...entriesOf(entry.name).keys()]).toEqual(entry.methods().toSorted());
  }

  expect(entriesOf("Vector3").get("cross")).toContain("`(left: Vector3, right: Vector3): Vector3`");
  expect(entriesOf("BitOperations").get("popCount")).toContain("How many bits are set.");

  const add = entriesOf("Sse2").get("add");
  expect(add).toContain("left: Vector128<i32> = [3, -8, 21, 6]\n  right: Vector128<i32> = [21, 6, -1, 6]");
  expect(add).toContain("-> result: Vector128<i32> = [24, -2, 20, 12]");
  expect(add).toMatch(/^ {2}paddd xmm/m);
  const compress = entriesOf("Avx512F").get("compress");
  expect(compress).toMatch(/Not run.*vpcompressd zmm/s);
  expect(compress).not.toContain("->");
  expect(entriesOf("AdvSimd.Arm64").get("storeVectorAndZip")).toMatch(/\[value0, value1\]\).*st2 /s);
});
