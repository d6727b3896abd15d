import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BRIDGE_IMPORTS } from "../../abi/bridge.js";
import { needsCommands } from "../support/needs.js";
import { PACKAGE_ROOT, runNode } from "../support/run-node.js";
import { compileC } from "../systems/support.js";
import { EDGE_ANSWERS, EDGE_SOURCE, edgeScript, FLUSHING_ANSWERS, flushingScript } from "./edges.js";
import { DOORS, imageOf, needsLinux, saved } from "./support.js";

const IMAGE = imageOf(EDGE_SOURCE);

test("readelf finds no fault in the addons, and sees their one export and their imports", (context) => {
  needsCommands(context, "readelf");
  const addons = readdirSync(join(PACKAGE_ROOT, "dist")).filter((name) => name.endsWith(".node"));
  expect(addons).toHaveLength(2);
  for (const name of addons) {
    const flags = ["--wide", "--use-dynamic", "--segments", "--relocs", "--symbols", join(PACKAGE_ROOT, "dist", name)];
    const listing = execFileSync("sh", ["-c", 'readelf "$@" 2>&1', "sh", ...flags], { encoding: "utf8" });
    expect(listing).not.toMatch(/warning|error:|RWE/i);
    expect(listing).toMatch(/FUNC +GLOBAL .* napi_register_module_v1/);
    expect([...listing.matchAll(/GLOB_DAT +0+ (\w+)/g)].map((match) => match[1])).toEqual(BRIDGE_IMPORTS);
  }
});

describe.for(DOORS)("through %s", ([, env]) => {
  test("every count of arrays, and the most parameters, pass through every kind of call", (context) => {
    for (const flags of [[], ["--disallow-code-generation-from-strings"]]) {
      expect(runNode(edgeScript(saved(context, IMAGE)), { env, flags }).output).toEqual(EDGE_ANSWERS);
    }
  });

  test("kernels keep subnormals and round to nearest whatever a library has set, which stays set", (context) => {
    needsLinux(context);
    const library = compileC(context, "gcc", "flush-to-zero.c", "-shared", "-fPIC");
    expect(runNode(flushingScript(saved(context, IMAGE), library), { env }).output).toEqual(FLUSHING_ANSWERS);
  });
});

/** Runs a script that has `work(how)`, which starts a worker and lets it end in that way. */
const workerScript = (path, main) => `import { once } from "node:events";
  import { readFileSync } from "node:fs";
  import { Worker } from "node:worker_threads";
  const body = ${JSON.stringify(`(async () => {
    const { parentPort, workerData: how } = await import("node:worker_threads");
    parentPort.postMessage("loading");
    const { arrays1 } = (await import("lanegen/loader")).load(${path}).exports;
    arrays1(Int32Array.of(1));
    const calls = Array.from({ length: 70 }, () => arrays1.async(Int32Array.of(1)));
    if (how === "exit") process.exit();
    if (how === "finish" || how === "idle") await Promise.all(calls);
    if (how === "finish") return;
    parentPort.postMessage("called");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  })()`)};
  async function work(how) {
    const worker = new Worker(body, { eval: true, workerData: how });
    worker.on("message", (message) => {
      const end = performance.now() + (how.delay ?? 0);
      while (performance.now() < end);
      if (message === "called" || how.delay !== undefined) worker.terminate();
    });
    await once(worker, "exit");
  }
  ${main}`;

const ROUNDS = process.env.LANEGEN_EXHAUSTIVE ? 2000 : 5;

test("workers leave no mappings behind, however and whenever they end", (context) => {
  needsLinux(context);
  const main = `const count = () => readFileSync("/proc/self/maps", "utf8").split("\\n").length;
    const round = async (index) => {
      for (const how of ["exit", "finish", "idle", "pending", { delay: (index * 2.3) % 12 }]) await work(how);
    };
    await round(0);
    const before = count();
    for (let index = 1; index <= ${ROUNDS}; index++) await round(index);
    console.log(count() - before);`;
  // With one arena, the C library makes no new mappings for new threads.
  const { output } = runNode(workerScript(saved(context, IMAGE), main), { env: { MALLOC_ARENA_MAX: "1" } });
  // One mapping for each worker would be 25.
  expect(output).toBeLessThan(12);
});
