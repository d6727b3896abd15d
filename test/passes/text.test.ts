// The graph's text, and what the verifier makes of it.
import { expect, test } from "vitest";
import { compileSources } from "../../aot/frontend/index.js";
import { compileMethod } from "../../codegen/index.js";
import { Flow } from "../../codegen/ssa/flow.js";
import { parseGraph } from "../../codegen/ssa/parse.js";
import { printGraph } from "../../codegen/ssa/print.js";
import { verifyGraph } from "../../codegen/ssa/verify.js";
import { programOf } from "../../il/module.js";
import { generateProgram } from "../fuzz/generate/program.js";
import { print } from "../fuzz/syntax.js";
import { ARM64_TIERS, TIERS } from "../fuzz/tiers.js";

const ALL_TIERS = [...TIERS, ...ARM64_TIERS];

test.for(ALL_TIERS.map((tier, index) => ({ ...tier, index })))(
  "what is printed for $name parses back",
  ({ cpu, index }) => {
    let graphs = 0;
    for (const seed of [2 * index, 2 * index + 1]) {
      const source = print(generateProgram(seed, cpu.arch).declarations);
      const { module } = compileSources(["kernel.simd.ts"], { readFile: () => source });
      const program = programOf(module);
      let isLowered = false;
      const onGraph = ({ pass, text }) => {
        isLowered ||= pass === "lower";
        const flow = new Flow(parseGraph(text, program.tables));
        verifyGraph(flow, isLowered);
        expect(printGraph(flow)).toBe(text);
        graphs++;
      };
      const target = { ...cpu, baseline: cpu.sets, available: cpu.sets };
      compileMethod(program, module.exports[0].function, target, {
        printAfter: ["import", "unroll", "lower"],
        onGraph,
      });
    }
    expect(graphs).toBe(6);
  },
);

const verified = (line, isLowered = false) => {
  const parameters = isLowered ? "i: i32, n: i64, x: f32" : "i: i32, n: i64, x: f32, v: f32x8, w: u8x32, m: m32x8";
  verifyGraph(new Flow(parseGraph(`b0(${parameters}):\n  ${line}\n  return`)), isLowered);
};

test.for([
  "r: f32x8 = add v, w",
  "r: f32 = and x, x",
  "r: u8x32 = sqrt w",
  "r: u8x32 = divide w, w",
  "r: f32x8 = lessThan v, v",
  "r: m8x32 = lessThan v, v",
  "r: u8x32 = select m, w, w",
  "r: f32x8 = select i, v, v",
  "r: f32x8 = splat i",
  "r: f32 = extractLane<8> v",
  "r: i32 = extractLane<0> v",
  "r: f32x4 = reinterpret v",
  "r: f64x8 = widenLower v",
  "r: f32x8 = pick<[0,1,2,3,4,5,6,8]> v",
  "r: i32x8 = convert<from=f64 to=i32> v",
  "r: i32 = compare<less> x, x",
  "r: f32x8 = load<scale=4 offset=0 bytes=16> n, n",
  "storeMasked<access.scale=1 access.offset=0 access.bytes=32> n, n, w, m",
  "r: f32x8 = intrinsic<overload=Avx.sqrt#0 effect=0> w",
  "r: i64 = add n",
  "r: u8x32 = intrinsic<overload=Avx.sqrt#0 effect=0> v",
  "r: f32x8 = intrinsic<overload=Avx.sqrt#0 effect=0> v, v",
  "r: f32 = elementary<exp> x",
  "r: f64 = elementary<pow> 2:f64",
  "r: i64 = convert<from=i32 to=i64> i",
  "r: f32x8 = sumDistances w, w",
  "r: u16x16 = sumProducts w, w",
  "r: f32 = reduce<xor> v",
  "r: m32x8 = shiftMask<8> m",
  "r: f32x8 = loadMasked<access.scale=1 access.offset=0 access.bytes=16> n, n, m, v",
  "storePartial<access.scale=1 access.offset=0 access.bytes=16> n, n, v, n",
  'c: none = call<callee=0 results=["i32"]>\n  r: i64 = result<0> c',
  'c: none = call<callee=0 results=["i32"]>\n  r: i32 = result<1> c',
])("the verifier refuses %s", (line) => {
  expect(() => verified(line)).toThrow(/ill typed/);
});

test("an instruction cannot come before lower, nor a float operation after it", () => {
  const [instruction, operation] = ["r: f32 = machine<name=addss> x, x", "r: f32 = add x, x"];
  expect(() => verified(instruction, false)).toThrow(/cannot come before lower/);
  expect(() => verified(operation, true)).toThrow(/cannot come after lower/);
  expect(() => verified("r: f64 = cast x", false)).toThrow(/cannot come before lower/);
  expect([verified(instruction, true), verified(operation, false)]).toEqual([undefined, undefined]);
});

test.for([
  ["b0():\n  r: i32 = frobnicate", "line 2: unknown operation frobnicate"],
  ["b0(a: i33):", "line 1: unknown type i33"],
  ["b0():\n  return a", "line 2: a is not defined"],
  ["b0():\n  return\nb1():", "line 3: nothing before b1 leads to it"],
  ["return", "line 1: a statement outside a block"],
])("bad text is an error that names its line: %j", ([text, message]) => {
  expect(() => parseGraph(text)).toThrow(message);
});
