// Selection for x64: plain accesses, and the nodes that lowering has already named as instructions.

import type { Use } from "../../machine/code.js";
import type { FrameArea } from "../../machine/convention.js";
import { type Computation, Selector } from "../../machine/selector.js";
import type { Flow } from "../../ssa/flow.js";
import type { MachineOperation, Node, NodeOf } from "../../ssa/graph.js";
import { isIntegerType, isVectorRegister, sizeOf, type ValueType, widthOf } from "../../ssa/types.js";
import type { FormFinder } from "../encoding/forms.js";
import { CONVENTION, registerFiles } from "../encoding/registers.js";
import type { ConditionCode } from "../encoding/tables/general.js";
import type { Variant } from "../lower/nodes.js";
import {
  as,
  Instructions,
  type Memory,
  memoryOf,
  type Options,
  type Own,
  requestFor,
  type Source,
  vectorMove,
} from "./instructions.js";
import {
  immediateOf,
  isFlagTest,
  selectChoice,
  selectComparison,
  selectExtend,
  selectFloatChoice,
  selectInteger,
  selectUpdate,
  setFlags,
} from "./integers.js";

function stackSlot(area: FrameArea, offset: number, type: ValueType): Memory {
  return { kind: `m${sizeOf(type)}`, base: area, index: null, scale: 1, displacement: offset };
}

export class X64Selector extends Selector<Own, ConditionCode> {
  private readonly out: Instructions;

  constructor(flow: Flow, forms: FormFinder) {
    super(flow, registerFiles(forms.has("avx512")), CONVENTION);
    this.out = new Instructions(this, forms);
  }

  protected selectComputation(node: Computation): void {
    const { out } = this;
    switch (node.op) {
      case "extend":
        return selectExtend(out, node);
      case "compare":
        return selectComparison(out, node);
      case "select":
        return isIntegerType(node.type) ? selectChoice(out, node) : selectFloatChoice(out, node);
      case "machine":
        return selectMachine(out, node);
      case "machineLoad":
      case "machineStore":
        return selectMachineAccess(out, node);
      case "machineEffect": {
        const results = this.writtenBy(node, (type) => out.temporary(type));
        return out.emit(node.info.name, results, node.args);
      }
      case "load":
        return this.load(node, memoryOf(node.args[0], node.args[1], node.info), node.info.bytes, node.info.signed);
      case "store":
        if (selectUpdate(out, node)) return;
        return this.store(memoryOf(node.args[0], node.args[1], node.info), node.args[2], node.info.bytes);
      default:
        return selectInteger(out, node);
    }
  }

  protected selectTest(condition: Node): [ConditionCode, Use[]] {
    return [setFlags(this.out, condition), []];
  }

  protected loadFromFrame(node: Node, area: FrameArea, offset: number): void {
    this.load(node, stackSlot(area, offset, node.type), sizeOf(node.type), false);
  }

  protected storeToFrame(value: Node, area: FrameArea, offset: number): void {
    this.store(stackSlot(area, offset, value.type), value, sizeOf(value.type));
  }

  private load(node: Node, memory: Memory, bytes: number, signed: boolean): void {
    const integerMove = bytes === sizeOf(node.type) ? "mov" : signed ? "movsx" : "movzx";
    this.out.emit(isIntegerType(node.type) ? integerMove : vectorMove(bytes), [node], [memory]);
  }

  private store(memory: Memory, value: Node, bytes: number): void {
    const { out } = this;
    const constant =
      value.op === "constant" && bytes <= 8 ? this.constant("i64", BigInt.asIntN(bytes * 8, value.info)) : undefined;
    const immediate = constant && immediateOf(constant);
    if (immediate !== undefined) out.emit("mov", [], [memory], { immediate });
    else if (isIntegerType(value.type)) out.emit("mov", [], [memory, as(`g${bytes * 8}`, value)]);
    else out.emit(vectorMove(bytes), [], [memory, value]);
  }
}

