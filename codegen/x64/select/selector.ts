import type { Use } from "../../machine/code.js";
import { type Computation, ControlSelector } from "../../machine/control.js";
import type { FrameArea } from "../../machine/convention.js";
import type { Flow } from "../../ssa/flow.js";
import type { Node } from "../../ssa/graph.js";
import { isIntegerType, sizeOf, type ValueType } from "../../ssa/types.js";
import type { FormFinder } from "../form-finder.js";
import { type ConditionCode, type Own, vectorMove } from "../operations.js";
import { CONVENTION, registerFiles } from "../registers.js";
import { immediateOf, selectFloatChoice, setFlags } from "./flags.js";
import { as, Instructions, type Memory, memoryOf } from "./instructions.js";
import { selectChoice, selectComparison, selectExtend, selectInteger, selectUpdate } from "./integers.js";
import { selectMachine, selectMachineAccess, selectMachineEffect } from "./machine.js";

const stackSlot = (area: FrameArea, offset: number, type: ValueType): Memory => ({
  kind: `m${sizeOf(type)}`,
  base: area,
  index: null,
  scale: 1,
  displacement: offset,
});

export class X64Selector extends ControlSelector<Own, ConditionCode> {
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
      case "machineEffect":
        return selectMachineEffect(out, node, this.resultsOf(node));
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
