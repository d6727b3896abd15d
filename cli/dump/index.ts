// The dump tool. Each flag adds a view, which has a part in the JSON and a part in the text.

import type { Cell } from "../../abi/body.js";
import { writeOutputs } from "../../aot/outputs.js";
import type { ImageMethod } from "../../image-format/index.js";
import { listGenerations, parseVectorBits } from "../../isa/index.js";
import { ExitCode, UsageError } from "../failure.js";
import { listingLines } from "../listing.js";
import { amount, errorLines, type Line, paragraphs, print, printJson, styled } from "../terminal.js";
import { describeContainer } from "./container.js";
import { compareImages, differenceLines } from "./diff.js";
import { htmlPage } from "./html.js";
import { type OpenImage, usingImage } from "./image.js";
import { type Details, describeMethod } from "./methods.js";
import { containerLines, headerLines, methodLines, methodTable } from "./overview.js";
import { findCpu, judge, verdictLines } from "./verdicts.js";

export interface DumpFlags {
  readonly method?: readonly string[];
  readonly disasm?: boolean;
  readonly raw?: boolean;
  readonly thunks?: boolean;
  readonly il?: boolean;
  readonly why?: readonly string[];
  readonly cpu?: readonly string[];
  readonly maxVectorBits?: string;
  readonly failOnJit?: boolean;
  readonly verify?: boolean;
  readonly diff?: string;
  readonly html?: string;
  readonly json?: boolean;
}

interface View {
  readonly json: object;
  readonly text: readonly Line[];
  /** Any of these fails the command. */
  readonly errors?: readonly string[];
}

/** An image, narrowed to the functions that the flags name. */
interface Subject {
  readonly image: OpenImage;
  readonly flags: DumpFlags;
  readonly globs: readonly string[] | undefined;
  readonly methods: readonly ImageMethod[];
  readonly inlined: readonly ImageMethod[];
}

function requireMatches(globs: readonly string[], images: readonly OpenImage[]): void {
  const unmatched = globs.find((glob) => images.every((image) => image.matching([glob]).size === 0));
  if (unmatched === undefined) return;
  throw new UsageError(`no method matches "${unmatched}"`, `\`lanegen dump ${images[0].path}\` lists them`);
}

function select(image: OpenImage, flags: DumpFlags): Subject {
  const named = [...(flags.method ?? []), ...(flags.why ?? [])];
  const globs = named.length > 0 ? named : undefined;
  // A method that is missing here may be one that the other image adds.
  if (flags.diff === undefined) requireMatches(named, [image]);
  const functions = [...image.matching(globs ?? ["*"])].map((index) => image.file.method(index));
  const methods = functions.filter(({ role }) => role !== "inlined");
  const inlined = functions.filter(({ role }) => role === "inlined");
  if (globs && methods.length === 0 && (flags.verify || flags.cpu)) {
    throw new UsageError(`no method with code of its own matches ${named.join(", ")}`, "name one that calls it");
  }
  return { image, flags, globs, methods, inlined };
}

async function disassemblerFor({ file }: OpenImage): Promise<Details["disassemble"]> {
  const { disassemble, nameByIndex } = await import("../disassembler.js");
  const nameOf = (cell: Cell): string => (cell.kind === "method" ? file.names.at(cell.index) : nameByIndex(cell));
  return (body) => disassemble(file.arch, body, nameOf);
}

async function ilPrinterFor({ file }: OpenImage): Promise<Details["printIl"]> {
  const { printFunction } = await import("../../il/print.js");
  const program = (await import("../../loader/jit/program.js")).programIn(file);
  return (index) => printFunction(program.functionAt(index), program);
}

/** The part of the JSON that is always there. As text it is the overview, unless other views take its place. */
async function contentsView({ image, flags, globs, ...subject }: Subject, isAlone: boolean): Promise<View> {
  const details: Details = {
    reasons: flags.why !== undefined,
    raw: flags.raw,
    disassemble: flags.disasm ? await disassemblerFor(image) : undefined,
    printIl: flags.il ? await ilPrinterFor(image) : undefined,
  };
  const describe = (method: ImageMethod) => describeMethod(image, method, details);
  const methods = subject.methods.map(describe);
  const inlined = flags.il || globs ? subject.inlined.map(describe) : [];
  const { formatVersion, arch, baseline, optimistic, targets } = image.file;
  const container = describeContainer(image);
  const exports = image.exports.map(({ name, function: index, signature: { parameters, result } }) => ({
    name,
    method: image.file.names.at(index),
    parameters,
    result,
  }));
  const json = { formatVersion, arch, baseline, optimistic, methods, exports, targets, ...container };

  const all = [...methods, ...inlined];
  const isDetailed = Object.values(details).some(Boolean);
  const overview = isAlone ? [headerLines(image), globs ? [] : containerLines(container), methodTable(all)] : [];
  const text = paragraphs(isDetailed ? [headerLines(image), ...all.map(methodLines)] : overview);
  return { json: { ...json, ...(inlined.length > 0 && { inlined }) }, text };
}

