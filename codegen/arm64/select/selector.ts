// Selection for Arm64, and of the nodes that lowering has already named as instructions (see lower/nodes.ts).

import { define, type Use, use } from "../../machine/code.js";
import type { FrameArea } from "../../machine/convention.js";
import { type Computation, type MachineEffect, nameOf, Selector } from "../../machine/selector.js";
import type { Flow } from "../../ssa/flow.js";
import type { Node, NodeOf } from "../../ssa/graph.js";
import type { Accessor } from "../../ssa/memory.js";
import { sizeOf } from "../../ssa/types.js";
import { findForm, formNamed } from "../encoding/forms.js";
import { CONVENTION, REGISTER_FILES } from "../encoding/registers.js";
import { BLEND } from "../lower/nodes.js";
import { Instructions, type Own, type Register, type Source, type Test } from "./instructions.js";
import { selectChoice, selectComparison, selectExtend, selectInteger, selectTest } from "./integers.js";
import { findPairs, loaded, pointerTo, selectAccess, selectFrameAccess, selectPair, stored } from "./memory.js";

export class Arm64Selector extends Selector<Own, Test> {
  protected readonly out = new Instructions(this);
  private readonly pairs: ReadonlyMap<Node, Accessor | null>;

  constructor(flow: Flow) {
    super(flow, REGISTER_FILES, CONVENTION);
    this.pairs = new Map(flow.blocks.flatMap((block) => [...findPairs(block, ({ id }) => this.useCounts[id] > 0)]));
    // A load that brings its partner's value must be selected even if its own user has folded it.
    for (const [node, partner] of this.pairs) if (partner && node.op === "load") this.valueOf(node);
  }

  protected selectComputation(node: Computation): void {
    const { out } = this;
    if (this.selectConvertingLoad(node)) return;
    switch (node.op) {
      case "extend":
        return selectExtend(out, node);
      case "compare":
        return selectComparison(out, node);
      case "select":
        return selectChoice(out, node);
      case "machine":
        return selectMachine(out, node);
      case "machineLoad":
      case "machineStore":
      case "machineEffect":
        return selectMachineEffect(out, node);
      case "load":
      case "store": {
        const partner = this.pairs.get(node);
        if (partner === null) return;
        return partner ? selectPair(out, node, partner) : selectAccess(out, node);
      }
      default:
        return selectInteger(out, node);
    }
  }

  /** A load can extend a word's sign, or put a vector's first lane straight into a general register. */
  private selectConvertingLoad(node: Node): boolean {
    const [load] = node.args;
    const extendsWord = node.op === "extend" && node.info.bits === 32 && node.info.signed;
    const takesLane = node.op === "machine" && /^fmov (x, d|w, s)$/.test(node.info.name);
    if (!(extendsWord || takesLane) || load.op !== "load" || this.pairs.has(load) || !this.ownsRead(load)) return false;
    if (load.info.bytes !== (extendsWord ? 4 : sizeOf(node.type))) return false;
    selectAccess(this.out, load, loaded(node, load.info.bytes, extendsWord));
    return true;
  }

  protected selectTest(condition: Node): [Test, Use[]] {
    return selectTest(this.out, condition);
  }

  protected loadFromFrame(node: Node, area: FrameArea, offset: number): void {
    selectFrameAccess(this.out, loaded(node, sizeOf(node.type)), area, offset);
  }

  protected storeToFrame(value: Node, area: FrameArea, offset: number): void {
    selectFrameAccess(this.out, stored(value, sizeOf(value.type)), area, offset);
  }
}

const isLaneBroadcast = (node: Node): boolean => /^dup v\.\w+, v\./.test(nameOf(node) ?? "");

/** The instructions that add one of these results to a register, by the name of the sum and then of the result. */
const ACCUMULATING: Readonly<Record<string, Readonly<Record<string, string>> | undefined>> = {
  add: { mul: "mla", ushr: "usra", sshr: "ssra" },
  sub: { mul: "mls" },
};

function selectAccumulation(out: Instructions, node: NodeOf<"machine">): boolean {
  const [mnemonic, destination] = node.info.name.split(" ");
  if (node.args.length !== 2) return false;
  for (const side of mnemonic === "add" ? [1, 0] : [1]) {
    const term = node.args[side];
    const [inner, ...operands] = nameOf(term)?.split(" ") ?? [];
    const name = [ACCUMULATING[mnemonic]?.[inner], ...operands].join(" ");
    if (operands[0] !== destination || !out.selector.owns(term) || !findForm(name)) continue;
    out.emit(name, [node], [node.args[1 - side], ...term.args]);
    return true;
  }
  return false;
}

/** Only the last factor can be a lane: the order of the factors decides whose NaN comes out. */
function selectByElement(out: Instructions, node: NodeOf<"machine">): boolean {
  const { name } = node.info;
  const factor = node.args[node.args.length - 1];
  if (!/^(fmul|fmla|fmls|mul) v.*[hsd]$/.test(name) || !isLaneBroadcast(factor)) return false;
  const element = `v.${name.slice(-1)}[#]`;
  if (factor.block !== out.selector.block || !nameOf(factor)?.endsWith(element) || factor.type !== node.type)
    return false;
  out.emit(name.replace(/v\.\w+$/, element), [node], [...node.args.slice(0, -1), ...factor.args]);
  return true;
}

function selectLoadedBroadcast(out: Instructions, node: NodeOf<"machine">): boolean {
  const [, arrangement, letter] = /^dup (v\.\d+([bhsd])),/.exec(node.info.name) ?? [];
  if (!arrangement) return false;
  const [source, lane] = node.args;
  const load = source.op === "cast" && out.selector.owns(source) ? source.args[0] : source;
  if (load.op !== "load" || load.info.bytes !== 2 ** "bhsd".indexOf(letter)) return false;
  if ((lane && lane.info !== 0n) || !out.selector.ownsRead(load) || load.info.offset !== 0) return false;
  out.emit(`ld1r {${arrangement}}, [x]`, [node], [pointerTo(out, load, load.info)]);
  return true;
}

function selectMachine(out: Instructions, node: NodeOf<"machine">): void {
  if (node.info.name === BLEND) {
    const uses = node.args.map((arg) => use(out.valueOf(arg)));
    out.selector.append({ kind: "blend" }, uses, [define(out.valueOf(node), { near: uses[0] })]);
  } else if (!selectAccumulation(out, node) && !selectByElement(out, node) && !selectLoadedBroadcast(out, node)) {
    out.emit(node.info.name, [node], node.args);
  }
}

function selectMachineEffect(out: Instructions, node: MachineEffect): void {
  const { name } = node.info;
  const results = (): Register[] => out.selector.writtenBy(node, (type) => out.selector.temporary(type));
  if (node.op === "machineEffect") return out.emit(name, results(), node.args);
  const sources: Source[] = node.args.slice(2);
  let position = 0;
  for (const operand of formNamed(name).operands) {
    if (operand.kind === "immediate") position++;
    else if (operand.isBase) break;
    else if (operand.role !== "W") position += operand.count;
  }
  sources.splice(position, 0, pointerTo(out, node, node.info.access));
  out.emit(name, results(), sources);
}
