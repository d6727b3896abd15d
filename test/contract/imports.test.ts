// The import rules of the table in docs/architecture.md.

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { parse } from "@babel/parser";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { findNode } from "../../aot/frontend/syntax.js";
import { PACKAGE_ROOT } from "../support/run-node.js";

const COMPILER = ["isa", "abi", "intrinsics", "il", "codegen", "image-format"];
/** `.` holds the entry files that join the compiler to the loader. */
const MAY_IMPORT = {
  isa: [],
  abi: ["isa"],
  intrinsics: ["isa"],
  il: ["isa", "abi", "intrinsics"],
  codegen: ["isa", "abi", "intrinsics", "il"],
  "image-format": ["isa", "abi"],
  aot: COMPILER,
  loader: COMPILER,
  ".": [...COMPILER, "aot", "loader"],
  cli: [...COMPILER, "aot", "loader", "."],
  kernels: ["intrinsics"],
};

/** The folders that may name Node's modules and other packages. The rest must run in the JIT's bundle, or are kernels. */
const MAY_USE_PACKAGES = ["aot", "loader", "cli", "."];

const COMPUTED = "a computed name";
const OWN_REQUIRE = "a require of its own";

/** Outside cli/, all that is loaded in a way that the table does not allow or that this test cannot follow. */
const EXCEPTIONS = [
  // The one breach of the table. LANEGEN_JIT_DISASM borrows the bundle of cli/disassembler.ts if it is installed, and
  // warns if it is not. It only prints, and the loader's bundle holds none of it.
  "loader/reporting.ts: ./disassembler.js",
  // `requireModule`, whose calls count as imports.
  `loader/installation.ts: ${OWN_REQUIRE}`,
  // The bundle of register-hooks.ts, by its URL.
  `register.ts: ${OWN_REQUIRE}`,
];

const nameOf = (node) => node.name ?? node.property?.name;

/** What a node of syntax loads, if anything. */
function importAt(node) {
  if (/^(Import|ExportNamed|ExportAll)Declaration$/.test(node.type) && node.source) {
    // With verbatimModuleSyntax, `import { type T }` still loads the module.
    return { specifier: node.source.value, isTypeOnly: (node.importKind ?? node.exportKind) === "type" };
  }
  if (node.type === "TSImportType") return { specifier: node.argument.value, isTypeOnly: true };
  if (node.type === "TSExternalModuleReference") return { specifier: node.expression.value };
  if (node.type !== "CallExpression") return undefined;
  const { callee } = node;
  const literal = node.arguments[0]?.type === "StringLiteral" ? node.arguments[0].value : undefined;
  if (nameOf(callee) === "createRequire") return { specifier: OWN_REQUIRE };
  if (callee.type === "Import" || ["requireModule", "getBuiltinModule"].includes(nameOf(callee))) {
    return { specifier: literal ?? COMPUTED };
  }
  // An ES module has no `require` but one from `createRequire`. Without a string, this is some other function.
  return literal && nameOf(callee.callee ?? callee)?.match(/^(require|createRequire)$/)
    ? { specifier: literal }
    : undefined;
}

function importsOf(file, text) {
  const found = [];
  findNode(parse(text, { sourceType: "module", plugins: ["typescript"] }).program, (node) => {
    const entry = importAt(node);
    if (entry) found.push({ file, ...entry, target: targetOf(file, entry.specifier) });
    return false;
  });
  return found;
}

/** The path of a file of this project, or none for another package. */
function targetOf(file, specifier) {
  if (specifier.startsWith(".")) return posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts");
  return /^lanegen\b/.test(specifier) ? `${specifier.slice("lanegen/".length) || "."}/index.ts` : undefined;
}

const folderOf = (path) => (path.includes("/") ? path.split("/")[0] : ".");

const UNRULED = ["node_modules", "dist", "loader/dist", "build", "test", "bench", "examples", "scripts", "docs"];
const FILES = globSync("**/*.{ts,mts,cts,js,mjs,cjs}", {
  cwd: PACKAGE_ROOT,
  ignore: [...UNRULED.map((folder) => `${folder}/**`), "vitest.config.mjs", "loader/bridges.js"],
});
const IMPORTS = FILES.flatMap((file) => importsOf(file, readFileSync(join(PACKAGE_ROOT, file), "utf8")));

function isAllowed({ file, specifier, target }) {
  const folder = folderOf(file);
  if (specifier === COMPUTED || specifier === OWN_REQUIRE) return folder === "cli";
  if (!target) return MAY_USE_PACKAGES.includes(folder) || (folder === "image-format" && isBuiltin(specifier));
  const isFile = FILES.includes(target) || FILES.includes(target.replace(/\.ts$/, ".d.ts"));
  const exists = isFile || target === "package.json" || specifier === "lanegen/intrinsics";
  return exists && [folder, ...MAY_IMPORT[folder]].includes(folderOf(target));
}

