import iced from "iced-x86";
import { hostCpu } from "lanegen/loader";
import { expect, test } from "vitest";
import { describeCpu } from "../../cli/cpu.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { cpuWith, detectX64 } from "../../isa/index.js";
import { cpuidRows } from "../support/cpuid-rows.js";
import { project } from "./support.js";

test("cpu shows what the loader would use, in this environment", (context) => {
  const { lanegen } = project(context);
  const report = JSON.parse(lanegen("cpu --json").stdout);
  expect([new Set(report.sets), report.vectorBits]).toEqual([hostCpu().sets, hostCpu().vectorBits]);
  const { stdout } = lanegen("cpu", { env: { LANEGEN_DISABLE: "sse3" } });
  expect(stdout).toMatch(/^architecture +x64 \(x86-64\)$/m);
  expect(stdout).toMatch(/^unusable +sse3 ssse3 .*: turned off by LANEGEN_DISABLE$/m);
  expect(stdout).toMatch(/^Vector<T> +128 bits$/m);
});

test("a set whose registers the system does not save is unusable, not absent", (context) => {
  const { cpuid } = cpuidRows(context).find((row) => detectX64(row.cpuid, () => 0xe7).sets.has("avx512"));
  const detected = detectX64(cpuid, () => 0x07);
  const { level, unusable, absent } = describeCpu(detected, cpuWith("x64", detected.sets));
  expect(level).toBe("x86-64-v3");
  expect(unusable).toContainEqual({ set: "avx512", reason: expect.stringContaining("operating system") });
  expect(absent).not.toContain("avx512");
});

test("intrinsics lists the whole catalog, under mnemonics that exist", (context) => {
  const entries = JSON.parse(project(context).lanegen("intrinsics --json").stdout);
  const platform = entries.filter(({ sets }) => sets.length > 0);
  expect(platform).toHaveLength(PLATFORM_CLASSES.flatMap((entry) => entry.overloads()).length);
  const signature = "(left: Vector<f32>, right: Vector<f32>): Vector<f32>";
  expect(entries).toContainEqual({ class: "Vector", method: "add", signature, instruction: null, c: null, sets: [] });
  const known = new Set(Object.keys(iced.Mnemonic).map((name) => name.toLowerCase()));
  const wide = platform.filter((entry) => /Vector(256|512)/.test(entry.signature) && entry.instruction);
  expect(wide.filter(({ instruction }) => !known.has(instruction) || !/^[vk]/.test(instruction))).toEqual([]);
});

test.for(["avx2.shuffle", "_mm256_shuffle_epi8", "VPSHUFB", "256_shuffle_epi"])("intrinsics %s", (query, context) => {
  const { stdout } = project(context).lanegen(["intrinsics", query]);
  expect(stdout).toMatch(/^Avx2\.shuffle \(avx2\)\n( .*\n)* {2}vpshufb +_mm256_shuffle_epi8 +\(value: Vector256<u8>/m);
  expect(stdout).not.toContain(".add ");
});

test("intrinsics fails when nothing matches", (context) => {
  expect(project(context).lanegen("intrinsics frobnicate --json")).toMatchObject({ status: 1, stdout: "[]\n" });
});

test.for([
  ["Vector3.cross", "Vector3"],
  ["BitOperations.rotateLeft", "count: int"],
])("intrinsics finds %s", ([query, text], context) => {
  const [entry] = JSON.parse(project(context).lanegen(["intrinsics", query, "--json"]).stdout);
  expect(entry).toMatchObject({ signature: expect.stringContaining(text), instruction: null, sets: [] });
});
