// An application that uses its own wrapper and lanegen/kernels goes through each tool that ships Node.js programs. Its
// output is then run in another folder, while the project is out of reach.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { EDGE_ANSWERS, EDGE_SOURCE, edgeScript } from "../loader/edges.js";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { DOT, DOT_CALL, ENVIRONMENT, folderAt, NODES, workspace } from "./support.js";

const TOOLS = `@vercel/nft@1.11.23 @vercel/ncc@0.45.0 next@16.5.3 react@19.3.1 react-dom@19.3.1 esbuild@0.28.2
  webpack@5.114.1 rollup@4.71.1 @rollup/plugin-node-resolve@16.1.0 vite@8.4.5 postject@1.0.0-alpha.6`.split(/\s+/);
const RUNTIMES = ["@oven/bun-linux-x64@1.5.0", "@deno/linux-x64-glibc@2.9.6"];

const root = workspace();
const project = folderAt(join(root, "project"));
const [BUN, DENO] = ["@oven/bun-linux-x64/bin/bun", "@deno/linux-x64-glibc/deno"].map((path) =>
  project.path("node_modules", path),
);
const QUIET = {
  NEXT_TELEMETRY_DISABLED: "1",
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
  DENO_DIR: join(root, "deno"),
};

const IMPORTS = 'import { dot } from "./dot.r2r.js";\nimport { sum } from "lanegen/kernels";\n';
const REQUIRES = 'const { dot } = require("./dot.r2r.cjs");\nconst { sum } = require("lanegen/kernels");\n';
const ANSWER = `sum.async(Float32Array.of(${DOT_CALL}, 1))`;
const PRINT = `${ANSWER}.then((answer) => console.log(String(answer)));`;

const tool = (name, ...args) => project.run(project.path("node_modules/.bin", name), args, QUIET);
const script = (text) => project.run(process.execPath, ["--input-type=module", "-e", text]);

/** Checks the log of a run in which every method came from one source, and that nothing else was printed. */
function expectLog(log, source) {
  const lines = log.trimEnd().split("\n");
  expect(lines.filter((line) => !new RegExp(`^lanegen: \\S+: ${source}: `).test(line))).toEqual([]);
  expect(lines.map((line) => line.split(": ")[1])).toEqual(expect.arrayContaining(["dot", "sum"]));
}

/** Moves a folder out of the project, and hides the project while `use` runs with that folder and each source's variables. */
async function deploy(context, output, use) {
  const deployed = folderAt(join(root, context.task.id));
  renameSync(project.path(output), deployed.path());
  renameSync(project.path(), join(root, "hidden"));
  try {
    for (const mode of ["image", "jit"]) await use(deployed, { ...QUIET, LANEGEN_MODE: mode, LANEGEN_LOG: "1" });
  } finally {
    renameSync(join(root, "hidden"), project.path());
    rmSync(deployed.path(), { recursive: true });
  }
}

function expectAnswer(folder, [command, ...args], env) {
  const { stdout, stderr } = folder.run(command, args, env);
  expect(stdout).toBe("15\n");
  expectLog(stderr, env.LANEGEN_MODE);
}