async function thunksView({ image, flags, methods }: Subject): Promise<View> {
  const { disassemble } = await import("../disassembler.js");
  const thunks = image.thunks(new Set(methods.map(({ index }) => index))).map(({ name, code }) => ({
    symbol: name,
    size: code.bytes.length,
    disassembly: disassemble(image.file.arch, code, () => "method"),
  }));
  const listings = thunks.map(({ symbol, size, disassembly }) => [
    styled("heading", `${symbol}: ${size} bytes`),
    ...listingLines(disassembly, flags.raw),
  ]);
  return { json: { thunks }, text: paragraphs(listings) };
}

function cpuView({ image: { file }, flags, methods }: Subject, names: readonly string[]): View {
  const maxVectorBits = parseVectorBits(flags.maxVectorBits, "--max-vector-bits");
  const cpus = names.map((name) => judge(file, methods, findCpu(file.arch, name, maxVectorBits)));
  const errors = cpus.flatMap(({ name, methods: verdicts }) => {
    const rejected = verdicts.filter(({ source }) => source === "jit").map((verdict) => verdict.name);
    return rejected.length > 0 ? [`on ${name}, ${rejected.join(", ")} would need the JIT`] : [];
  });
  return { json: { cpus }, text: paragraphs(cpus.map(verdictLines)), errors: flags.failOnJit ? errors : [] };
}

async function verifyView({ image, methods }: Subject): Promise<View> {
  const verification = (await import("./verify.js")).verifyImage(image, methods);
  const { bodies, thunks, instructions, problems } = verification;
  const scope = `${amount(instructions, "instruction")} in ${amount(bodies, "body", "bodies")} and ${amount(thunks, "thunk")}`;
  const outcome =
    problems.length === 0 ? "all agree with the recorded dependencies" : amount(problems.length, "problem");
  return {
    json: { verification },
    text: [styled(problems.length === 0 ? "good" : "bad", `decoded ${scope}: ${outcome}`)],
    errors: problems.map(({ symbol, message }) => `${symbol}: ${message}`),
  };
}

async function diffView({ image, globs }: Subject, otherPath: string): Promise<View> {
  const diff = await usingImage(otherPath, (other) => {
    requireMatches(globs ?? [], [image, other]);
    return compareImages(image, other, globs);
  });
  return { json: { diff }, text: differenceLines(diff) };
}

async function htmlView({ image, flags, methods }: Subject, path: string): Promise<View> {
  const details = { reasons: true, disassemble: await disassemblerFor(image) };
  const reports = methods.map((method) => describeMethod(image, method, details));
  const cpus = listGenerations(image.file.arch).map((generation) => judge(image.file, methods, generation));
  writeOutputs([{ path, contents: htmlPage(image, reports, cpus) }], [image.path, flags.diff ?? image.path]);
  return { json: { html: path }, text: [`wrote ${path}`] };
}

async function viewsOf(subject: Subject): Promise<View[]> {
  const { thunks, cpu, verify, diff, html } = subject.flags;
  const views: View[] = [];
  if (thunks) views.push(await thunksView(subject));
  if (cpu) views.push(cpuView(subject, cpu));
  if (verify) views.push(await verifyView(subject));
  if (diff !== undefined) views.push(await diffView(subject, diff));
  if (html !== undefined) views.push(await htmlView(subject, html));
  return [await contentsView(subject, views.length === 0), ...views];
}

export async function runDump(path: string, flags: DumpFlags): Promise<ExitCode> {
  if (!flags.cpu && (flags.failOnJit || flags.maxVectorBits !== undefined)) {
    const flag = flags.failOnJit ? "--fail-on-jit" : "--max-vector-bits";
    throw new UsageError(`${flag} needs --cpu`, "add one for each kind of machine, such as --cpu x86-64-v3");
  }
  const views = await usingImage(path, (image) => viewsOf(select(image, flags)));
  if (flags.json) printJson(Object.assign({}, ...views.map(({ json }) => json)));
  else print(paragraphs(views.map(({ text }) => text)));
  const errors = views.flatMap((view) => view.errors ?? []);
  print(
    errors.flatMap((message) => errorLines(message, undefined, path)),
    process.stderr,
  );
  return errors.length > 0 ? ExitCode.failed : ExitCode.success;
}