/** Splits what a variant adds from the instruction's own sources. */
function operandsOf({ variant, immediate }: MachineOperation, args: readonly Node[]): [Source[], Options] {
  const last = args[args.length - 1];
  const known = variant as Variant | undefined;
  switch (known) {
    case "g8":
    case "g16":
      return [[...args.slice(0, -1), as(known, last)], { immediate }];
    case "zero":
    case "steer":
      return [args.slice(0, -1), { immediate, mask: { bits: last, otherwise: known } }];
    case "merge":
      return [args.slice(0, -2), { immediate, mask: { bits: args[args.length - 2], otherwise: last } }];
    case "rounded":
      return [[...args], { rounding: (immediate as number) & 3 }];
    default:
      return [[...args], { immediate }];
  }
}

const hasOnlySources = ({ variant }: MachineOperation): boolean => variant === undefined || variant === "rounded";

/**
 * A node's name and sources. A packed fused multiply-add gets the form that overwrites an operand which is not needed
 * again. Each keeps the order of the factors, which decides whose NaN comes out.
 */
function spelling(out: Instructions, node: NodeOf<"machine">, kept?: Node): [string, readonly Node[]] {
  const { name } = node.info;
  if (!/^vf.*213p[sd]$/.test(name)) return [name, node.args];
  const [first, second, addend] = node.args;
  const { selector } = out;
  const isSpent = (value: Node): boolean =>
    kept
      ? value === kept
      : value.block !== null &&
        selector.flow.loopOf(value.block) === selector.flow.loopOf(selector.block) &&
        (selector.useCounts[value.id] === 1 || value.op === "parameter") &&
        !out.loadBehind(value);
  if (isSpent(addend)) return [name.replace("213", "231"), [addend, second, first]];
  if (!isSpent(first) && (isSpent(second) || out.loadBehind(first)))
    return [name.replace("213", "132"), [second, addend, first]];
  return [name, node.args];
}

const BLEND_BITS: Readonly<Record<string, number>> = { vpblendmb: 8, vpblendmw: 16, vpblendmd: 32, vpblendmq: 64 };

/** Turns a blend of an operation's result into that operation under a mask, if that means the same. */
function selectUnderMask(out: Instructions, node: NodeOf<"machine">): boolean {
  const laneBits = BLEND_BITS[node.info.name];
  if (!laneBits) return false;
  const [other, operation, bits] = node.args;
  const otherwise = other.op === "constant" && other.info === 0n ? "zero" : other;
  if (operation.op === "machine" && hasOnlySources(operation.info) && out.selector.owns(operation)) {
    const [name, args] = spelling(out, operation, other);
    const [, options] = operandsOf(operation.info, args);
    const form = out.forms.tryFind(requestFor(name, [node], args, options))?.evex;
    const keepsOther = otherwise === "zero" || form?.operands[0].role === "W" || args[0] === other;
    if (form?.maskSelects && form.maskBits === laneBits && keepsOther) {
      out.emit(name, [node], args, { ...options, mask: { bits, otherwise } });
      return true;
    }
  }
  if (otherwise !== "zero") return false;
  out.emit(`vmovdqu${laneBits}`, [node], [operation], { mask: { bits, otherwise } });
  return true;
}

/** A move clears the rest of its register, so an upper half of zeros needs no insertion. */
function selectZeroExtension(out: Instructions, node: NodeOf<"machine">): boolean {
  const { name, immediate, variant } = node.info;
  const [whole, upper] = node.args;
  const isJoin = (name === "vinsertf128" || name === "vinsertf64x4") && immediate === 1 && !variant;
  if (!isJoin || upper.op !== "constant" || upper.info !== 0n) return false;
  const half = name === "vinsertf128" ? "v128" : "v256";
  out.emit("movups", [as(half, node)], [as(half, whole)]);
  return true;
}

/** The memory forms of the float broadcasts are older than their register forms, and so are rows of their own. */
function selectLoadedBroadcast(out: Instructions, node: NodeOf<"machine">): boolean {
  const { name, variant } = node.info;
  const bytes = name === "vbroadcastss" ? 4 : name === "vbroadcastsd" ? 8 : 0;
  const load = bytes > 0 && !variant ? out.loadBehind(node.args[0]) : undefined;
  if (!load || load.info.bytes < bytes) return false;
  out.emit(name, [node], [memoryOf(load.args[0], load.args[1], { ...load.info, bytes })]);
  return true;
}

