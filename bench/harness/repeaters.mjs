// Puts a kernel and its C twin each under a native loop, so that a sample crosses from JavaScript only once.
//
// Both loops are generated from the kernel's signature, and neither compiler can see through the call in them: the
// kernel is marked `@noinline`, and the twin is in another translation unit. In C an array is a pointer and a length.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { parse } from "@babel/parser";
import { compile, formatDiagnostic } from "lanegen";
import { load } from "lanegen/loader";
import { isArray } from "./agreement.mjs";
import { loadC } from "./c-compilers.mjs";
import { memoised } from "./memoised.mjs";
import { outputPath } from "./paths.mjs";

const C_SCALARS = { void: "void", boolean: "bool", number: "double", f32: "float", f64: "double", int: "int64_t" };
const C_ELEMENTS = { Float32Array: "float", Float64Array: "double" };
const INTRINSIC_TYPES = /^([iuf]\d+|int)$/;

/** Follows `export { name } from` to the file that declares the function. */
export function declarationOf(file, name) {
  const text = readFileSync(file, "utf8");
  const { body } = parse(text, { sourceType: "module", plugins: ["typescript"] }).program;
  const passing = body.find(({ specifiers }) => specifiers?.some(({ exported }) => exported?.name === name));
  if (passing) return declarationOf(resolve(dirname(file), passing.source.value.replace(/\.js$/, ".ts")), name);
  const statement = body.find((node) => node.declaration?.id?.name === name);
  if (!statement) throw new Error(`${file} exports no function ${name}`);
  const { params, returnType } = statement.declaration;
  const typeOf = ({ typeAnnotation: { start, end } }) => text.slice(start, end);
  // A recursive function is never inlined into the loop. The tag would also keep it out of itself, which C's is not.
  const isRecursive = new RegExp(`(?<![\\w.])${name}\\(`).test(
    text.slice(statement.declaration.body.start, statement.end),
  );
  return {
    file,
    markedText: `${text.slice(0, statement.start)}${isRecursive ? "" : "/** @noinline */ "}${text.slice(statement.start)}`,
    names: params.map(({ name }) => name),
    parameters: params.map(({ typeAnnotation }) => typeOf(typeAnnotation)),
    result: typeOf(returnType),
  };
}

/** The image from `build` or `compile`. Throws the diagnostics if there is none. */
export function imageOf({ image, diagnostics }) {
  if (!image) throw new Error(diagnostics.map((found) => formatDiagnostic(found)).join("\n"));
  return image;
}

function repeaterSource(name, { file, parameters, result }) {
  const types = new Set(["int", result, ...parameters].filter((type) => INTRINSIC_TYPES.test(type)));
  const declared = parameters.map((type, position) => `a${position}: ${type}`).join(", ");
  const passed = parameters.map((_, position) => `a${position}`).join(", ");
  return `import type { ${[...types].join(", ")} } from "lanegen/intrinsics";
import { ${name} } from ${JSON.stringify(`./${basename(file)}`)};
export function repeat(times: int, ${declared}): ${result} {
  for (let i = 1; i < times; i++) ${name}(${passed});
  ${result === "void" ? "" : "return "}${name}(${passed});
}
`;
}

/** The image of a kernel under its loop. `savedIn` is a folder of build/bench/images. */
export function repeaterImage(file, name, { compiler = compile, instructionSet = "native", savedIn = "" } = {}) {
  const declaration = declarationOf(file, name);
  const folder = dirname(declaration.file);
  const siblings = readdirSync(folder).flatMap((each) => (each.endsWith(".simd.ts") ? resolve(folder, each) : []));
  const files = Object.fromEntries(siblings.map((path) => [path, readFileSync(path, "utf8")]));
  files[declaration.file] = declaration.markedText;
  const options = { fileName: resolve(folder, "repeat.simd.ts"), files, instructionSet };
  const image = imageOf(compiler(repeaterSource(name, declaration), options));
  writeFileSync(outputPath(`images/${savedIn || basename(folder)}/${name}.r2r`), image);
  return image;
}

const imageFor = memoised(repeaterImage);

/** `(times, ...args)` for an export of a kernel file. `loadOptions` can force a lower tier, which the JIT serves. */
export function kernelRepeater(file, name, loadOptions) {
  return load(imageFor(file, name), loadOptions).exports.repeat;
}

const cScalar = (type) => C_SCALARS[type] ?? `${type[0] === "u" ? "uint" : "int"}${type.slice(1)}_t`;

function cParameters(type) {
  if (!type.endsWith("Array")) return [cScalar(type)];
  return [
    `${
      C_ELEMENTS[type] ??
      type
        .toLowerCase()
        .replace(/^big|clamped/, "")
        .replace("array", "_t")
    } *`,
    "int64_t",
  ];
}

function cRepeater(name, { parameters, result }) {
  const types = parameters.flatMap(cParameters);
  const declared = types.map((type, position) => `${type} a${position}`).join(", ");
  const call = `${name}(${types.map((_, position) => `a${position}`).join(", ")})`;
  const head = `${cScalar(result)} repeat_${name}(int64_t times, ${declared})`;
  return {
    head,
    prototype: `${cScalar(result)} ${name}(${declared});\n`,
    definition: `__attribute__((visibility("default"))) ${head} {
  for (int64_t i = 1; i < times; i++) ${call};
  ${result === "void" ? "" : "return "}${call};
}
`,
  };
}

/** `(times, ...cArguments(args))` by name, for the functions of `cFile` that are twins of these exports of `kernelFile`. */
export const cRepeaters = memoised((compiler, cFile, kernelFile, names, loadOptions) => {
  const repeaters = names.map((name) => cRepeater(name, declarationOf(kernelFile, name)));
  const library = loadC(
    compiler,
    cFile,
    {
      prototypes: `#include <stdbool.h>\n#include <stdint.h>\n${repeaters.map(({ prototype }) => prototype).join("")}`,
      driver: repeaters.map(({ definition }) => definition).join(""),
    },
    loadOptions,
  );
  return Object.fromEntries(names.map((name, index) => [name, library.func(repeaters[index].head)]));
});

/** The arguments of a kernel as its C twin takes them. */
export const cArguments = (args) => args.flatMap((value) => (isArray(value) ? [value, value.length] : [value]));
