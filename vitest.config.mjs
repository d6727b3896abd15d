import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** The tests that need the npm registry. Each kind runs only with `--mode` and its name. */
const FETCHING = { emulated: "test/**/*.emulated.test.ts", packages: "test/packages/*.test.ts" };

export default defineConfig(({ mode }) => ({
  test: {
    include: [FETCHING[mode] ?? "test/**/*.test.ts"],
    exclude: mode in FETCHING ? [] : Object.values(FETCHING),
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    // Files share a process, so the compiler is imported and warmed up once per core and not once per file.
    isolate: false,
    testTimeout: mode in FETCHING ? 600_000 : 120_000,
    hookTimeout: mode in FETCHING ? 600_000 : 120_000,
    // End-to-end tests import the built package, and must get it exactly as Node.js would load it.
    server: { deps: { external: [/\/dist\//, /\.r2r\.js$/] } },
  },
}));
