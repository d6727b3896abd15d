// A library's life: its author installs the tarballs with scripts off, builds and tests; its users install and bundle.

import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { DOT, DOT_CALL, expectEverySource, folderAt, NODES, workspace } from "./support.js";

const TOOLS = ["jest@30.5.2", "pnpm@10.34.9"];

const root = workspace();
const [library, app, tools] = ["library", "app", "tools"].map((name) => folderAt(join(root, name)));
const packed = {};
const LANEGEN = library.path("node_modules/.bin/lanegen");
const VITEST = [join(PACKAGE_ROOT, "node_modules/vitest/vitest.mjs"), "run", "--globals"];

const importing = (from, names = "dot") => `import { ${names} } from "${from}";\n`;
const requiring = (from, names = "dot") => `const { ${names} } = require("${from}");\n`;
const NO_ADDON = { LANEGEN_ADDON: "0" };
const PRINT = `console.log(${DOT_CALL});`;

beforeAll(() => {
  const checkout = folderAt(PACKAGE_ROOT);
  packed.full = checkout.pack(root, "--ignore-scripts");
  packed.small = checkout.pack(root, "--ignore-scripts", "./loader");
  tools.write({ "package.json": {} });
  tools.install("--ignore-scripts", ...TOOLS);

  const manifest = { name: "library", version: "1.0.0", type: "module", files: ["dist"] };
  library.write({ "package.json": manifest, "dot.simd.ts": DOT });
  library.install("--ignore-scripts", packed.small.path);
  library.install("--ignore-scripts", "--save-dev", packed.full.path);
  const build = (...flags) => library.run(LANEGEN, ["build", "dot.simd.ts", ...flags]);
  for (const format of ["esm", "cjs"]) {
    build("-o", "dist/small.r2r", "--format", format, "--no-embed");
    build("-o", "dist/small-embedded.r2r", "--format", format, "--embed");
    build("-o", "dist/full-embedded.r2r", "--format", format, "--embed", "--runtime", "lanegen/loader");
  }
});

test("lanegen ships only its bundles, their types, the prelude and the compiled kernels", () => {
  const wanted =
    /^(LICENSE|README\.md|package\.json|dist\/([\w.-]+\.(c?js|d\.c?ts|r2r|node)|prelude\/[\w-]+\.simd\.ts))$/;
  expect(packed.full.names.filter((name) => !wanted.test(name))).toEqual([]);
  const { exports, bin } = JSON.parse(readFileSync(library.path("node_modules/lanegen/package.json"), "utf8"));
  const named = JSON.stringify([exports, bin]).match(/dist\/[^"]+/g);
  expect(packed.full.names).toEqual(expect.arrayContaining(named));
});

test("lanegen-loader is lanegen/loader in under 1.5 MB, and needs only koffi", () => {
  const read = (path) => readFileSync(library.path("node_modules", path), "utf8");
  const [full, small] = ["lanegen", "lanegen-loader"].map((name) => JSON.parse(read(`${name}/package.json`)));
  expect(packed.small.unpackedSize).toBeLessThan(1_500_000);
  expect(small).toMatchObject({ version: full.version, engines: full.engines, license: full.license });
  expect([small.dependencies, small.exports["."]]).toEqual([
    { koffi: full.dependencies.koffi },
    full.exports["./loader"],
  ]);
  for (const name of packed.small.names.filter((name) => !/^(README|package)/.test(name))) {
    expect(read(`lanegen-loader/${name}`) === read(`lanegen/${name}`), name).toBe(true);
  }
});

test("wrappers import lanegen-loader where the project depends on it", () => {
  expect(readFileSync(library.path("dist/small.r2r.js"), "utf8")).toContain('from "lanegen-loader"');
});

test.for([
  ["nodenext", "nodenext", ["mts", "cts"]],
  ["node16", "node16", ["mts"]],
  ["bundler", "preserve", ["ts"]],
])("types and doc comments resolve under %s", ([moduleResolution, module, extensions]) => {
  const program = (wrapper) => `${importing(wrapper)}
    import { build, type Diagnostic } from "lanegen";
    import { load as loadSmall } from "lanegen-loader";
    import { decodeCpuid } from "lanegen/isa";
    import { sum } from "lanegen/kernels";
    import { type Image, load } from "lanegen/loader";
    import { onEachTier } from "lanegen/testing";
    export const images: Image[] = [load("a"), loadSmall("a", { mode: "jit" })];
    export const diagnostics: Diagnostic[] = build({ inputs: [] }).diagnostics;
    export const rest = [decodeCpuid, sum(new Float32Array()), onEachTier(({ cpu }) => cpu.sets.has("avx2"))];
    export const result: number = ${DOT_CALL};
    // @ts-expect-error
    dot(new Float64Array(), new Float32Array());
    // @ts-expect-error
    loadSmall("a", { mode: "fast" });`;
  const names = extensions.map((extension) => `typed.${extension}`);
  for (const name of names)
    library.write({ [name]: program(`./dist/small.r2r.${name.endsWith("cts") ? "cjs" : "js"}`) });
  const settings = {
    moduleResolution,
    module,
    strict: true,
    skipDefaultLibCheck: true,
    lib: ["es2023", "dom"],
    types: [],
  };
  const { options } = ts.convertCompilerOptionsFromJson(settings, library.path());
  const compiled = ts.createProgram(
    [...names, "dot.simd.ts"].map((name) => library.path(name)),
    options,
  );
  // test/intrinsics checks the declarations of the intrinsics, which take seconds.
  const files = compiled.getSourceFiles().filter(({ fileName }) => !fileName.endsWith("intrinsics.d.ts"));
  const diagnostics = files.flatMap((file) => compiled.getSemanticDiagnostics(file));
  expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}))).toBe("");
  const checker = compiled.getTypeChecker();
  for (const name of names) {
    const [imported] = compiled.getSourceFile(library.path(name)).statements[0].importClause.namedBindings.elements;
    const symbol = checker.getAliasedSymbol(checker.getSymbolAtLocation(imported.name));
    expect(ts.displayPartsToString(symbol.getDocumentationComment(checker))).toBe("The sum of the products.");
  }
});

