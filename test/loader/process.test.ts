import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { detectCpu } from "lanegen/loader";
import { expect, test } from "vitest";
import { ImageFile } from "../../image-format/index.js";
import { writeSeal } from "../../image-format/seal.js";
import { needsCommands } from "../support/needs.js";
import { runNode } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { CORE, CRC, CRC_OF_A, imageOf, JIT, needsLinux, needsSets, partialInstall, saved } from "./support.js";

const ONE_BODY = imageOf(CRC, { instructionSet: "x86-64" });

const report = (path, from = "lanegen/loader") => `import { load } from "${from}";
  const image = load(${path});
  const answers = [image.exports.crc(0xffffffff, 0x61), image.exports.twice(21)];
  console.log(JSON.stringify([...answers, image.status("crc").source, image.status("twice").source]));`;

const ANSWERS = [CRC_OF_A, 42];

/** The image with every byte of its code turned into a breakpoint. */
function withTrappingCode(image) {
  const { offset, size } = new ImageFile(image).sections.find(({ name }) => name === ".text");
  const bytes = Buffer.from(image).fill(0xcc, offset, offset + size);
  writeSeal(bytes);
  return bytes;
}

test("the detected sets are those that gcc's run-time library finds", (context) => {
  needsCommands(context, "gcc");
  const sets = ["ssse3", "sse4.2", "lzcnt", "movbe", "sha", "gfni", "avx", "fma", "bmi", "avx2", "avxvnni", "avx512"];
  const gccName = (set) => (set === "avx512" ? "avx512vl" : set);
  const checks = sets.map((set) => `if (__builtin_cpu_supports("${gccName(set)}")) __builtin_puts("${set}");`);
  const program = join(temporaryFolder(context), "sets");
  execFileSync("gcc", ["-xc", "-", "-o", program], { input: `int main(void) { ${checks.join("")} }` });
  const found = execFileSync(program, { encoding: "utf8" }).match(/.+/g) ?? [];
  expect(sets.filter((set) => detectCpu().sets.has(set))).toEqual(found);
});

test("the environment disables sets and logs each decision once, with no other output", (context) => {
  const env = { LANEGEN_DISABLE: "SSE4.2, sve", LANEGEN_LOG: "1" };
  const { output, stderr } = runNode(report(saved(context, ONE_BODY)), { env });
  expect(output).toEqual([...ANSWERS, "jit", "image"]);
  expect(stderr.split("\n")).toEqual([
    "lanegen: crc: jit: its body needs sse4.2, which this CPU lacks",
    "lanegen: twice: image: the body for the baseline fits this CPU",
    "",
  ]);
});

test("the environment sets mode and width, but options win", (context) => {
  const script = `import { load } from "lanegen/loader";
    const seen = (image) => [image.status("twice").source, image.cpu.vectorBits];
    const path = ${saved(context, ONE_BODY)};
    console.log(JSON.stringify([seen(load(path)), seen(load(path, { mode: "auto", maxVectorBits: 256 }))]));`;
  needsSets(context, "avx2");
  const { output } = runNode(script, { env: { LANEGEN_MODE: "jit", LANEGEN_MAX_VECTOR_BITS: "128" } });
  expect(output).toEqual([
    ["jit", 128],
    ["image", 256],
  ]);
});

test("after an internal compiler error the JIT tries without optimisation and warns, or else throws", (context) => {
  const cwd = partialInstall(context, [CORE, JIT], true);
  const sound = readFileSync(join(cwd, JIT), "utf8");
  const script = `import { load } from "./loader.js";
    const { twice } = load(${saved(context, ONE_BODY)}, { mode: "jit" }).exports;
    const outcome = (call) => call().catch((error) => error.message);
    console.log(JSON.stringify([await outcome(async () => twice(21)), await outcome(() => twice.async(21))]));`;
  const runWithFaultIn = (pass) => {
    const planted = sound.replace(new RegExp(`run:\\s*${pass}\\b`), 'run: () => { throw new Error("planted"); }');
    expect(planted).not.toBe(sound);
    writeFileSync(join(cwd, JIT), planted);
    return runNode(script, { cwd, env: { LANEGEN_CODE_CACHE: "0" } });
  };
  const message = (pass) => `internal compiler error in pass "${pass}" of twice: planted`;
  const { output, stderr } = runWithFaultIn("prove");
  expect(output).toEqual([42, 42]);
  expect(stderr.match(/Warning: .*/g)).toEqual([
    `Warning: lanegen: ${message("prove")}; the method was compiled without optimisation instead`,
  ]);
  // This pass is not optional.
  expect(runWithFaultIn("expandFunctions")).toMatchObject({
    output: Array(2).fill(message("expand-functions")),
    stderr: "",
  });
});

