// The process that loads images and runs generated code, with the built loader and its JIT. It may be emulated.

import { type LoadOptions, load } from "lanegen/loader";
import type { Call } from "./calls.js";
import { type Outcome, run } from "./outcome.js";
import { serve } from "./sandbox.js";

export interface RunRequest {
  readonly image: Uint8Array;
  readonly options: LoadOptions;
  readonly calls: readonly Call[];
}

export type RunReply = { readonly source: string; readonly outcomes: Outcome[] } | { readonly error: string };

// The JIT warns when it has had to fall back on unoptimised code, which here is a failure.
process.emitWarning = (warning) => {
  throw new Error(String(warning));
};

export function runImage({ image, options, calls }: RunRequest): RunReply {
  try {
    const loaded = load(image, options);
    const { source } = loaded.status("main");
    const outcomes = calls.map((call) => run(loaded.exports.main, call));
    loaded.dispose();
    return { source, outcomes };
  } catch (error) {
    return { error: String(error) };
  }
}

serve(runImage);
