// `lanegen/loader` as Node.js gets it: just enough to run the core with its code cache.
//
// A bundler that takes this file in spite of the export conditions leaves the parts behind, but follows the `require`s
// that scripts/build.mjs appends, and so takes copies along.

import { startCore } from "./start.js";

declare const OWN_LOCATION: string | undefined;
declare function requireCore(): string;
declare function requireJit(): string;

const core = startCore(OWN_LOCATION, { core: requireCore, jit: requireJit }, true);

export const { allocate, detectCpu, hostCpu, ImageError, load, PlatformNotSupportedError } = core;
