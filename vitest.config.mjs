import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { nativeSources } from "./test/support/native-sources.mjs";
import { skippedReporter } from "./test/support/skipped-reporter.ts";

/** The tests that need the npm registry. Each kind runs only with `--mode` and its name. */
const FETCHING = { emulated: "test/**/*.emulated.test.ts", packages: "test/packages/*.test.ts" };

export default defineConfig(({ mode }) => ({
  plugins: [nativeSources()],
  test: {
    include: [FETCHING[mode] ?? "test/**/*.test.ts"],
    exclude: mode in FETCHING ? [] : Object.values(FETCHING),
    reporters: ["default", skippedReporter],
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    // Files share a process, so the compiler is imported and warmed up once per core and not once per file.
    isolate: false,
    // Compiling makes much short-lived garbage, and no core is free to help collect it.
    execArgv: ["--min-semi-space-size=32", "--max-semi-space-size=32", "--single-threaded-gc"],
    // These only end a hang. A busy machine must not reach them.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    // End-to-end tests import the built package, and must get it exactly as Node.js would load it.
    server: { deps: { external: [/\/dist\//, /\/build\/sources\//, /\.r2r\.js$/] } },
  },
}));