test("where the kernel refuses executable memory, the interpreter serves", (context) => {
  needsLinux(context);
  const script = `import koffi from "koffi";
    const prctl = koffi.load(null).func("int prctl(int, long, long, long, long)");
    const [PR_SET_MDWE, REFUSE_EXEC_GAIN] = [65, 1];
    if (prctl(PR_SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0) !== 0) process.exit();
    ${report(saved(context, ONE_BODY))}`;
  const { output, stderr } = runNode(script, { flags: ["--jitless"] });
  if (output === null) context.skip("skipped: needs Linux 6.3");
  expect(output).toEqual([...ANSWERS, "interpreter", "interpreter"]);
  expect(stderr).toContain("executable memory was refused (mprotect to execute failed with EACCES)");
});

test("LANEGEN_JIT_DISASM lists the matching methods, or says that the disassembler is absent", (context) => {
  const cwd = partialInstall(context, [CORE, JIT], true);
  const env = { LANEGEN_MODE: "jit", LANEGEN_JIT_DISASM: "tw?c*" };
  const run = () => runNode(report(saved(context, ONE_BODY), "./loader.js"), { cwd, env }).stderr;
  expect(run()).toContain("LANEGEN_JIT_DISASM needs the disassembler of the full lanegen package");
  writeFileSync(
    join(cwd, "disassembler.js"),
    "export const disassembleBody = (arch, body) => [arch, body.bytes.length].join();",
  );
  expect(run()).toMatch(/^lanegen: twice as compiled:\nx64,\d+\n$/);
});

test("LANEGEN_PERF_MAP names code, whose pages are executable and not writable", (context) => {
  needsLinux(context);
  const script = `import { load } from "lanegen/loader";
    import { readFileSync } from "node:fs";
    load(${saved(context, ONE_BODY)}).exports.twice(1);
    console.log(JSON.stringify(readFileSync("/proc/self/maps", "utf8")));`;
  const { output, pid } = runNode(script, { env: { LANEGEN_PERF_MAP: "1" } });
  const map = readFileSync(`/tmp/perf-${pid}.map`, "utf8");
  rmSync(`/tmp/perf-${pid}.map`);
  const address = BigInt(`0x${map.match(/^(\w+) \w+ lanegen:twice$/m)[1]}`);
  const holds = ([, start, end]) => BigInt(`0x${start}`) <= address && address < BigInt(`0x${end}`);
  expect([...output.matchAll(/^(\w+)-(\w+) (\S+)/gm)].find(holds)[3]).toBe("r-xp");
});

test("code is unmapped with its last function, and when a worker ends", (context) => {
  needsLinux(context);
  const script = `import { load } from "lanegen/loader";
    import { once } from "node:events";
    import { readFileSync } from "node:fs";
    import { setTimeout } from "node:timers/promises";
    import { Worker } from "node:worker_threads";
    const path = ${saved(context, ONE_BODY)};
    const pages = async () => {
      for (let round = 0; round < 3; round++) await setTimeout(1, gc());
      const ranges = readFileSync("/proc/self/maps", "utf8").matchAll(/^(\\w+)-(\\w+) r-xp \\w+ 00:00 0 *$/gm);
      return [...ranges].reduce((sum, [, start, end]) => sum + (parseInt(end, 16) - parseInt(start, 16)) / 4096, 0);
    };
    const kept = load(path).exports.twice;
    kept(0);
    const before = await pages();
    (() => { for (let cycle = 0; cycle < 300; cycle++) load(path).exports.twice(cycle); })();
    const afterDrops = await pages();
    const work = 'import("lanegen/loader").then(({ load }) => { globalThis.kept = load(' + JSON.stringify(path) + '); kept.exports.twice(1); })';
    for (const way of ["twice(", "twice.async("]) await once(new Worker(work.replace("twice(", way), { eval: true }), "exit");
    console.log(JSON.stringify([before > 0, afterDrops - before, (await pages()) - before]));
    process.on("exit", () => { if (kept(4) !== 8) process.exitCode = 1; });`;
  expect(runNode(script, { flags: ["--expose-gc", "--jitless"] }).output).toEqual([true, 0, 0]);
});

test.for([
  ["x86-64-v3", "Nehalem", "jit", "jit"],
  ["x86-64-v3", "Haswell,-xsave", "jit", "jit"],
  ["x86-64", "Nehalem", "image", "image"],
  ["x86-64", "qemu64", "jit", "image"],
])("an image for %s on an emulated %s runs crc from %s and twice from %s", ([baseline, cpu, ...sources], context) => {
  needsCommands(context, "qemu-x86_64");
  const image = imageOf(CRC, { instructionSet: baseline });
  const path = saved(context, sources.includes("image") ? image : withTrappingCode(image));
  expect(runNode(report(path), { launcher: ["qemu-x86_64", "-cpu", cpu] }).output).toEqual([...ANSWERS, ...sources]);
});
