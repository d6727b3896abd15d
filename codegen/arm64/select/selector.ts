import type { Use } from "../../machine/code.js";
import { type Computation, ControlSelector } from "../../machine/control.js";
import type { FrameArea } from "../../machine/convention.js";
import type { Flow } from "../../ssa/flow.js";
import type { Node } from "../../ssa/graph.js";
import type { Accessor } from "../../ssa/memory.js";
import { sizeOf } from "../../ssa/types.js";
import type { Own, Test } from "../operations.js";
import { CONVENTION, REGISTER_FILES } from "../registers.js";
import { selectChoice, selectComparison, selectTest } from "./flags.js";
import { Instructions } from "./instructions.js";
import { selectExtend, selectInteger } from "./integers.js";
import { selectMachine, selectMachineEffect } from "./machine.js";
import { findPairs, loaded, selectAccess, selectFrameAccess, selectPair, stored } from "./memory.js";

export class Arm64Selector extends ControlSelector<Own, Test> {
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
