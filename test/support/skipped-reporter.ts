import type { Reporter } from "vitest/node";

/** Ends a run by naming each test that skipped itself, and why. Vitest's own summary only counts them. */
export const skippedReporter: Reporter = {
  onTestRunEnd(modules) {
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        const result = test.result();
        if (result.state === "skipped" && result.note) {
          console.log(`${module.relativeModuleId} > ${test.fullName}: ${result.note}`);
        }
      }
    }
  },
};
