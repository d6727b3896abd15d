import { expect, test } from "vitest";
import { ImageFile } from "../../image-format/index.js";
import { runNode } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { imageOf, saved } from "./support.js";

/** The most scratch space that a function may have. */
const WORDS = 2 ** 18;
/** Enough of such frames to overflow the stack of koffi, of a worker, and of a thread of the pool. */
const LINKS = Array.from({ length: 12 }, (_, index) => index);

const IMAGE = imageOf(`import { Vector128, i32, type i64, type int } from "lanegen/intrinsics";
export function forever(n: int): int { return forever(n + 1) * 3 + 1; }
export function ping(n: int): int { return pong(n + 1) * 3 + 1; }
function pong(n: int): int { return ping(n + 1) * 5 + 1; }
export function heavy(n: i32): i32 {
  const scratch = new Int32Array(50000);
  scratch[n] = n;
  return heavy(n + 1) + scratch[n >> 1];
}
export function quotient(a: i32, b: i32): i32 { return i32(a / b) + (a % b); }
export function wideQuotient(a: i64, b: i64): boolean { return a / b + (a % b) === a; }
export function laneQuotient(a: i32, b: i32): i32 { return Vector128.create(a).divide(Vector128.create(b)).toScalar(); }
function roomy(n: i32): i32 {
  const scratch = new Int32Array(${WORDS});
  scratch[n & 255] = n;
  return scratch[(n >> 1) & 255];
}
export function helped(n: i32): i32 { return n === 0 ? 0 : roomy(n) + helped(n - 1) * 3; }
${LINKS.map(
  (link) => `/** @noinline */
export function link${link}(at: int): i32 {
  const scratch = new Int32Array(${WORDS});
  scratch[at] = 1;
  const below = ${link === 0 ? 0 : `link${link - 1}(at)`};
  return below + scratch[0] + scratch[${WORDS - 1}];
}`,
).join("\n")}`);

/** Makes each call in both ways and in each mode. The source of an expression, so that a worker can run it too. */
const outcomes = (path) => `import("lanegen/loader").then(async ({ load }) => {
  const calls = [["forever", 0], ["ping", 0], ["heavy", 0], ["link11", 0], ["link11", ${WORDS - 1}], ["quotient", -(2 ** 31), -1],
    ["wideQuotient", -(2n ** 63n), -1n], ["laneQuotient", -(2 ** 31), -1]];
  const rows = [];
  for (const mode of ["image", "jit", "interpreter"]) {
    const { exports } = load(${path}, { mode });
    for (const way of [(kernel) => async (...args) => kernel(...args), (kernel) => kernel.async]) {
      const settled = await Promise.allSettled(calls.map(([name, ...args]) => way(exports[name])(...args)));
      rows.push(settled.map(({ value, reason }) => value ?? reason.name + reason.message.replace(/^\\S+/, "")));
    }
  }
  return rows;
})`;

const TOO_DEEP = "RangeError the recursion is too deep";
const EXPECTED = Array(6).fill([
  TOO_DEEP,
  TOO_DEEP,
  TOO_DEEP,
  LINKS.length,
  LINKS.length,
  -(2 ** 31),
  true,
  -(2 ** 31),
]);

test("runaway recursion, huge frames and INT_MIN / -1 raise no signal on the main thread", (context) => {
  expect(runNode(`console.log(JSON.stringify(await ${outcomes(saved(context, IMAGE))}));`).output).toEqual(EXPECTED);
});

test("nor in two workers at once, whose own stacks are small", (context) => {
  const work = `${outcomes(saved(context, IMAGE))}.then((rows) => process.getBuiltinModule("worker_threads").parentPort.postMessage(rows))`;
  const script = `import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    const start = () => new Worker(${JSON.stringify(work)}, { eval: true, resourceLimits: { stackSizeMb: 1 } });
    console.log(JSON.stringify((await Promise.all([once(start(), "message"), once(start(), "message")])).flat()));`;
  expect(runNode(script).output).toEqual([EXPECTED, EXPECTED]);
});

test("a helper's scratch array is not multiplied by the depth of its caller's recursion", () => {
  const { bodies } = new ImageFile(IMAGE).methods().find(({ name }) => name === "helped");
  expect(Math.max(...bodies.map(({ frameBytes, maxDepth }) => frameBytes * maxDepth))).toBeLessThan(2 ** 25);
});

test("the profiler's signals may arrive at any depth", (context) => {
  const script = `import { load } from "lanegen/loader";
    const { forever } = load(${saved(context, IMAGE)}).exports;
    let refusals = 0;
    for (let call = 0; call < 1000; call++) try { forever(0); } catch { refusals++; }
    console.log(refusals);`;
  const flags = ["--cpu-prof", "--cpu-prof-interval=50", `--cpu-prof-dir=${temporaryFolder(context)}`];
  expect(runNode(script, { flags }).output).toBe(1000);
});
