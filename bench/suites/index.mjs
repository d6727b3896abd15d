// A suite is `{ title, ratio, cases, verdicts(rows), needsPeers }`: `ratio` is the heading of its column of ratios, and
// each case is `{ name, measure(options) }`, which gives a row (see harness/rows.mjs). With `hidesRows`, only its
// verdicts and failures are reported. A function in place of a suite makes one from the options.
import { arm64 } from "../arm64/suite.mjs";
import { importTypeScript } from "../harness/typescript.mjs";
import { library, programs } from "./against-c.mjs";
import { call } from "./call.mjs";
import { buildScaling, jit } from "./compile-time.mjs";
import { breakEvenLengths, javascript } from "./javascript.mjs";
import { packages } from "./packages.mjs";
import { threads, tiers } from "./scaling.mjs";
import { startUp } from "./start-up.mjs";
import { webassembly } from "./webassembly.mjs";

const ofCorpus = (name) => async (options) => (await importTypeScript("corpus/suites.ts"))[name](options);

export const SUITES = {
  corpus: ofCorpus("corpus"),
  "set-aside": ofCorpus("setAside"),
  programs,
  library,
  webassembly,
  javascript,
  "break-even": breakEvenLengths,
  packages,
  call,
  "start-up": startUp,
  jit,
  build: buildScaling,
  tiers,
  threads,
  arm64,
};
