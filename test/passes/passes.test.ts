// Each pass alone, from text. NAME.ssa holds the cases of the pass NAME, and docs/extending.md has their notation.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ARM64 } from "../../codegen/arm64/index.js";
import { passesOf, runPass } from "../../codegen/pipeline.js";
import { Flow } from "../../codegen/ssa/flow.js";
import { parseGraph } from "../../codegen/ssa/parse.js";
import { printGraph } from "../../codegen/ssa/print.js";
import { verifyGraph } from "../../codegen/ssa/verify.js";
import { TargetQueries } from "../../codegen/target/queries.js";
import { X64 } from "../../codegen/x64/index.js";
import { parseCpu } from "../../isa/index.js";

const folder = new URL(".", import.meta.url);
const FILES = readdirSync(folder).filter((name) => name.endsWith(".ssa"));
const CASE = /^(; case: .*\n(?:; target: (.*)\n)?)([\s\S]*?); becomes\n[\s\S]*?(?=^; case: |(?![\s\S]))/gm;

function describeRemark({ loop, at, kind, ...rest }) {
  return `; remark: ${[kind, ...Object.entries(rest).map(([key, value]) => `${key}=${value}`)].join(" ")}`;
}

function outcomeOf(name, sets, text) {
  const cpu = parseCpu(sets.startsWith("arm") ? "arm64" : "x64", sets);
  const backend = cpu.arch === "x64" ? X64 : ARM64;
  const target = new TargetQueries({ ...cpu, baseline: cpu.sets, available: cpu.sets });
  const pass = passesOf(backend).find((each) => each.name === name);
  const stage = backend.passes.indexOf(pass);
  const given = new Flow(parseGraph(text));
  verifyGraph(given, stage > 0);
  const before = printGraph(given);
  const remarks = [];
  const context = { target, costs: backend.costs(target), remark: (remark) => remarks.push(describeRemark(remark)) };
  const after = printGraph(runPass(pass, given, context, (flow) => verifyGraph(flow, stage >= 0)));
  return [...remarks, after === before ? "; unchanged" : after].join("\n");
}

test.for(FILES)("%s", (file) => {
  const path = new URL(file, folder);
  const text = readFileSync(path, "utf8");
  let cases = 0;
  const actual = text.replace(CASE, (_, head, sets = "x86-64-v3", input) => {
    cases++;
    return `${head}${input}; becomes\n${outcomeOf(file.replace(".ssa", ""), sets, input)}\n\n`;
  });
  expect(cases).toBe(text.match(/^; case:/gm).length);
  if (process.env.LANEGEN_UPDATE_PASSES) writeFileSync(path, `${actual.trimEnd()}\n`);
  else expect(actual.trimEnd()).toBe(text.trimEnd());
});

test("every pass has cases of its own", () => {
  const names = [X64, ARM64].flatMap(passesOf).map(({ name }) => `${name}.ssa`);
  expect(FILES.toSorted()).toEqual([...new Set(names)].sort());
});
