// One self-contained page: a grid of methods by CPU generations. A cell links to a panel, which CSS shows while it is
// the target. The only script is the filter's handler, and the page's policy lets no other run.

import { createHash } from "node:crypto";
import { basename } from "node:path";
import { type Architecture, type InstructionSet, withImplied } from "../../isa/index.js";
import { listingLines } from "../listing.js";
import { type Line, listed, plainText } from "../terminal.js";
import type { OpenImage } from "./image.js";
import { type BodyReport, bodyTitle, type MethodReport, reasonRows } from "./methods.js";
import type { CpuReport } from "./verdicts.js";

/** Text that is already HTML. Anything else is escaped on its way into the page. */
class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(render).join("");
  return plainText(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(String.raw({ raw: parts }, ...contents.map(render)));

const STYLE = html`
* { box-sizing: border-box; }
:root { --panel: min(720px, 45vw); }
body { display: flex; flex-direction: column; height: 100dvh; margin: 0; padding: 16px 16px 0; font: 14px/1.4 system-ui, sans-serif; color: #1c2128; background: #fff; }
h1 { font-size: 20px; margin: 0 0 4px; overflow-wrap: anywhere; }
h2 { font-size: 15px; margin: 0 64px 8px 0; overflow-wrap: anywhere; }
p { max-width: 660px; margin: 4px 0; }
.legend span { display: inline-block; padding: 2px 8px; margin: 4px 4px 0 0; border-radius: 3px; }
output { white-space: nowrap; }
input { width: min(70%, 320px); margin: 8px 8px 0 0; padding: 4px 8px; font: inherit; font-size: 16px; }
main { flex: 1; min-height: 280px; margin-top: 8px; overflow: auto; }
.grid { border-spacing: 2px; }
.grid th { position: sticky; background: #fff; box-shadow: 0 0 0 2px #fff; }
.grid thead th { top: 2px; z-index: 1; vertical-align: bottom; font-size: 13px; font-weight: 500; }
.grid thead th:first-child { left: 2px; z-index: 2; }
.grid thead span { writing-mode: vertical-rl; transform: rotate(180deg); white-space: nowrap; }
.grid tbody th { left: 2px; max-width: min(40ch, 45vw); padding-right: 8px; overflow: hidden; font: 13px ui-monospace, monospace; text-align: left; text-overflow: ellipsis; white-space: nowrap; }
.grid td { padding: 0; border-radius: 3px; }
.grid a { display: block; width: 24px; line-height: 26px; font-size: 12px; text-align: center; color: inherit; text-decoration: none; }
.grid a:hover, .grid a:focus { outline: 2px solid #1c2128; border-radius: 3px; }
.baseline { background: #dde3ea; }
.older { background: #cfe8c5; }
.first { background: #b5d9f5; }
.second { background: #6fb1e8; }
.third { background: #3b4fa8; color: #fff; }
.jit { background: #f5a35c; }
section { display: none; position: fixed; z-index: 3; inset: 0 0 0 auto; width: var(--panel); padding: 16px; overflow: hidden auto; background: #f6f8fa; box-shadow: 0 0 12px #0004; }
section:target { display: block; outline: none; }
@media (min-width: 900px) { body:has(section:target) { margin-right: var(--panel); } }
section > a { float: right; }
section td { padding-right: 12px; vertical-align: top; font-size: 13px; }
section td:first-child { white-space: nowrap; }
section td:last-child { overflow-wrap: anywhere; }
@media not (min-width: 900px) {
  section { width: 100%; }
  section tr { display: flex; flex-wrap: wrap; margin-bottom: 6px; }
}
pre { white-space: pre-wrap; overflow-wrap: anywhere; font: 12px/1.45 ui-monospace, monospace; }
.note { color: #17672f; }
.heading { font-weight: 700; }
`;

/** Hides the rows whose names lack the text in the search box, in any letter case. */
const FILTER = `const rows = [...document.querySelectorAll(".grid tbody tr")];
const wanted = this.value.trim().toLowerCase();
for (const row of rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
document.querySelector("output").value = rows.filter((row) => !row.hidden).length + " of " + rows.length;`.replaceAll(
  "\n",
  " ",
);

const FILTER_HASH = createHash("sha256").update(FILTER).digest("base64");
const POLICY = `default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-hashes' 'sha256-${FILTER_HASH}'`;

/** The classes that colour a cell, the richest first, with the set that earns each. `older` is any other set. */
const TIERS: Readonly<Record<Architecture, readonly { style: string; text: string; set?: InstructionSet }[]>> = {
  x64: [
    { style: "third", text: "AVX-512", set: "avx512" },
    { style: "second", text: "AVX2", set: "avx2" },
    { style: "first", text: "AVX", set: "avx" },
    { style: "older", text: "sets before AVX" },
  ],
  arm64: [
    { style: "third", text: "SVE2", set: "sve2" },
    { style: "second", text: "SVE", set: "sve" },
    { style: "older", text: "sets before SVE" },
  ],
};

const legendOf = (arch: Architecture): Markup[] =>
  [
    { style: "baseline", text: "baseline only" },
    ...TIERS[arch].toReversed(),
    { style: "jit", text: "needs the JIT" },
  ].map(({ style, text }) => html`<span class="${style}">${text}</span>`);

function tierOf(arch: Architecture, { requires }: BodyReport): string {
  const sets = withImplied(arch, requires);
  return TIERS[arch].find(({ set }) => (set ? sets.has(set) : sets.size > 0))?.style ?? "baseline";
}

function gridRow(arch: Architecture, { name, bodies }: MethodReport, row: number, cpus: readonly CpuReport[]): Markup {
  const cells = cpus.map((cpu) => {
    const { body, reason } = cpu.methods[row];
    const tier = body === null ? "jit" : tierOf(arch, bodies[body]);
    return html`<td class="${tier}"><a href="#m${row}-${body ?? "jit"}" title="${cpu.name}: ${reason}">${body ?? "JIT"}</a></td>`;
  });
  return html`<tr><th scope="row" title="${name}">${name}</th>${cells}</tr>\n`;
}

const panel = (id: string, title: string, content: Content): Markup =>
  html`<section id="${id}"><a href="#closed">Close</a><h2>${title}</h2>${content}</section>\n`;

const plainTable = (rows: readonly (readonly string[])[]): Markup =>
  html`<table>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</table>`;

const codeLine = (line: Line): Markup =>
  typeof line === "string" ? html`${line}\n` : html`<span class="${line.style}">${line.text}</span>\n`;

function panels({ name, bodies }: MethodReport, row: number, cpus: readonly CpuReport[]): Markup[] {
  const listings = bodies.map((body, index) => {
    const code = html`<pre>${listingLines(body.disassembly ?? []).map(codeLine)}</pre>`;
    return panel(`m${row}-${index}`, bodyTitle(body), [plainTable(reasonRows(body)), code]);
  });
  const rejected = cpus
    .filter((cpu) => cpu.methods[row].body === null)
    .map((cpu) => [cpu.name, cpu.methods[row].reason]);
  return rejected.length > 0
    ? [...listings, panel(`m${row}-jit`, `${name} needs the JIT`, plainTable(rejected))]
    : listings;
}

/** Each CPU's verdicts are in the order of the methods. */
export function htmlPage(
  { path, file }: OpenImage,
  methods: readonly MethodReport[],
  cpus: readonly CpuReport[],
): string {
  const heads = cpus.map(({ name, sets }) => html`<th scope="col" title="${listed(sets)}"><span>${name}</span></th>`);
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width">
<title>${basename(path)}</title>
<style>${STYLE}</style>
<h1>${basename(path)}</h1>
<p>${file.arch}. Baseline: ${listed(file.baseline)}. Optimistic: ${listed(file.optimistic)}.</p>
<p>A cell gives the number of the body that the loader takes, coloured by what it requires. Click it for the code.</p>
<p class="legend">${legendOf(file.arch)}</p>
<div><input type="search" placeholder="Filter by name" aria-label="Filter methods by name" autocomplete="off" oninput="${FILTER}"><output></output></div>
<main>
<table class="grid">
<thead><tr><th></th>${heads}</tr></thead>
<tbody>
${methods.map((method, row) => gridRow(file.arch, method, row, cpus))}</tbody>
</table>
</main>
${methods.map((method, row) => panels(method, row, cpus))}</html>
`.text;
}
