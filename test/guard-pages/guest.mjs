// Makes calls on arrays that touch an unmapped page: node test/guard-pages/guest.mjs FILE
//
// Each call is made twice, once with all its arrays ending at such a page and once with all starting at one. A stray
// access on that side is a signal. On the other side lie bytes that differ between the two, so a stray load shows in
// the results and a stray store in those bytes. It needs only the loader, so it is quick under an emulator.
import { readFileSync, writeSync } from "node:fs";
import { deserialize } from "node:v8";
import koffi from "koffi";
import { hostCpu, load } from "lanegen/loader";

/** A multiple of every page size. */
const PAGE = 64 * 1024;
const NEIGHBOURS = 256;
const [PROT_NONE, PROT_READ_WRITE, MAP_PRIVATE] = [0, 3, 2];
const MAP_ANONYMOUS = process.platform === "linux" ? 0x20 : 0x1000;

const library = koffi.load(null);
const mmap = library.func("intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)");
const mprotect = library.func("int mprotect(intptr_t, size_t, int)");

/** Three pages, of which only the middle one can be touched. */
function fencedPage() {
  const address = mmap(0, 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mprotect(Number(address) + PAGE, PAGE, PROT_READ_WRITE) !== 0) throw new Error("cannot map a page");
  return Buffer.from(koffi.view(BigInt(address), 3 * PAGE));
}

const pages = [];
/** These are small floats, letters of base64 and valid UTF-8, and never zero. */
const CONTENTS = Buffer.alloc(PAGE, "0123456789ABC");

/** Returns the array, and a function that gives its bytes, or `undefined` if their neighbours have changed. */
function place({ type, length, margin, contents = CONTENTS }, position, atEnd) {
  pages[position] ??= fencedPage();
  const page = pages[position];
  const size = globalThis[type].BYTES_PER_ELEMENT;
  const start = atEnd ? 2 * PAGE - length * size : PAGE;
  const end = start + length * size;
  const [from, to] = atEnd ? [start - NEIGHBOURS, start] : [end, end + NEIGHBOURS];
  const filler = atEnd ? "\xa5" : "\x5a";
  page.fill(contents, start, end).fill(filler, from, to, "latin1");
  return {
    array: new globalThis[type](page.buffer, start - margin * size, length + 2 * margin),
    read: () =>
      page.toString("latin1", from, to) === filler.repeat(NEIGHBOURS) ? page.toString("hex", start, end) : undefined,
  };
}

function outcome(kernel, args, atEnd) {
  const placed = args.map((arg, position) => (typeof arg === "object" ? place(arg, position, atEnd) : undefined));
  let result;
  try {
    result = kernel(...args.map((arg, position) => placed[position]?.array ?? arg));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    result = "refused";
  }
  return [result, ...placed.filter(Boolean).map(({ read }) => read())];
}

function complaint(kernel, { args, throws }) {
  const [ending, starting] = [outcome(kernel, args, true), outcome(kernel, args, false)];
  if (ending.includes(undefined, 1) || starting.includes(undefined, 1)) return "stored outside an array";
  if (`${ending}` !== `${starting}`) return "depends on what lies outside an array";
  if (throws === !(ending[0] === "refused")) return throws ? "did not throw" : "threw";
  return undefined;
}

Error.stackTraceLimit = 0;
for (const { image, mode, tier, cases } of deserialize(readFileSync(process.argv[2]))) {
  const disable = [...hostCpu().sets].filter((set) => !tier.sets.includes(set));
  const { exports } = load(image, { mode, disable, maxVectorBits: tier.vectorBits });
  for (const { name, label, calls } of cases) {
    // After a signal, the last line says where.
    writeSync(1, `${label} on ${tier.name}\n`);
    for (const call of calls) {
      const found = complaint(exports[name], call);
      if (!found) continue;
      const lengths = call.args.map((arg) => (typeof arg === "object" ? `[${arg.length}]` : arg));
      throw new Error(`with (${lengths.join(", ")}) it ${found}`);
    }
  }
}
