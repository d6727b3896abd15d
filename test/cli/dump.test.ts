import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { compile } from "lanegen";
import { hostCpu, load } from "lanegen/loader";
import { expect, test } from "vitest";
import { compileSources } from "../../aot/frontend/index.js";
import { buildContents } from "../../aot/image-builder.js";
import { planTargets } from "../../aot/targets.js";
import { mapText } from "../../cli/build/reports.js";
import { disassemble } from "../../cli/disassembler.js";
import { OpenImage } from "../../cli/dump/image.js";
import { auditBody } from "../../cli/dump/verify.js";
import { writeImage } from "../../image-format/index.js";
import { writeSeal } from "../../image-format/seal.js";
import { needsCommands, needsFile } from "../support/needs.js";
import { runNode } from "../support/run-node.js";
import { CLI, KERNELS, project } from "./support.js";

const imageOf = (options, source = KERNELS) => compile(source, { fileName: "k.simd.ts", ...options }).image;
const IMAGES = { "all.r2r": imageOf({}), "old.r2r": imageOf({ instructionSet: "x86-64" }) };
const bytes = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(" ", ""), "hex"));
const code = (digits) => ({ bytes: bytes(digits), instructionBytes: bytes(digits).length, cells: [] });

/** An image as a faulty or mischievous build would write it. */
function altered(change) {
  const { module, sources } = compileSources(["k.simd.ts"], { readFile: () => KERNELS });
  const contents = structuredClone(buildContents(module, sources, planTargets({ instructionSet: "x86-64" }), {}));
  change(contents);
  return writeImage(contents);
}

test("the overview, under both names", (context) => {
  const { lanegen } = project(context, IMAGES);
  const { stdout } = lanegen("dump old.r2r");
  expect(stdout).toMatch(/^old\.r2r: x64 image, format 1, \d+ bytes\n {2}baseline +sse2\n/);
  expect(stdout).toContain("ELF64: byte order lsb, type rel, machine amd64, 17 section headers at 0x");
  expect(stdout).toMatch(/^\.text +0x\w+ +\d+$/m);
  expect(stdout).toMatch(/^first +0 +\d+ +128 +fma +-$/m);
  expect(lanegen("old.r2r", { program: CLI.replace("cli.js", "cli-dump.js") }).stdout).toBe(stdout);
});

test("the JSON holds the stored bytes, and objdump finds the same instructions", (context) => {
  needsCommands(context, "objdump");
  const { lanegen, path } = project(context, IMAGES);
  const report = JSON.parse(lanegen("dump all.r2r --json --disasm --raw --il --thunks --verify").stdout);
  expect(report).toMatchObject({ formatVersion: 1, arch: "x64", baseline: ["sse2"], verification: { problems: [] } });
  expect(report.methods.map(({ name }) => name).sort()).toEqual(["first", "half", "step"]);
  expect(report.inlined).toMatchObject([{ name: "mix", il: expect.stringContaining("function mix(") }]);

  const listing = spawnSync("objdump", ["-d", "-w", "-Mintel", path("all.r2r")], { encoding: "utf8" }).stdout;
  const bodies = report.methods.flatMap((method) => method.bodies);
  for (const { offset, size, raw } of bodies) {
    expect(raw).toBe(Buffer.from(IMAGES["all.r2r"].subarray(offset, offset + size)).toString("hex"));
  }
  const vectorMnemonic = (text) => /[xyz]mm\d/.test(text) && text.split(" ")[0];
  let total = 0;
  for (const { symbol, disassembly } of [...bodies, ...report.thunks]) {
    const theirs = [
      ...listing
        .split(`<${symbol}>:\n`)[1]
        .split("\n\n")[0]
        .matchAll(/:\t(.*)\t(.*)/g),
    ];
    expect(disassembly.map((ours) => [ours.bytes, vectorMnemonic(ours.text)])).toEqual(
      theirs.slice(0, disassembly.length).map(([, digits, text]) => [digits.replaceAll(" ", ""), vectorMnemonic(text)]),
    );
    total += disassembly.length;
  }
  expect(report.verification.instructions).toBe(total);
});

test("a listing has labels, and names for constants and cells", () => {
  const instructions = "62f17cc958c1 0f5805 0b000000 75f1 ff15 13000000 c3 cccc";
  const body = { ...code(`${instructions} ${"0000803f".repeat(4)} ${"00".repeat(8)}`), instructionBytes: 22 };
  expect(disassemble("x64", { ...body, cells: [{ offset: 40, kind: "method", index: 3 }] })).toMatchObject([
    { label: "L1", text: "vaddps zmm0{k1}{z}, zmm0, zmm1" },
    { text: "addps xmm0, [rip+C1]", constant: "4 x 3f800000" },
    { text: "jne L1" },
    { text: "call qword ptr [rip+method3]" },
    { text: "ret" },
  ]);
});

