// Scripts that try the bridge at its limits, on this machine and on emulated ones.

const range = (length) => Array.from({ length }, (_, index) => index);

/** Around the counts at which the bridge asks again, and at which each convention runs out of registers. */
const ARRAY_COUNTS = [0, 1, 3, 4, 5, 6, 7, 8, 9, 62, 63];
const MOST_PARAMETERS = 64;

/** Weighs each argument by its position, so that no two can be mixed up. */
function weighing(name, arrays, scalars) {
  const parameters = [...range(arrays).map((n) => `a${n}: Int32Array`), ...range(scalars).map((n) => `x${n}: number`)];
  const terms = [...range(arrays).map((n) => `a${n}[0]`), ...range(scalars).map((n) => `x${n}`)];
  const steps = terms.map((term, position) => `total += ${term} * ${position + 1};`);
  return `export function ${name}(${parameters}): number { let total: number = 0; ${steps.join(" ")} return total; }`;
}

const SHAPES = [
  ...ARRAY_COUNTS.map((count) => [`arrays${count}`, count, 0]),
  ...[0, 63].map((count) => [`most${count}`, count, MOST_PARAMETERS - count]),
];

export const EDGE_SOURCE = `${SHAPES.map((shape) => weighing(...shape)).join("\n")}
export function divide(values: Float64Array): void { values[0] /= 2; values[1] /= 10; }`;

export const edgeScript = (path) => `const { exports } = (await import("lanegen/loader")).load(${path});
  const answers = [];
  const resources = new Set();
  (await import("node:async_hooks")).createHook({ init: (_, type) => resources.add(type) }).enable();
  for (const [name, arrayCount, scalarCount] of ${JSON.stringify(SHAPES)}) {
    const kernel = exports[name];
    const arrays = Array.from({ length: arrayCount }, (_, index) => Int32Array.of(index + 1));
    const scalars = Array.from({ length: scalarCount }, (_, index) => arrayCount + index + 1);
    const all = [...arrays, ...scalars];
    const direct = [kernel(...all), kernel.prepare(...arrays)(...scalars)];
    answers.push([...direct, await kernel.async(...all), (await kernel.transfer(...all)).result]);
  }
  // Under Node.js, koffi must not have had to stand in for Node-API.
  if (!process.versions.bun && !process.versions.deno && !resources.has("lanegen")) answers.push("not registered");
  console.log(JSON.stringify(answers));`;

const sumOfSquares = (n) => (n * (n + 1) * (2 * n + 1)) / 6;
export const EDGE_ANSWERS = SHAPES.map(([, arrays, scalars]) => Array(4).fill(sumOfSquares(arrays + scalars)));

/** `library` is test/systems/flush-to-zero.c. The pool's threads may start later, and then inherit its controls. */
export const flushingScript = (path, library) => `import koffi from "koffi";
  const { divide } = (await import("lanegen/loader")).load(${path}).exports;
  const library = koffi.load(${JSON.stringify(library)});
  const [flush, isFlushing] = [library.func("void flush_to_zero(int)"), library.func("int is_flushing()")];
  const cases = Array.from({ length: 3 }, () => Float64Array.of(2 ** -1070, 1));
  flush(1);
  divide(cases[0]);
  divide.prepare(cases[1])();
  await divide.async(cases[2]);
  const stillFlushes = isFlushing();
  flush(0);
  console.log(JSON.stringify([stillFlushes, ...cases.map((values) => [...values])]));`;

export const FLUSHING_ANSWERS = [1, ...Array(3).fill([2 ** -1071, 0.1])];
