// Selection where there is SVE: the addresses of its accesses, and tests of predicates.

import type { Use, Value } from "../../machine/code.js";
import { type Computation, nameOf } from "../../machine/selector.js";
import type { Flow } from "../../ssa/flow.js";
import { type Access, constantOf, type Node, type NodeOf } from "../../ssa/graph.js";
import type { Accessor } from "../../ssa/memory.js";
import { sizeOf } from "../../ssa/types.js";
import type { TargetQueries } from "../../target/queries.js";
import { accepts, findForm } from "../encoding/forms.js";
import { CONDITIONS, type ConditionCode, negate } from "../encoding/immediates.js";
import { ZR } from "../encoding/registers.js";
import { orZero, type Source, type Test } from "../select/instructions.js";
import { hasIndex, pointerTo } from "../select/memory.js";
import { Arm64Selector } from "../select/selector.js";
import { firstLanes, memoryLetter, TEST, z } from "./nodes.js";

const LACKS_ADDRESS = /\{z.\w\}, p(\/z)?$/;

const ACCUMULATING: Readonly<Record<string, string | undefined>> = { add: "mla", sub: "mls" };

export class SveSelector extends Arm64Selector {
  private readonly governors = new Map<number, Node>();

  constructor(
    flow: Flow,
    private readonly target: TargetQueries,
  ) {
    super(flow);
  }

  /** Code for 128 bits or fewer is right at any register length. Code for longer vectors is right at only this one. */
  override valueOf(wanted: Node): Value {
    // The base constructor asks for the values of paired loads, which are short.
    if (sizeOf(wanted.type) > 16) this.target.vectorBits(wanted.at, "a vector in an SVE register");
    return super.valueOf(wanted);
  }

  protected override selectComputation(node: Computation): void {
    const { out } = this;
    if ((node.op === "load" || node.op === "store") && node.info.bytes > 16) {
      this.selectWhole(node);
    } else if ((node.op === "machineLoad" || node.op === "machineStore") && LACKS_ADDRESS.test(node.info.name)) {
      this.selectGoverned(node.info.name, node, node.info.access, node.args.slice(2));
    } else if (node.op === "machine" && node.info.name === TEST) {
      out.emit("csinc w, w, w, #", [node], [ZR, ZR, CONDITIONS.indexOf(negate(this.testPredicate(node)))]);
    } else if (node.op === "machine" && node.info.name.startsWith("while")) {
      out.emit(node.info.name, [node], node.args.map(orZero));
    } else if (node.op !== "machine" || !this.selectAccumulation(node)) {
      super.selectComputation(node);
    }
  }

  protected override selectTest(condition: Node): [Test, Use[]] {
    const [left, right] = condition.args;
    if (condition.op !== "compare" || left.op !== "machine" || left.info.name !== TEST || constantOf(right) !== 0n)
      return super.selectTest(condition);
    if (condition.info !== "equal" && condition.info !== "notEqual") return super.selectTest(condition);
    const code = this.testPredicate(left);
    return [{ kind: "flags", code: condition.info === "equal" ? negate(code) : code }, []];
  }

  private testPredicate(node: NodeOf<"machine">): ConditionCode {
    this.out.emit(TEST, [], node.args);
    return node.info.variant as ConditionCode;
  }

  private governing(bytes: number): Node {
    const predicate = this.governors.get(bytes) ?? this.constant("mask", firstLanes(8, bytes));
    this.governors.set(bytes, predicate);
    return predicate;
  }

  private selectAccumulation(node: NodeOf<"machine">): boolean {
    const [, mnemonic, register] = /^(add|sub) (z\.\w), z/.exec(node.info.name) ?? [];
    for (const side of !mnemonic ? [] : mnemonic === "add" ? [1, 0] : [1]) {
      const term = node.args[side];
      if (!nameOf(term)?.startsWith(`mul ${register}`) || !this.owns(term)) continue;
      const factors = term.args.filter(({ type }) => type !== "mask");
      const name = `${ACCUMULATING[mnemonic]} ${register}, p/m, ${register}, ${register}`;
      this.out.emit(name, [node], [node.args[1 - side], this.governing(sizeOf(node.type)), ...factors]);
      return true;
    }
    return false;
  }

  /** Whole vectors are only bytes, so the element is whichever suits the index. */
  private selectWhole(node: Accessor): void {
    const { scale, bytes } = node.info;
    const size = hasIndex(node) && scale <= 8 ? scale : 1;
    const transfer = `1${memoryLetter(size)} {${z(8 * size)}}, p`;
    const governing = this.governing(bytes);
    if (node.op === "load") this.selectGoverned(`ld${transfer}/z`, node, node.info, [governing]);
    else this.selectGoverned(`st${transfer}`, node, node.info, [node.args[2], governing]);
  }

  private selectGoverned(transfer: string, node: Node, access: Access, operands: readonly Source[]): void {
    const { out } = this;
    const { scale, offset, bytes } = access;
    const emit = (name: string, ...address: Source[]): void =>
      out.emit(name, node.type === "none" ? [] : [node], [...operands, ...address]);
    const indexed = `${transfer}, [x, x${scale > 1 ? `, lsl #${Math.log2(scale)}` : ""}]`;
    const byVectors = `${transfer}, [x, #, mul vl]`;
    const fillsRegister = bytes > 16 && bytes === this.target.opportunisticVectorBits / 8;
    if (hasIndex(node) && offset === 0 && findForm(indexed)) emit(indexed, node.args[0], node.args[1]);
    else if (fillsRegister && offset % bytes === 0 && accepts(byVectors, offset / bytes))
      emit(byVectors, pointerTo(out, node, { ...access, offset: 0 }), offset / bytes);
    else emit(byVectors, pointerTo(out, node, access), 0);
  }
}