test("--disasm shows source lines, and --why the cause of each record", (context) => {
  const { lanegen } = project(context, IMAGES);
  const { stdout } = lanegen("dump old.r2r --disasm --method:s*");
  expect(stdout).toMatch(/; k\.simd\.ts:17 {2}if \(Sse42\.isSupported\).*\n.*crc32 /);
  expect(stdout).toContain("call qword ptr [rip+half]");
  expect(stdout).not.toContain("first");
  const why = lanegen("dump all.r2r --why step --why mix").stdout;
  expect(why).toMatch(/requires sse4\.2 +Sse42\.isSupported +k\.simd\.ts:17/);
  expect(why).toMatch(/forbids sse4\.2 +Sse42\.isSupported +k\.simd\.ts:17/);
  expect(why).toContain("mix: no body: it is inlined");
});

test("--cpu gives the loader's verdicts, and --fail-on-jit fails on any", (context) => {
  const { lanegen } = project(context, IMAGES);
  const masks = [[], ["avx"], ["sse4.2"]];
  const cpus = masks.flatMap((disable) => ["--cpu", [...hostCpu({ disable }).sets].join()]);
  const report = JSON.parse(lanegen(["dump", "old.r2r", "--json", "--max-vector-bits=256", ...cpus]).stdout);
  for (const [index, disable] of masks.entries()) {
    const image = load(IMAGES["old.r2r"], { disable, maxVectorBits: 256 });
    const verdictOn = (name) => report.cpus[index].methods.find((method) => method.name === name);
    for (const name of ["first", "step"]) expect(verdictOn(name)).toMatchObject(image.status(name));
  }
  expect(lanegen("dump old.r2r --cpu core-2 --cpu x86-64-v2 --fail-on-jit")).toMatchObject({
    status: 1,
    stderr: "old.r2r: error: on Core 2, step would need the JIT\n",
  });
  expect(lanegen("dump all.r2r --cpu core2 --cpu native --fail-on-jit").status).toBe(0);
});

const LZCNT = "f30fbdc0 c3";
const because = (record, set, cause) => ({ [record]: [set], reasons: [{ record, set, cause, at: 1 }] });