/** Each returns whether it has selected the node, together with some of its arguments. */
const PATTERNS = [selectTernary, selectUnderMask, selectZeroExtension, selectLoadedBroadcast];

function selectMachine(out: Instructions, node: NodeOf<"machine">): void {
  if (isFlagTest(node)) return selectComparison(out, node);
  if (PATTERNS.some((select) => select(out, node))) return;
  const [name, args] = hasOnlySources(node.info) ? spelling(out, node) : [node.info.name, node.args];
  // Of the two halves that `mulx` writes, the node is the high one.
  const results = name === "mulx" ? [node, out.temporary(node.type)] : [node];
  out.emit(name, results, ...operandsOf(node.info, args));
}

type AccessNode = NodeOf<"machineLoad"> | NodeOf<"machineStore">;

function selectMachineAccess(out: Instructions, node: AccessNode): void {
  if (node.info.variant === "indexed") return selectIndexed(out, node);
  const [base, index, ...operands] = node.args;
  const [sources, options] = operandsOf(node.info, operands);
  const memory = memoryOf(base, index, node.info.access);
  if (node.op === "machineLoad") out.emit(node.info.name, [node], [...sources, memory], options);
  else out.emit(node.info.name, [], [memory, ...sources], options);
}

/** The instruction clears its mask as it goes, and faults unless a gather's vector registers all differ. */
function selectIndexed(out: Instructions, node: AccessNode): void {
  const { name, access, immediate } = node.info;
  const [base, zero, indices, data, mask] = node.args;
  const kind = `m${access.bytes}[${widthOf(indices.type)}]` as const;
  const memory: Memory = { ...memoryOf(base, zero, access), kind, index: indices, scale: immediate as number };
  const options: Options = { mask: { bits: mask, otherwise: "steer" }, spendsMask: true };
  if (node.op === "machineStore") out.emit(name, [], [memory, data], options);
  else if (mask.type === "mask") out.emit(name, [node], [data, memory], { ...options, early: true });
  else out.emit(name, [node, out.temporary(mask.type)], [data, memory, mask], { early: true });
}

type Logic = (left: number, right: number) => number;

const LOGIC: Readonly<Record<string, Logic>> = {
  and: (left, right) => left & right,
  andn: (left, right) => ~left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
};

const BY_NAME = new Map(
  Object.entries(LOGIC).flatMap(([stem, logic]) =>
    [`p${stem}`, `vp${stem}q`, `${stem}ps`, `${stem}pd`].map((name) => [name, logic] as const),
  ),
);

/** The truth table of each operand on its own. */
const TABLES = [0xf0, 0xcc, 0xaa];

const logicOf = (node: Node): Logic | undefined =>
  node.op === "machine" && !node.info.variant && isVectorRegister(node.type) ? BY_NAME.get(node.info.name) : undefined;

/** With AVX-512, one instruction computes any bitwise function of three vectors, and so any two operations in a row. */
function selectTernary(out: Instructions, node: NodeOf<"machine">): boolean {
  const { selector } = out;
  const outer = logicOf(node);
  if (!outer || !out.forms.has("avx512")) return false;
  // Only one operand can come from memory, so two loads are better folded into an instruction each.
  const foldsLoads = (inner: Node): boolean =>
    inner.args.some((arg) => out.loadBehind(arg)) && node.args.some((arg) => out.loadBehind(arg));
  const inner = node.args.find((arg) => logicOf(arg) && selector.owns(arg) && !foldsLoads(arg));
  if (!inner) return false;
  // The first operand is overwritten, and the last may be memory.
  const rank = (operand: Node): number =>
    out.loadBehind(operand) ? 3 : !operand.block ? 2 : selector.owns(operand) || operand.op === "parameter" ? 0 : 1;
  const operands = [...inner.args, ...node.args.filter((arg) => arg !== inner)];
  operands.sort((one, other) => rank(one) - rank(other));
  const tableOf = (operand: Node): number =>
    operand === inner
      ? (logicOf(inner) as Logic)(tableOf(inner.args[0]), tableOf(inner.args[1]))
      : TABLES[operands.indexOf(operand)];
  out.emit("vpternlogd", [node], operands, { immediate: outer(tableOf(node.args[0]), tableOf(node.args[1])) & 0xff });
  return true;
}
