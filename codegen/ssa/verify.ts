import { ELEMENTARY } from "../../intrinsics/portable/recipes/index.js";
import {
  classBits,
  classOf,
  isArray,
  isFloat,
  isVector,
  type Lane,
  laneOf,
  type Type,
} from "../../intrinsics/types.js";
import { argumentsOf } from "./arrays.js";
import { isFloatCondition } from "./conditions.js";
import type { Flow } from "./flow.js";
import { type Block, commonDominator, type Node } from "./graph.js";
import { isBitwise, OPERATIONS, type Role } from "./operations.js";
import {
  hasLanes,
  infoOf,
  isFloatType,
  isIntegerType,
  isMaskType,
  maskOf,
  scalarTypeOf,
  sizeOf,
  type ValueType,
  widthOf,
  withLane,
} from "./types.js";

/** Throws unless the graph is in SSA form, keeps the rules of shape, is well typed, and has only nodes of its stage. */
export function verifyGraph(flow: Flow, isLowered: boolean): void {
  const defined = new Set<Node>();
  const expect = (holds: boolean, block: Block, problem: string): void => {
    if (!holds) throw new Error(`b${flow.indexOf(block)}: ${problem}`);
  };
  const expectAvailable = (args: readonly Node[], block: Block): void => {
    for (const arg of args) {
      const available = arg.block ? defined.has(arg) && flow.dominates(arg.block, block) : arg.args.length === 0;
      expect(available, block, `${arg.op} is used where its definition does not reach`);
    }
  };
  for (const block of flow.blocks) {
    const { exit, predecessors } = block;
    const forward = predecessors.filter((predecessor) => !flow.dominates(block, predecessor));
    if (block !== flow.graph.entry)
      expect(forward.reduceRight(commonDominator) === block.dominator, block, "wrong dominator");
    if (flow.loopHeadedBy(block)) expect(forward.length === 1 && forward[0] === predecessors[0], block, "no preheader");
    for (const node of [...block.parameters, ...block.nodes]) {
      expect(node.block === block, block, `${node.op} names another block`);
      expectAvailable(node.args, block);
      const problem = !isWellTyped(node)
        ? "is ill typed"
        : belongs(node, isLowered)
          ? ""
          : `cannot come ${isLowered ? "after" : "before"} lower`;
      if (problem)
        expect(false, block, `${node.op}(${node.args.map(({ type }) => type).join(", ")}): ${node.type} ${problem}`);
      defined.add(node);
    }
    expectAvailable(exit.args, block);
    expect(exit.kind !== "open", block, "no exit");
    expect(exit.kind !== "branch" || exit.args[0]?.type === "i32", block, "its condition is no i32");
    for (const { parameters, predecessors: sources } of exit.targets) {
      const passed = exit.kind === "jump" ? exit.args : [];
      const matches =
        passed.length === parameters.length && passed.every((arg, slot) => arg.type === parameters[slot].type);
      expect(matches, block, "its exit does not match its target's parameters");
      expect(exit.kind === "jump" || sources.length === 1, block, "a critical edge");
    }
  }
}

function belongs({ op, type, args }: Node, isLowered: boolean): boolean {
  const { stage } = OPERATIONS[op];
  const types = [type, ...args.map((arg) => arg.type)];
  if (op === "cast" && !isLowered) return isIntegerType(type);
  if (!isLowered) return stage !== "machine" && types.every((each) => infoOf(each).kind !== "register");
  return stage ? stage !== "neutral" && !types.some(hasLanes) : types.every(isIntegerType);
}

function isWellTyped(node: Node): boolean {
  const { on, operands, rest, result } = OPERATIONS[node.op];
  const { type, args } = node;
  const subject = (result === "T" ? undefined : args[operands.indexOf("T")]?.type) ?? type;
  return (
    args.length >= operands.length &&
    on.includes(infoOf(subject).kind) &&
    plays(result, type, subject) &&
    args.every((arg, slot) => plays(operands[slot] ?? rest, arg.type, subject)) &&
    agreesWithInfo(node)
  );
}