/** Both copies of the loader must follow the tier, and a planted failure must name it. */
const tierSuite = (get, wrapper) => `
  ${get("lanegen/testing", "onEachTier")}
  ${get("lanegen-loader", "load")}
  ${get("lanegen/kernels", "sum")}
  ${get(wrapper)}
  const image = load("dist/small.r2r");
  const check = (isTrue) => { if (!isTrue) throw new Error("wrong"); };
  test("passes", () => onEachTier(async ({ name, cpu }) => {
    check(${DOT_CALL} === 14 && sum(Float32Array.of(6, 8)) === 14);
    check((await dot.async(Float32Array.of(2), Float32Array.of(7))) === 14);
    check(image.cpu.sets.size === cpu.sets.size);
    check((name === "interpreter") === (image.status("dot").source === "interpreter"));
    const compiled = load("dist/small.r2r", { mode: "jit" }).exports.dot;
    const fault = await compiled.async(new Float32Array(64), new Float32Array(0)).catch((error) => error);
    check(fault instanceof RangeError);
  }));
  test("fails", () => onEachTier(({ name }) => check(name !== "interpreter")));`;

describe.for(NODES)("on Node.js %s", ([, node]) => {
  test.for([
    ["a.mjs", importing("./dist/small.r2r.js")],
    ["b.cjs", requiring("./dist/small.r2r.cjs")],
    ["c.mjs", importing("./dist/full-embedded.r2r.cjs")],
    ["d.cjs", requiring("./dist/full-embedded.r2r.js")],
    ["e.cjs", requiring("lanegen/kernels")],
  ])("%s runs %j", ([name, head]) => {
    library.write({ [name]: head + PRINT });
    expectEverySource(library, node, name);
  });

  test("require gives the same modules as import, without a warning", () => {
    const names = [
      "lanegen-loader",
      "lanegen",
      ...["intrinsics", "isa", "loader", "testing"].map((it) => `lanegen/${it}`),
    ];
    const script = `Promise.all(${JSON.stringify(names)}.map(async (name) => {
      const [[key, value]] = Object.entries(await import(name));
      if (require(name)[key] !== value) console.log(name);
    }));`;
    expect(library.run(node, ["-e", script])).toEqual({ stdout: "", stderr: "" });
  });

  test("lanegen/register imports a kernel file, and writes nothing", () => {
    library.write({ "direct.mjs": importing("./dot.simd.js") + PRINT });
    const listing = () => readdirSync(library.path(), { recursive: true });
    const before = listing();
    expect(library.run(node, ["--import", "lanegen/register", "direct.mjs"])).toEqual({ stdout: "14\n", stderr: "" });
    expect(listing()).toEqual(before);
  });

  test("two copies of the loader and the user's own koffi share a process", () => {
    const script = `${importing("./dist/small.r2r.js")}${importing("./dist/full-embedded.r2r.js", "dot as other")}
      import koffi from "koffi";
      const start = (_, index) => [dot, other][index % 2].async(Float32Array.of(index), Float32Array.of(2));
      const results = await Promise.all(Array.from({ length: 400 }, start));
      const direct = [dot, other, dot].map((dot) => ${DOT_CALL});
      console.log(direct.join(), koffi.sizeof("int"), results.every((result, index) => result === 2 * index));`;
    library.write({ "copies.mjs": script });
    for (const LANEGEN_MODE of ["image", "jit"]) {
      expect(library.run(node, ["copies.mjs"], { LANEGEN_MODE })).toEqual({ stdout: "14,14,14 4 true\n", stderr: "" });
    }
  });

  test.for([
    ["node:test", "node.test.mjs", ["--test", "--test-reporter=tap"], /# pass 1\n# fail 1/],
    ["Vitest", "vitest.test.mjs", VITEST, /1 failed \| 1 passed/],
    ["Vitest in a realm of its own", "vitest.test.mjs", [...VITEST, "--pool=vmThreads"], /1 failed \| 1 passed/],
    ["Jest", "jest.test.cjs", [tools.path("node_modules/jest/bin/jest.js"), "--transform={}"], /1 failed, 1 passed/],
  ])("a test runs on each tier under %s", ([runner, name, args, tally]) => {
    const head = runner === "node:test" ? importing("node:test", "test") : "";
    const suite =
      runner === "Jest" ? tierSuite(requiring, "./dist/small.r2r.cjs") : tierSuite(importing, "./dist/small.r2r.js");
    library.write({ [name]: head + suite });
    const { stdout, stderr } = library.attempt(node, [...args, name]);
    expect(stdout + stderr).toMatch(tally);
    expect(stdout + stderr).toMatch(/on interpreter: wrong\s+1 of \d+ tiers fail: interpreter\./);
  });

  test.for([
    ["small-embedded.r2r.js", "esm", {}],
    ["small-embedded.r2r.js", "cjs", { minify: true }],
    ["small-embedded.r2r.cjs", "esm", { external: ["koffi"] }],
    ["full-embedded.r2r.cjs", "cjs", { external: ["koffi"] }],
    ["full-embedded.r2r.js", "esm", { minify: true, conditions: [] }],
  ])(
    "%s bundles to %s with %j, and then needs only koffi, and on Linux not that",
    ([wrapper, format, options], context) => {
      const deployed = folderAt(join(root, context.task.id));
      const outfile = deployed.path(format === "esm" ? "app.mjs" : "app.cjs");
      const stdin = { contents: importing(`./dist/${wrapper}`) + PRINT, resolveDir: library.path() };
      expect(buildSync({ stdin, outfile, format, bundle: true, platform: "node", ...options }).warnings).toEqual([]);
      if (process.platform === "linux") expectEverySource(deployed, node, outfile);
      const withoutKoffi = deployed.run(node, [outfile], NO_ADDON);
      expect(withoutKoffi).toEqual({ stdout: "14\n", stderr: expect.stringContaining("because koffi could not") });
      deployed.write({ "node_modules/.keep": "" });
      symlinkSync(library.path("node_modules/koffi"), deployed.path("node_modules/koffi"), "junction");
      expectEverySource(deployed, node, outfile, NO_ADDON);
    },
  );
});

test("what lanegen init writes in a CommonJS project builds, and passes under node:test and Vitest", () => {
  const project = folderAt(library.path("started"));
  project.write({ "package.json": { type: "commonjs" } });
  for (const command of ["init", "build"]) project.run(LANEGEN, [command]);
  for (const [, node] of NODES)
    expect(project.run(node, ["--test", "--test-reporter=tap"]).stdout).toContain("# pass 2");
  const text = readFileSync(project.path("test/dot.test.mjs"), "utf8");
  project.write({ "test/dot.test.mjs": text.replace(importing("node:test", "test"), "") });
  expect(project.run(process.execPath, VITEST).stdout).toMatch(/Tests +2 passed/);
});

test("the library's users get no compiler, and it runs under pnpm with nothing hoisted", () => {
  app.write({
    "package.json": { dependencies: { library: `file:${library.pack(root).path}` } },
    "app.mjs": importing("library/dist/small.r2r.js") + PRINT,
  });
  const flags = ["--ignore-scripts", "--config.hoist=false", "--store-dir", join(root, "store")];
  app.run(process.execPath, [tools.path("node_modules/pnpm/bin/pnpm.cjs"), "install", ...flags]);
  const installed = readdirSync(app.path("node_modules/.pnpm")).flatMap((name) => /^(.+?)@/.exec(name)?.[1] ?? []);
  expect(installed.filter((name) => !name.startsWith("@koromix+koffi-"))).toEqual([
    "koffi",
    "lanegen-loader",
    "library",
  ]);
  for (const [, node] of NODES) expectEverySource(app, node, "app.mjs");
});
