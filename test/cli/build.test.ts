import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { needsCommands } from "../support/needs.js";
import { runNode } from "../support/run-node.js";
import { CLI, KERNELS, project } from "./support.js";

const compiled = (options) => Buffer.from(compile(KERNELS, { fileName: "k.simd.ts", ...options }).image);

test("a build writes an image that runs, and says so in two lines", (context) => {
  const { lanegen, path } = project(context);
  expect(lanegen("build k.simd.ts")).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^k\.r2r: 3 methods, \d+ bodies, [\d.]+ KiB\n {2}needs no JIT .*\n$/),
    stderr: "",
  });
  expect(["k.r2r.js", "k.r2r.d.ts"].map(path).filter(existsSync)).toHaveLength(2);
  const { output, stderr } = runNode(
    `import { load } from "lanegen/loader";
     console.log(load(${JSON.stringify(path("k.r2r"))}, { mode: "jit", disable: ["sse4.2"] }).exports.step(12, 2));`,
    { env: { LANEGEN_JIT_DISASM: "hal?" } },
  );
  expect(output).toBe(7);
  expect(stderr).toMatch(/half as compiled:\n.*mulsd xmm0, \[rip\+C1\] {2}; 3fe0000000000000\n/);
});

test("flags, a response file and a config file all give the bytes that the API gives", (context) => {
  const { lanegen, path } = project(context, {
    "args.rsp": '--instruction-set:"X86-X64-V2 +lzcnt"\n@more.rsp\n',
    "more.rsp": "--variant=skylake --Od",
    "sub/lanegen.yaml":
      "inputs: ../k.simd.ts\nout: c.r2r\ninstruction-set: avx512\nvariants: x86-64-v3\noptimize: false",
  });
  const expected = compiled({ instructionSet: "x86-64-v2,lzcnt", variants: ["x86-64-v3"], optimize: false });
  const sets = "--instruction-set x86-64-v2,avx --instruction-set=-avx,lzcnt";
  expect(lanegen(`build k.simd.ts -q -o:a.r2r ${sets} --variant x86-64-v3 -O --Od --targetos:windows`).stdout).toBe("");
  lanegen("build @args.rsp k.simd.ts --out b.r2r");
  lanegen(`build --config sub/lanegen.yaml ${sets}`);
  for (const name of ["a.r2r", "b.r2r", "sub/c.r2r"])
    expect(readFileSync(path(name)).equals(expected), name).toBe(true);
});

test("--Ot is the default, --Os gives smaller code with the same results, and the last one wins", (context) => {
  const source = "export function f(a: Int32Array) { for (let i = 0; i < 100; i++) a[i] += i; }";
  const { lanegen, path } = project(context, { "loop.simd.ts": source, "lanegen.yaml": "optimize-space: true" });
  const [fast, small] = ["--optimize-space --Ot", "--Od --os"].map((flags) => {
    lanegen(`build loop.simd.ts --instruction-set x86-64 ${flags}`);
    return readFileSync(path("loop.r2r"));
  });
  expect(fast.equals(compile(source, { fileName: "loop.simd.ts", instructionSet: "x86-64" }).image)).toBe(true);
  expect(small.length).toBeLessThan(fast.length);
  const values = new Int32Array(100);
  load(small).exports.f(values);
  expect(values).toEqual(values.map((_, index) => index));
});

test("lanegen.yaml is found, and the map agrees with the symbol table", (context) => {
  needsCommands(context, "readelf");
  const { lanegen, path } = project(context, {
    "lanegen.yaml": "inputs: k.simd.ts\ninstruction-set: x86-64\nmap: true",
  });
  const { stdout } = lanegen("build --verbose");
  expect(stdout).toMatch(/^wrote +k\.r2r\.map$/m);
  expect(stdout).toMatch(/^step +0 +\d+ +- +- +sse4\.2$/m);
  expect(stdout).toContain("needs the JIT for step on Penryn, Core 2, Prescott, Athlon 64");

  const rows = readFileSync(path("k.r2r.map"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(/ +/));
  const symbols = spawnSync("readelf", ["-sW", path("k.r2r")], { encoding: "utf8" }).stdout;
  const functions = [...symbols.matchAll(/: (\w+) +\d+ FUNC .* (\S+)$/gm)];
  const text = Number(rows.find((row) => row[3] === ".text")[0]) - Number.parseInt(functions[0][1], 16);
  const mapped = rows.filter(([, , kind]) => kind === "body" || kind === "thunk");
  expect(mapped.map(([offset, , , name]) => [name, offset - text])).toEqual(
    functions.map(([, address, name]) => [name, Number.parseInt(address, 16)]),
  );
});

test.for([
  ["build bad.simd.ts", 1, /^bad\.simd\.ts:1:\d+: error: .*\n.*nothing/],
  ["build k.simd.ts --instruction-set:avx2,-sse4.2", 2, /avx2 implies sse4\.2/],
  ["build k.simd.ts --instruction-set avx2 bmi", 2, /quote a list/],
  ["build k.simd.ts --mpa", 2, /unknown option '--mpa'/],
  ["build @self.rsp", 2, /includes itself/],
  ["build @out.rsp", 1, /holds the settings/],
  ["build", 2, /there is no input/],
])("%s exits with %i", ([line, status, message], context) => {
  const { lanegen, path } = project(context, {
    "bad.simd.ts": "export function f(): number { return nothing; }",
    "self.rsp": "@self.rsp",
    "out.rsp": "k.simd.ts -o ./out.rsp",
  });
  const result = lanegen(line, { env: { FORCE_COLOR: "1", NO_COLOR: undefined } });
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toContain("\x1b");
  expect(result.stderr).not.toMatch(/^ +at /m);
  expect(existsSync(path("k.r2r"))).toBe(false);
});

test("the help lists sets and groups, and loads no heavy package", (context) => {
  const { stdout, stderr, status } = project(context).lanegen("build --help", { env: { NODE_DEBUG: "esm" } });
  expect(status).toBe(0);
  for (const name of ["avx512vpopcntdq", "x86-64-v3", "sve2"]) expect(stdout).toContain(name);
  expect(stderr).toContain("commander");
  expect(stderr).not.toMatch(/node_modules\/(iced-x86|@babel|yaml|koffi)/);
});

test("a closed pipe is not an error", (context) => {
  needsCommands(context, "bash");
  const script = 'set -o pipefail; "$0" intrinsics --json | head -1';
  expect(spawnSync("bash", ["-c", script, CLI], { encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: "[\n",
    stderr: "",
  });
});
