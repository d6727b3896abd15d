import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "lanegen";
import { hostCpu, load } from "lanegen/loader";
import { onEachTier } from "lanegen/testing";
import { expect, test, vi } from "vitest";
import { parseCpu } from "../../isa/index.js";
import { planTiers } from "../../loader/testing/tiers.js";
import { linkPackage, runNode } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { imageOf, needsSets, saved } from "./support.js";

const PROBE = `import { AdvSimd, Avx2, type int, Sse2, Ssse3, type u8, Vector } from "lanegen/intrinsics";
export function seen(out: Int32Array): int {
  out[0] = Vector.laneCount<u8>() * 8;
  out[1] = Sse2.isSupported || AdvSimd.isSupported ? 1 : 0;
  out[2] = Ssse3.isSupported ? 1 : 0;
  out[3] = Avx2.isSupported ? 1 : 0;
  return out.length;
}`;
const IMAGE = imageOf(PROBE);

function seenBy(kernel) {
  const out = new Int32Array(4);
  expect(kernel(out)).toBe(4);
  return [...out];
}

const expectedOn = ({ vectorBits, sets }) => [vectorBits, +(sets.size > 0), +sets.has("ssse3"), +sets.has("avx2")];

test("kernels that are already bound follow each tier, through a wrapper too, and then return", async (context) => {
  const folder = temporaryFolder(context);
  writeFileSync(join(folder, "probe.simd.ts"), PROBE);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  build({ inputs: [join(folder, "probe.simd.ts")], verify: true });
  linkPackage(folder);
  const wrapper = await import(pathToFileURL(join(folder, "probe.r2r.js")).href);
  const image = load(IMAGE);
  const kernels = [image.exports.seen, wrapper.seen];
  const check = (cpu) => expect(kernels.map(seenBy)).toEqual([expectedOn(cpu), expectedOn(cpu)]);
  const [names, environment] = [[], { ...process.env }];
  check(hostCpu());
  await onEachTier(async ({ name, cpu }) => {
    names.push(name);
    check(cpu);
    expect(image.cpu).toEqual(cpu);
    const out = new Int32Array(4);
    await wrapper.seen.async(out);
    expect([...out]).toEqual(expectedOn(cpu));
  });
  check(hostCpu());
  expect([names[0], names.at(-1), { ...process.env }]).toEqual(["this machine", "interpreter", environment]);
});

test("an image first loaded on the interpreter's tier is native afterwards, and options still win", async () => {
  const reference = load(IMAGE, { mode: "interpreter" });
  let image = reference;
  await onEachTier(({ cpu }) => {
    image = load(IMAGE);
    expect([seenBy(image.exports.seen), seenBy(reference.exports.seen)]).toEqual([expectedOn(cpu), [128, 0, 0, 0]]);
  });
  expect(seenBy(image.exports.seen)).toEqual(expectedOn(hostCpu()));
});

test("a failure names the tiers, and its variables repeat it in another process", async (context) => {
  needsSets(context, "avx2");
  const { seen } = load(IMAGE).exports;
  const cause = new Error("no ssse3");
  const error = await onEachTier(() => {
    if (seenBy(seen)[2] === 0) throw cause;
  }).catch((error) => error);
  const [first, second, third] = error.message.split("\n");
  expect([error.cause, first]).toEqual([cause, "on Prescott: no ssse3"]);
  expect(second).toMatch(/^3 of \d+ tiers fail: Prescott, Athlon 64, interpreter\.$/);
  const env = Object.fromEntries(third.match(/\w+=\S*/g).map((setting) => setting.split("=")));
  const script = `import { load } from "lanegen/loader";
    console.log(JSON.stringify([...load(${saved(context, IMAGE)}).cpu.sets]));`;
  expect(runNode(script, { env }).output).toEqual(["sse2", "sse3"]);
  await expect(onEachTier(() => Promise.reject(7))).rejects.toThrow("on this machine: 7\nEvery tier fails.");
});

test("concurrent runs take turns, and a nested one is refused", async () => {
  const { seen } = load(IMAGE).exports;
  const slowTest = async ({ cpu }) => {
    await new Promise((resume) => setImmediate(resume));
    expect(seenBy(seen)).toEqual(expectedOn(cpu));
  };
  await Promise.all([onEachTier(slowTest), onEachTier(slowTest)]);
  await expect(onEachTier(() => onEachTier(slowTest))).rejects.toThrow("cannot be called from within");
  await expect(onEachTier("dot")).rejects.toThrow(TypeError);
});

test("the user's own variables bound the tiers", async (context) => {
  needsSets(context, "sse4.1");
  context.onTestFinished(() => vi.unstubAllEnvs());
  const namesWith = async (variable, value) => {
    const names = [];
    vi.stubEnv(variable, value);
    await onEachTier(({ name }) => names.push(name));
    return names.join(", ");
  };
  expect(await namesWith("LANEGEN_DISABLE", "sse4.1")).toBe("this machine, Core 2, Prescott, Athlon 64, interpreter");
  expect(await namesWith("LANEGEN_MODE", "interpreter")).toBe("interpreter");
});

test("an Arm64 host stands in only for its own length of SVE", () => {
  const namesOn = (sets) => planTiers(parseCpu("arm64", `armv8.4-a aes sha1 sha2 ${sets}`)).map(({ name }) => name);
  const withoutSve = ["Neoverse N1", "Cortex-A53", "Cortex-A72", "Armv8", "interpreter"];
  expect(namesOn("sve512 sve2")).toEqual(["this machine", ...withoutSve]);
  expect(namesOn("sve256 sve2")).toEqual(["this machine", "Neoverse V1", ...withoutSve]);
});