test.for([
  ["a recorded instruction", LZCNT, because("requires", "lzcnt", "lzcnt"), []],
  ["a set that a required one implies", "f20f38f1c0 f30fb8c0", because("requires", "popcnt", "popcnt"), []],
  ["a question", "c3", because("requires", "avx2", "Avx2.isSupported"), []],
  ["an unrecorded instruction", LZCNT, {}, [/`lzcnt eax, eax` at 0x0000 needs lzcnt/]],
  ["EVEX under avx2", "62f17c0858c1 c5fdfec0", because("requires", "avx2", "vpaddd"), [/needs avx512/]],
  ["an instruction that is gone", "c3", because("requires", "lzcnt", "lzcnt"), [/requires lzcnt, which no/]],
  ["a prohibition with no question", "c3", { forbids: ["fma"] }, [/forbids fma, which no/]],
  ["a jump into an instruction", "eb01 b8f30fbdc0", {}, [/lands on no instruction/]],
  ["bytes that are cut short", "c3 0f", {}, [/at 0x0001, the bytes are not/]],
])("the audit of %s", ([, digits, records, expected]) => {
  const body = { ...code(digits), requires: [], forbids: [], reasons: [], ...records };
  const { problems } = auditBody({ arch: "x64", baseline: ["sse2"] }, body);
  expect(problems).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("--verify finds a dropped record, and a thunk beyond the lowest set", (context) => {
  const faulty = altered(({ functions, exports }) => {
    functions.find(({ name }) => name === "step").bodies[0].requires = [];
    exports[0].thunks.win64 = { bytes: bytes(`${LZCNT} ${"00".repeat(8)}`), instructionBytes: 5, cellOffset: 5 };
  });
  const { status, stderr } = project(context, { "bad.r2r": faulty }).lanegen("dump bad.r2r --verify");
  expect(status).toBe(1);
  expect(stderr).toMatch(/step: `crc32 .* needs sse4\.2.*\n.*win64: `lzcnt .* a thunk may not use\n$/);
});

test.for([
  ["a wrong ELF type", (file) => file.writeUInt16LE(3, 16), "the type is dyn, not rel"],
  [
    "code that is not executable",
    (file, headerOf) => file.writeUInt8(2, headerOf(".text") + 8),
    "mode of .text is alloc,",
  ],
  [
    "a size's high half",
    (file, headerOf) => file.writeUInt8(1, headerOf(".strtab") + 36),
    "the size of .strtab is 4294",
  ],
  ["symbols without names", (file, headerOf) => file.writeUInt8(1, headerOf(".symtab") + 40), "no symbol covers step"],
])("--verify finds %s, which the loader's reader passes over", ([, change, message], context) => {
  const file = Buffer.from(IMAGES["old.r2r"]);
  const { sections } = new OpenImage("old.r2r", file).file;
  change(file, (name) => file.readUInt32LE(40) + 64 * (1 + sections.findIndex((section) => section.name === name)));
  writeSeal(file);
  const { status, stderr } = project(context, { "bad.r2r": file }).lanegen("dump bad.r2r --verify");
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test("--diff lists methods added, removed and changed", (context) => {
  const source = KERNELS.replace("function first", "function second").replace("x * 0.5", "Math.sqrt(x * 0.5 + 3) / 7");
  const { lanegen } = project(context, { ...IMAGES, "new.r2r": imageOf({ instructionSet: "sse4.2" }, source) });
  const { stdout } = lanegen("dump old.r2r --diff new.r2r");
  expect(stdout).toContain("baseline: sse2 -> sse2 sse3 ssse3 sse4.1 sse4.2\n");
  expect(stdout).toContain("added second\nremoved first\n");
  expect(stdout).toMatch(
    /changed step\n {2}- \d+ bytes; requires sse4\.2\n {2}\+ \d+ bytes; needs only the baseline\n/,
  );
  expect(stdout).toMatch(/changed half\n {2}~ \d+ -> \d+ bytes/);
  const { diff } = JSON.parse(lanegen("dump all.r2r --diff all.r2r --json").stdout);
  expect(diff).toEqual({ header: [], added: [], removed: [], changed: [] });
});

test("names and source stay text, in the page and on the terminal", (context) => {
  const markup = `</pre><script>"'&\x1b[31m`;
  const odd = altered((contents) => {
    for (const entry of contents.functions) entry.name += markup;
    contents.files = contents.files.map(() => markup);
    contents.sources = contents.sources.map((lines) => lines.map(() => markup));
  });
  const { lanegen, path } = project(context, { "odd.r2r": odd });
  expect(lanegen("dump odd.r2r --html odd.html --disasm --why *").stdout).not.toContain("\x1b");
  const page = readFileSync(path("odd.html"), "utf8");
  expect(page).toContain("step&#60;/pre&#62;&#60;script&#62;&#34;&#39;&#38;\uFFFD[31m");
  expect(page).not.toMatch(/<script|src=|https?:/);
  const links = new Set(Array.from(page.matchAll(/href="#(m[^"]+)"/g), ([, id]) => id));
  expect(Array.from(page.matchAll(/<section id="([^"]+)"/g), ([, id]) => id).sort()).toEqual([...links].sort());
  expect(links.size).toBe(5);
});

test("a name stays on its line in the map file, the log and the perf map", (context) => {
  needsFile(context, "/proc/self/maps", "Linux");
  const odd = altered((contents) => {
    for (const entry of contents.functions) entry.name = "a\n\x1b[2Jb";
  });
  expect(mapText(new OpenImage("odd.r2r", odd))).toMatch(/ body +a\uFFFD\uFFFD\[2Jb$/m);

  const script = `import { load } from "lanegen/loader";
    const lanes = new Float32Array(16);
    load(${JSON.stringify(project(context, { odd }).path("odd"))}).exports.first(lanes, lanes);`;
  const { stderr, pid } = runNode(script, { env: { LANEGEN_LOG: "1", LANEGEN_PERF_MAP: "1" } });
  context.onTestFinished(() => rmSync(`/tmp/perf-${pid}.map`));
  expect(stderr).toMatch(/^lanegen: a\?\?\[2Jb: .*\n$/);
  expect(readFileSync(`/tmp/perf-${pid}.map`, "utf8")).toMatch(/^(\w+ \w+ lanegen:a\?\?\[2Jb.*\n){2}$/);
});

test.for([
  ["dump k.simd.ts", "k.simd.ts: error: not a Lanegen image"],
  ["dump old.r2r --diff cut.r2r", "cut.r2r: error: "],
  ["dump old.r2r --verify --method nothing", 'no method matches "nothing"'],
  ["dump old.r2r --fail-on-jit", "--fail-on-jit needs --cpu"],
  ["dump old.r2r --html ./old.r2r", "cannot write ./old.r2r"],
])("%s is refused", ([line, message], context) => {
  const { lanegen } = project(context, { ...IMAGES, "cut.r2r": IMAGES["old.r2r"].subarray(0, 900) });
  expect(lanegen(line)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