const described = (imports) => imports.map(({ file, specifier }) => `${file}: ${specifier}`).sort();

test("every folder has a rule, and imports only what that allows", () => {
  expect([...new Set(FILES.map(folderOf))].sort()).toEqual(Object.keys(MAY_IMPORT).sort());
  expect(described(IMPORTS.filter((entry) => !isAllowed(entry)))).toEqual(EXCEPTIONS.toSorted());
});

/** Each folder of codegen/ imports only from those before it, but a back end not from another. "." is its own files. */
const NEUTRAL = ["ssa", "target", "analysis", "import", "passes", "loops", "vectorise"];
const LAYERS = [NEUTRAL, ["lower"], ["machine"]]
  .flat()
  .map((folder) => [folder])
  .concat([["x64", "arm64"], ["bridge"], ["."]]);
const CODEGEN = IMPORTS.filter(({ file, target }) =>
  [file, target ?? ""].every((path) => folderOf(path) === "codegen"),
);

test("no import in codegen/ runs back up", () => {
  const layerOf = (path) => folderOf(path.slice("codegen/".length));
  const rankOf = (path) => LAYERS.findIndex((layer) => layer.includes(layerOf(path)));
  expect(CODEGEN.filter(({ file }) => rankOf(file) < 0)).toEqual([]);
  const upward = CODEGEN.filter(
    ({ file, target }) => layerOf(file) !== layerOf(target) && rankOf(target) >= rankOf(file),
  );
  expect(described(upward)).toEqual([]);
});

test("no folder in codegen/, however deep, imports from one that it lies in, or is part of a circle", () => {
  const edges = CODEGEN.map((entry) => ({
    ...entry,
    from: posix.dirname(entry.file),
    to: posix.dirname(entry.target),
  }));
  expect(described(edges.filter(({ from, to }) => from.startsWith(`${to}/`)))).toEqual([]);

  const reachedFrom = (folder) => {
    const reached = new Set([folder]);
    for (const each of reached) for (const { from, to } of edges) if (from === each) reached.add(to);
    return reached;
  };
  expect(reachedFrom("codegen")).toContain("codegen/x64/encoding/tables");
  expect(described(edges.filter(({ from, to }) => from !== to && reachedFrom(to).has(from)))).toEqual([]);
});

test("nothing that runs before lower reads an instruction's name", () => {
  const neutral = FILES.filter((file) => NEUTRAL.some((folder) => file.startsWith(`codegen/${folder}/`)));
  const readers = neutral.filter((file) =>
    /info\.(name|variant)|\.(instruction|mnemonic)\b/.test(readFileSync(join(PACKAGE_ROOT, file), "utf8")),
  );
  expect(neutral.length).toBeGreaterThan(40);
  expect(readers).toEqual([]);
});

test("the loader reaches the compiler only through the JIT, of which it imports only types", () => {
  const isJit = (path) => path.startsWith("loader/jit/");
  const loaded = IMPORTS.filter(({ file, target }) => folderOf(file) === "loader" && target);
  const eager = loaded.filter(({ file }) => !isJit(file));
  expect(described(eager.filter(({ target }) => ["il", "codegen", "intrinsics"].includes(folderOf(target))))).toEqual(
    [],
  );

  const crossing = loaded.filter(({ file, target }) => folderOf(target) === "loader" && isJit(file) !== isJit(target));
  expect(crossing.length).toBeGreaterThan(0);
  expect(described(crossing.filter(({ isTypeOnly }) => !isTypeOnly))).toEqual([]);
});

test("the loader needs no package but koffi", () => {
  const packages = IMPORTS.filter(({ file, target }) => folderOf(file) === "loader" && !target)
    .map(({ specifier }) => specifier)
    .filter((specifier) => !isBuiltin(specifier) && specifier !== COMPUTED && specifier !== OWN_REQUIRE);
  expect([...new Set(packages)]).toEqual(["koffi"]);
});

test.each([
  'import { load } from "../loader/index.js";',
  'import type { Image } from "../loader/index.js";',
  'import "../cli/main.js";',
  'import { load } from "lanegen/loader";',
  'import { load } from "lanegen-loader";',
  'import { build } from "lanegen";',
  'import loader = require("../loader/index.js");',
  'export * from "../loader/index.js";',
  'export type { Image } from "../loader/index.js";',
  'type Image = import("../loader/index.js").Image;',
  'const later = () => import("../loader/index.js");',
  "const later = (name) => import(name);",
  'require("../loader/index.js");',
  'createRequire(import.meta.url)("lanegen/loader");',
  "const borrow = module.createRequire(import.meta.url);",
])("in aot/, this would be noticed: %s", (text) => {
  expect(importsOf("aot/sample.ts", text).some((entry) => !isAllowed(entry))).toBe(true);
});