function plays(role: Role | undefined, type: ValueType, subject: ValueType): boolean {
  const [own, other] = [infoOf(type), infoOf(subject)];
  const isAlike = hasLanes(type) === hasLanes(subject) && !isMaskType(type);
  switch (role) {
    case undefined:
      return false;
    case "any":
      return type !== "none";
    case "T":
      return type === subject;
    case "i32":
    case "i64":
    case "none":
      return type === role;
    case "lane":
      return type === scalarTypeOf(other.lane);
    case "mask":
      return type === maskOf(subject);
    case "anyMask":
      return isMaskType(type) && own.count === other.count;
    case "condition":
      return type === (hasLanes(subject) ? maskOf(subject) : "i32");
    case "count":
      return type === subject || (type === "i32" && hasLanes(subject));
    case "sameCount":
      return isAlike && own.count === other.count;
    case "sameBits":
      return isAlike && own.bits === other.bits;
    case "indices":
      return own.kind === "integerLanes" && own.count === other.count && own.bits === other.bits;
    case "half":
      return isAlike && own.lane === other.lane && 2 * own.count === other.count;
    case "wide":
      return own.kind === other.kind && own.bits === other.bits && 2 * own.count === other.count;
  }
}

const holds = (lane: Lane, type: ValueType): boolean =>
  type === (hasLanes(type) ? withLane(type, lane) : scalarTypeOf(lane));

/** Whether a node's type is one that a value of the IL, or a part of an array, may have. */
function represents(wanted: Type | undefined, type: ValueType): boolean {
  if (wanted === undefined) return false;
  if (!isVector(wanted)) return type === (isArray(wanted) ? "i64" : scalarTypeOf(wanted));
  return holds(laneOf(wanted), type) && widthOf(type) === classBits(classOf(wanted), widthOf(type));
}

function isResultOf(source: Node, slot: number, type: ValueType): boolean {
  if (source.op === "call") return source.info.results[slot] === type;
  if (source.op === "intrinsic" || source.op === "intrinsicAccess")
    return represents(source.info.overload.results[slot], type);
  return OPERATIONS[source.op].stage === "machine";
}

/** What the roles of a row cannot say. */
function agreesWithInfo(node: Node): boolean {
  const { type, args } = node;
  const { lane, count } = infoOf(type);
  switch (node.op) {
    case "compare":
      return isFloatCondition(node.info) === isFloatType(args[0].type);
    case "extend":
      return isIntegerType(args[0].type) && node.info.bits < widthOf(type);
    case "cast":
      return isIntegerType(type)
        ? type === "i32" && args[0].type === "i64"
        : !isIntegerType(args[0].type) && !hasLanes(type);
    case "convert": {
      // Between scalar integers there are `extend` and `cast`.
      const { from, to } = node.info;
      return holds(from, args[0].type) && holds(to, type) && (hasLanes(type) || isFloat(from) || isFloat(to));
    }
    case "elementary":
      return lane === "f64" && args.length === ELEMENTARY[node.info];
    case "sumDistances":
      return infoOf(args[0].type).lane === "u8" && lane === "u64";
    case "sumProducts":
      return infoOf(args[0].type).lane === "i16" && lane === "i32";
    case "reduce":
      return !isBitwise(node.info) || !isFloat(lane);
    case "shiftMask":
      return Math.abs(node.info) < count;
    case "select":
      return type !== "none";
    case "result":
      return isResultOf(args[0], node.info, type);
    case "extractLane":
    case "insertLane":
      return node.info >= 0 && node.info < infoOf(args[0].type).count;
    case "pick":
      return (
        node.info.length === count && node.info.every((index) => index >= -1 && index < args.length * node.info.length)
      );
    case "load":
    case "store": {
      const value = args[2]?.type ?? type;
      return hasLanes(value)
        ? node.info.bytes === sizeOf(value) && !isMaskType(value)
        : node.info.bytes <= sizeOf(value);
    }
    case "loadMasked":
    case "loadPartial":
      return node.info.access.bytes === sizeOf(type);
    case "storeMasked":
    case "storePartial":
    case "storeNonTemporal":
      return node.info.access.bytes === sizeOf(args[2].type);
    case "intrinsic":
    case "intrinsicAccess": {
      const { parameters, results } = node.info.overload;
      const lengths = node.op === "intrinsic" ? parameters.filter((each) => isArray(each.type)).length : 0;
      return (
        args.length === parameters.length + lengths &&
        argumentsOf(node, args).every((parts, slot) =>
          parts.every((part) => represents(parameters[slot].type, part.type)),
        ) &&
        (results.length === 1 ? represents(results[0], type) : type === "none")
      );
    }
    default:
      return true;
  }
}