describe.runIf(process.platform === "linux" && process.arch === "x64")(
  "on Linux x64, whose builds of the tools these are",
  () => {
    beforeAll(() => {
      project.write({
        "package.json": { type: "module" },
        "dot.simd.ts": DOT,
        "edges.simd.ts": EDGE_SOURCE,
        "main.js": IMPORTS + PRINT,
        "main.cjs": REQUIRES + PRINT,
      });
      const { path } = folderAt(PACKAGE_ROOT).pack(root, "--ignore-scripts");
      project.install("--ignore-scripts", path, ...TOOLS, ...RUNTIMES);
      for (const flags of [[], ["--format", "cjs"]]) tool("lanegen", "build", "dot.simd.ts", ...flags);
      tool("lanegen", "build", "edges.simd.ts");
    });

    test.for([
      ["main.js", {}],
      ["main.cjs", {}],
      // What it follows on Node.js 22 and later.
      ["main.js", { conditions: ["node", "module-sync"] }],
    ])("nft traces all that %s needs with %j, koffi too", async ([main, options], context) => {
      const { nodeFileTrace } = createRequire(project.path("main.js"))("@vercel/nft");
      const { fileList } = await nodeFileTrace([project.path(main)], { base: project.path(), ...options });
      for (const file of fileList) cpSync(project.path(file), project.path("out", file));
      expect([...fileList].filter((file) => /lanegen-\w+-\w+\.node$/.test(file))).toHaveLength(2);
      expect([...fileList]).toContain("node_modules/@koromix/koffi-linux-x64/index.js");
      await deploy(context, "out", (deployed, env) => {
        for (const [, node] of NODES) expectAnswer(deployed, [node, main], env);
      });
    });

    const webpack = `import webpack from "webpack";
    const output = { path: process.cwd() + "/out", filename: "main.cjs" };
    webpack({ entry: "./main.js", target: "node", mode: "none", output }, (error, stats) => {
      if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
    });`;
    const esbuild = (...flags) => tool("esbuild", "--bundle", "--platform=node", "--log-level=warning", ...flags);
    const vite = `import { build } from "vite";
    await build({ logLevel: "warn", build: { ssr: "main.js", outDir: "out" }, ssr: { noExternal: true } });`;

    test.for([
      ["ncc", "index.js", () => tool("ncc", "build", "main.js", "-o", "out", "--quiet", "--no-cache")],
      ["ncc, from CommonJS", "index.cjs", () => tool("ncc", "build", "main.cjs", "-o", "out", "--quiet", "--no-cache")],
      ["esbuild", "main.mjs", () => esbuild("main.js", "--format=esm", "--outfile=out/main.mjs")],
      ["esbuild, from CommonJS", "main.cjs", () => esbuild("main.cjs", "--minify", "--outfile=out/main.cjs")],
      ["webpack", "main.cjs", () => script(webpack)],
      [
        "Rollup",
        "main.mjs",
        () => tool("rollup", "main.js", "-p", "node-resolve", "-o", "out/main.mjs", "--failAfterWarnings"),
      ],
      ["Vite's SSR build", "main.js", () => script(vite)],
    ])("the bundle of %s runs alone, and holds no path of the project", async ([, main, bundle], context) => {
      bundle();
      project.write({ "out/package.json": { type: "module" } });
      expect(readFileSync(project.path("out", main), "utf8").includes(project.path())).toBe(false);
      await deploy(context, "out", (deployed, env) => expectAnswer(deployed, [process.execPath, main], env));
    });

    test("so does an executable of Bun's", async (context) => {
      project.run(BUN, ["build", "--compile", "main.js", "--outfile", "out/main"], QUIET);
      await deploy(context, "out", (deployed, env) => expectAnswer(deployed, [deployed.path("main")], env));
    });

    test("so does a single executable application", async (context) => {
      esbuild("main.js", "--outfile=single.cjs");
      project.write({ "sea.json": { main: "single.cjs", output: "single.blob", disableExperimentalSEAWarning: true } });
      const [[, node]] = NODES;
      project.run(node, ["--experimental-sea-config", "sea.json"]);
      mkdirSync(project.path("out"));
      cpSync(node, project.path("out/main"));
      const fuse = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";
      tool("postject", "out/main", "NODE_SEA_BLOB", "single.blob", "--sentinel-fuse", fuse);
      await deploy(context, "out", (deployed, env) => expectAnswer(deployed, [deployed.path("main")], env));
    });

    test.for(["--webpack", "--turbopack"])("next build %s makes a standalone server", async (bundler, context) => {
      project.write({
        "next.config.js": 'export default { output: "standalone" };',
        "app/answer/route.js": `${IMPORTS.replace("./", "../../")}export const POST = async () => Response.json(await ${ANSWER});`,
      });
      tool("next", "build", bundler);
      await deploy(context, ".next/standalone", async (deployed, env) => {
        const probe = createServer().listen(0, "127.0.0.1");
        await once(probe, "listening");
        const { port } = probe.address();
        await once(probe.close(), "close");
        const options = { cwd: deployed.path(), env: { ...ENVIRONMENT, ...env, HOSTNAME: "127.0.0.1", PORT: port } };
        const server = spawn(process.execPath, ["server.js"], { ...options, stdio: ["ignore", "ignore", "pipe"] });
        const log = server.stderr.setEncoding("utf8").toArray();
        try {
          const ask = async () => (await fetch(`http://127.0.0.1:${port}/answer`, { method: "POST" })).text();
          await expect.poll(ask, { timeout: 120_000 }).toBe("15");
        } finally {
          server.kill();
        }
        expectLog((await log).join(""), env.LANEGEN_MODE);
      });
    });

    describe.for([
      ["Bun", [BUN]],
      ["Deno", [DENO, "run", "--allow-all"]],
    ])("%s", ([, runtime]) => {
      test.for(["1", "0"])("runs every kind of call, with LANEGEN_ADDON=%s", (LANEGEN_ADDON) => {
        const env = { ...QUIET, LANEGEN_ADDON };
        for (const LANEGEN_MODE of ["image", "jit"]) {
          expectAnswer(project, [...runtime, "main.js"], { ...env, LANEGEN_MODE, LANEGEN_LOG: "1" });
        }
        project.write({ "edges.js": edgeScript('"edges.r2r"') });
        const { stdout, stderr } = project.run(runtime[0], [...runtime.slice(1), "edges.js"], env);
        expect([JSON.parse(stdout), stderr]).toEqual([EDGE_ANSWERS, ""]);
      });
    });

    test("Deno needs no leave to read variables or to write, and without native code says why", () => {
      const run = (...flags) => project.run(DENO, ["run", "--no-prompt", ...flags, "main.js"], QUIET);
      expect(run("--allow-ffi", "--allow-read")).toEqual({ stdout: "15\n", stderr: "" });
      expect(run()).toEqual({ stdout: "15\n", stderr: expect.stringMatching(/slow interpreter, because .*--allow-/) });
    });
  },
);
