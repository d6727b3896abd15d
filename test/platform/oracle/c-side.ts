// The C twins, as a shared library. Each is a function of its own, so that the compiler has no reason to reorder its
// operands, and is called by a wrapper that serves all twins of its signature.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { valueSlots } from "../../../intrinsics/platform.js";
import { bitsOf, classBits, classOf, isArray, isVector, laneOf } from "../../../intrinsics/types.js";
import { offsetOf, ROWS } from "./rows.js";

export const CACHE = resolve("node_modules/.cache/oracle");

const GCC_TARGETS = { avx512: "avx512f,avx512bw,avx512cd,avx512dq,avx512vl", vpclmul: "vpclmulqdq" };

export const targetAttribute = (sets) => `__attribute__((target("${sets.map((set) => GCC_TARGETS[set] ?? set)}")))`;

const widthOf = (type) => (isVector(type) ? classBits(classOf(type), 0) : 0);

function cType(type) {
  if (isArray(type)) return "void *";
  if (isVector(type)) return `__m${widthOf(type)}${{ f32: "", f64: "d" }[laneOf(type)] ?? "i"}`;
  return { f32: "float", boolean: "_Bool" }[type] ?? `__${type[0] === "u" ? "U" : ""}INT${bitsOf(type)}_TYPE__`;
}

/** The parameters that C has as such: no immediate, and no index beside an array. */
export function cParameters(row) {
  const values = valueSlots(row);
  return row.parameters
    .map((parameter, slot) => ({ ...parameter, slot }))
    .filter(({ type, slot }) => isArray(type) || values.includes(slot));
}

const givesMask = ({ c, results }) => c.endsWith("_mask") && isVector(results[0]);

function returnType(row) {
  if (row.results.length !== 1) return "void";
  return givesMask(row) ? "long long" : cType(row.results[0]);
}

/** A tuple goes to a last parameter. */
const declared = (row) => [
  ...cParameters(row).map(({ name, type }) => `${cType(type)} ${name}`),
  ...(row.results.length > 1 ? ["long long *tuple"] : []),
];

export function cFunction(name, row, value) {
  const { results, cExpression } = row;
  const parameter = row.parameters.find(({ immediate }) => immediate);
  const constant = parameter ? `enum { ${parameter.name} = ${value & (parameter.immediate.significant ?? -1)} };` : "";
  const copies = results.map((type, slot) => `tuple[${slot}] = (${cType(type)})parts[${slot}]`);
  const bodies = [cExpression, `return (${returnType(row)})(${cExpression})`];
  const body = bodies[results.length] ?? `__auto_type parts = ${cExpression}; ${copies.join("; ")}`;
  return `${returnType(row)} ${name}(${declared(row).join(", ") || "void"}) { ${constant} ${body}; }`;
}

function wrapper(name, row) {
  const operands = cParameters(row).map(({ type, slot }) =>
    isArray(type) ? "array" : `READ(${cType(type)}, ${offsetOf(slot)})`,
  );
  if (row.results.length > 1) operands.push("out");
  const call = `((${returnType(row)} (*)(${declared(row).join(", ") || "void"}))twin)(${operands.join(", ")})`;
  const [result] = row.results;
  let body = `${isVector(result) || result === "f32" ? cType(result) : "long long"} r = ${call}; COPY(out, &r, sizeof r)`;
  if (row.results.length !== 1) body = call;
  else if (givesMask(row)) body = `widen(out, ${call}, ${bitsOf(laneOf(result)) / 8}, ${widthOf(result) / 8})`;
  const widest = Math.max(0, ...[...row.results, ...row.parameters.map(({ type }) => type)].map(widthOf));
  const target = targetAttribute([{ 256: "avx", 512: "avx512" }[widest] ?? "sse2"]);
  return `${target} void ${name}(void *twin, char *input, void *array, void *out) { ${body}; }`;
}

const PROLOGUE = `#include <cpuid.h>
#include <immintrin.h>
#define COPY __builtin_memcpy
#define READ(type, offset) ({ type operand; COPY(&operand, input + offset, sizeof operand); operand; })
__attribute__((noinline)) static void widen(char *out, long long mask, int laneBytes, int bytes) {
  for (int byte = 0; byte < bytes; byte++) out[byte] = -(mask >> byte / laneBytes & 1);
}`;

/** The source, and for each of these rows the number of its first twin. A row has one for each of its immediates. */
function generate(rows) {
  const names = new Map();
  const define = (write) => {
    const key = write("_");
    if (!names.has(key)) names.set(key, [`f${names.size}`, `static ${write(`f${names.size}`)}`]);
    return names.get(key)[0];
  };
  const table = [];
  const wanted = new Set(rows);
  const firstTwins = ROWS.map((row) => {
    if (!wanted.has(row)) return undefined;
    const caller = define((name) => wrapper(name, row));
    const twinFor = (value) => define((name) => `${targetAttribute(row.sets)} ${cFunction(name, row, value)}`);
    return table.push(...row.immediates.map((value) => `{ ${caller}, ${twinFor(value)} },`)) - row.immediates.length;
  });
  const source = [
    PROLOGUE,
    ...[...names.values()].map(([, text]) => text),
    "static const struct { void (*wrapper)(void *, char *, void *, void *); void *twin; } TWINS[] = {",
    ...table,
    "};",
    "void run(int id, char *input, char *array, int at, void *out) { TWINS[id].wrapper(TWINS[id].twin, input, array + at, out); }",
  ];
  return { source: source.join("\n"), firstTwins };
}

/** Compiles a shared library, unless the cache already has that very one. */
export function cachedLibrary(compiler, source, moreFlags = []) {
  const flags = ["-O1", "-shared", "-fPIC", "-fno-asynchronous-unwind-tables", "-Werror", ...moreFlags];
  const hash = createHash("sha256").update(`${execFileSync(compiler, ["--version"])}${flags}${source}`);
  const library = join(CACHE, `${hash.digest("hex").slice(0, 16)}.so`);
  if (!existsSync(library)) {
    mkdirSync(CACHE, { recursive: true });
    const partial = `${library}.${process.pid}`;
    execFileSync(compiler, [...flags, "-x", "c", "-", "-o", partial], { input: source });
    renameSync(partial, library);
  }
  return library;
}

export function buildTwins(rows = ROWS) {
  const { source, firstTwins } = generate(rows);
  return { library: cachedLibrary("gcc", source), firstTwins };
}
