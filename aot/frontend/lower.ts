// From a checked function to IL statements. Nothing here can fail but for its size, and nothing is optimised.

import { RECURSION_BUDGET } from "../../abi/entry.js";
import { positionAt } from "../../abi/position.js";
import { FunctionBuilder, type Unlocated } from "../../il/builder.js";
import type { IlFunction, Statement as IlStatement, Label, Local } from "../../il/module.js";
import type { ScalarType, Type } from "../../intrinsics/types.js";
import { lineOfSpan, type Span } from "./diagnostics.js";
import {
  type Body,
  childrenOf,
  type Expression,
  type Instance,
  type NamedTable,
  type Statement,
  type Target,
  type TreeNode,
  truth,
  type Variable,
} from "./tree.js";
import { partsOf, toIlType, type ValueType } from "./types.js";

/** What a function's IL needs to know of the rest of the module. */
export interface Linkage {
  functionIndex(instance: Instance): number;
  tableIndex(table: NamedTable): number;
  messageIndex(message: string): number;
  takesBudget(instance: Instance): boolean;
  isRecursive(instance: Instance): boolean;
  /** Ends the build if it cannot afford this many statements more. */
  ensureRoom(instance: Instance, statements: number): void;
}

/** What one level of recursion spends, beside its scratch arrays. */
const LEVEL_COST = 64;

const ilTypes = (type: ValueType): Type[] => partsOf(type).map(toIlType);

function isNegation(value: Expression): value is Expression & { kind: "compute" } {
  return (
    value.kind === "compute" &&
    value.type === "boolean" &&
    value.action.kind === "scalar" &&
    value.action.operation === "not"
  );
}

/** Whether testing it takes more than one branch. */
const isCompound = (condition: Expression): boolean =>
  isNegation(condition) ? isCompound(condition.args[0]) : condition.kind === "logical" || condition.kind === "constant";

class Lowering {
  private readonly builder: FunctionBuilder;
  private readonly locals = new Map<Variable, Local>();
  /** The locals that an assignment can change after they have been read. */
  private readonly mutable = new Set<Local>();
  private readonly labels = new Map<Target, { break: Label; continue: Label }>();
  private readonly jumpedTo = new Set<Label>();
  private readonly assigning = new Map<TreeNode, boolean>();
  /** Statements that control cannot reach are left out. */
  private reachable = true;
  private budget: Local;

  constructor(
    private readonly instance: Instance,
    private readonly body: Body,
    private readonly linkage: Linkage,
  ) {
    const types = body.parameters.map(({ type }) => toIlType(type));
    this.budget = types.length;
    if (linkage.takesBudget(instance)) types.push("int");
    this.builder = new FunctionBuilder(types, this.positionOf(instance.declaration.span));
    body.parameters.forEach((parameter, local) => {
      this.locals.set(parameter, local);
      this.mutable.add(local);
    });
  }

  lower(name: string): IlFunction {
    const { instance, body } = this;
    const cost = LEVEL_COST + body.scratchBytes;
    const isRecursive = this.linkage.isRecursive(instance);
    if (isRecursive) this.spendBudget(cost);
    this.statements(body.statements);
    this.builder.at = positionAt(instance.declaration.file.index, instance.declaration.node.loc?.end.line ?? 1);
    this.leave({ kind: "return", values: [] });
    const maxDepth = isRecursive ? Math.ceil(RECURSION_BUDGET / cost) + 1 : 0;
    return this.builder.finish(name, ilTypes(instance.result ?? "void"), {
      ...instance.declaration.attributes,
      maxDepth,
    });
  }

  private spendBudget(cost: number): void {
    const { builder } = this;
    const price = builder.constant("int", BigInt(cost));
    const isSpent = builder.scalar("less", [this.budget, price]);
    this.budget = builder.scalar("subtract", [this.budget, price]);
    this.ifLocal(
      isSpent,
      () => this.leave({ kind: "throw", fault: "recursion", message: 0 }),
      () => {},
    );
  }

  private positionOf(span: Span): number {
    return positionAt(this.instance.declaration.file.index, lineOfSpan(span));
  }

  private at<Result>(span: Span | undefined, build: () => Result): Result {
    this.linkage.ensureRoom(this.instance, this.builder.emitted);
    const outer = this.builder.at;
    if (span) this.builder.at = this.positionOf(span);
    const result = build();
    this.builder.at = outer;
    return result;
  }

  /** Emits a statement that control does not come back from. */
  private leave(statement: Unlocated): void {
    if (!this.reachable) return;
    if (statement.kind === "jump") this.jumpedTo.add(statement.label);
    this.builder.emit(statement);
    this.reachable = false;
  }

  private jump(label: Label): void {
    this.leave({ kind: "jump", label });
  }

  /** A block, or just its body if nothing jumps out of it. */
  private block(build: (label: Label) => void): void {
    const label = this.builder.newLabel();
    const body = this.builder.collect(() => build(label));
    if (this.jumpedTo.has(label)) this.builder.emit({ kind: "block", label, body });
    else this.builder.append(body);
    this.reachable ||= this.jumpedTo.has(label);
  }

  /** Collects alternatives that each begin reachable, and gives whether the end of each is. */
  private alternative(build: () => void): { body: IlStatement[]; completes: boolean } {
    this.reachable = true;
    return { body: this.builder.collect(build), completes: this.reachable };
  }

  private ifLocal(condition: Local, buildTrue: () => void, buildFalse: () => void): void {
    const [whenTrue, whenFalse] = [this.alternative(buildTrue), this.alternative(buildFalse)];
    this.builder.emit({ kind: "if", condition, whenTrue: whenTrue.body, whenFalse: whenFalse.body });
    this.reachable = whenTrue.completes || whenFalse.completes;
  }

  /** Jumps to the label if the condition has the value `when`, and otherwise goes on. */
  private jumpIf(condition: Expression, when: boolean, label: Label): void {
    if (!this.reachable) return;
    if (condition.kind === "constant") {
      if (Boolean(condition.value) === when) this.jump(label);
    } else if (isNegation(condition)) {
      this.jumpIf(condition.args[0], !when, label);
    } else if (condition.kind !== "logical") {
      const [taken, skipped] = [(): void => this.jump(label), (): void => {}];
      this.ifLocal(this.single(condition), when ? taken : skipped, when ? skipped : taken);
    } else if ((condition.operator === "||") === when) {
      this.jumpIf(condition.left, when, label);
      this.jumpIf(condition.right, when, label);
    } else {
      this.block((decided) => {
        this.jumpIf(condition.left, !when, decided);
        this.jumpIf(condition.right, when, label);
      });
    }
  }

  private branch(condition: Expression, buildTrue: () => void, buildFalse: (() => void) | null): void {
    if (isNegation(condition) && !isCompound(condition)) {
      this.branch(condition.args[0], buildFalse ?? (() => {}), buildTrue);
    } else if (!isCompound(condition)) {
      this.ifLocal(this.single(condition), buildTrue, buildFalse ?? (() => {}));
    } else {
      this.block((end) => {
        let needsElse = false;
        this.block((otherwise) => {
          this.jumpIf(condition, false, otherwise);
          needsElse = buildFalse !== null && this.jumpedTo.has(otherwise);
          if (this.reachable) buildTrue();
          if (needsElse) this.jump(end);
        });
        if (needsElse) buildFalse?.();
      });
    }
  }

  private statements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (!this.reachable) return;
      const outer = this.builder.at;
      if (statement.span) this.builder.at = this.positionOf(statement.span);
      this.statement(statement);
      this.builder.at = outer;
    }
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case "evaluate":
        this.values(statement.expression);
        break;
      case "if": {
        const { condition, whenTrue, whenFalse } = statement;
        this.branch(
          condition,
          () => this.statements(whenTrue),
          whenFalse.length > 0 ? () => this.statements(whenFalse) : null,
        );
        break;
      }
      case "loop":
        this.block((exit) => this.loop(statement, exit));
        break;
      case "block":
      case "switch":
        this.block((exit) => {
          this.labels.set(statement.target, { break: exit, continue: exit });
          if (statement.kind === "block") this.statements(statement.body);
          else this.switch(statement);
        });
        break;
      case "break":
      case "continue":
        this.jump(this.labels.get(statement.target)?.[statement.kind] as Label);
        break;
      case "return":
        this.leave({ kind: "return", values: this.values(statement.value) });
        break;
      case "throw":
        this.leave({ kind: "throw", fault: statement.fault, message: this.linkage.messageIndex(statement.message) });
        break;
    }
  }

  private loop(statement: Statement & { kind: "loop" }, exit: Label): void {
    const { target, condition, testsFirst, body, step, whole = statement.span } = statement;
    const label = this.builder.newLabel();
    const iteration = this.builder.collect(() => {
      if (testsFirst) this.jumpIf(condition, false, exit);
      this.block((next) => {
        this.labels.set(target, { break: exit, continue: next });
        this.statements(body);
      });
      this.statements(step);
      if (!testsFirst) this.jumpIf(condition, false, exit);
      this.jump(label);
    });
    const start = whole?.loc ? { at: this.positionOf(whole), column: whole.loc.start.column + 1 } : undefined;
    this.builder.emit({ kind: "loop", label, body: iteration, start });
  }

  private switch(statement: Statement & { kind: "switch" }): void {
    const value = this.single(statement.value);
    const arms = statement.arms.map(({ values, isDefault, body }) => ({
      values,
      isDefault,
      body: this.alternative(() => this.statements(body)).body,
    }));
    this.builder.emit({ kind: "switch", value, arms });
    this.reachable ||= !arms.some((arm) => arm.isDefault);
  }

  private assigns(node: TreeNode): boolean {
    const assigns =
      this.assigning.get(node) ??
      ((node.kind === "assign" && node.targets.some((target) => target.mutable)) ||
        childrenOf(node).some((child) => this.assigns(child)));
    this.assigning.set(node, assigns);
    return assigns;
  }

  /** A local that keeps the present value of this one. */
  private snapshot(local: Local): Local {
    return this.mutable.has(local)
      ? this.builder.compute({ kind: "copy" }, [local], [this.builder.typeOf(local)])[0]
      : local;
  }

  /** A variable is read when its turn comes, so it is copied if a later operand may assign to it. */
  private operands(operands: readonly Expression[]): Local[] {
    const lastAssigning = operands.findLastIndex((operand, position) => position > 0 && this.assigns(operand));
    const locals: Local[] = [];
    for (let position = 0; position < operands.length; position++) {
      for (const local of this.values(operands[position]))
        locals.push(position < lastAssigning ? this.snapshot(local) : local);
    }
    return locals;
  }

  private single(value: Expression): Local {
    return this.values(value)[0];
  }

  private values(value: Expression): Local[] {
    const { builder, linkage } = this;
    switch (value.kind) {
      case "constant":
        return [builder.constant(value.type as ScalarType, value.value)];
      case "variable":
        return [this.locals.get(value.variable) as Local];
      case "table":
        return builder.compute({ kind: "table", table: linkage.tableIndex(value.table) }, [], ilTypes(value.type));
      case "scratch":
        return builder.compute({ kind: "scratch", length: value.length }, [], ilTypes(value.type));
      case "compute": {
        const args = this.operands(value.args);
        return this.at(value.span, () =>
          builder.compute(value.action, value.reversed ? args.reverse() : args, ilTypes(value.type)),
        );
      }
      case "call": {
        const args = this.operands(value.args);
        if (linkage.takesBudget(value.callee)) args.push(this.budget);
        const callee = linkage.functionIndex(value.callee);
        return this.at(value.span, () => builder.compute({ kind: "call", callee }, args, ilTypes(value.type)));
      }
      case "tuple":
        return this.operands(value.elements);
      case "assign":
        return this.assign(value.targets, this.values(value.value));
      case "sequence":
        this.statements(value.before);
        return this.values(value.value);
      case "logical":
        return this.choose(value, truth(true), truth(false));
      case "conditional":
        return this.choose(value.condition, value.whenTrue, value.whenFalse);
      case "invalid":
        throw new Error(`\`${this.instance.declaration.name}\` was lowered despite an error`);
    }
  }

  private assign(targets: readonly Variable[], values: readonly Local[]): Local[] {
    // The parts of a tuple may be each other's sources.
    const sources = values.map((local, position) =>
      targets.length > 1 || !targets[position].mutable ? this.snapshot(local) : local,
    );
    targets.forEach((target, position) => {
      const local = target.mutable
        ? (this.locals.get(target) ?? this.builder.newLocal(toIlType(target.type)))
        : sources[position];
      this.locals.set(target, local);
      if (!target.mutable) return;
      this.mutable.add(local);
      this.builder.copy(local, sources[position]);
    });
    return sources;
  }

  private choose(condition: Expression, whenTrue: Expression, whenFalse: Expression): Local[] {
    const results = ilTypes(whenTrue.type).map((type) => this.builder.newLocal(type));
    const arm = (value: Expression) => (): void => {
      for (const [position, local] of this.values(value).entries()) this.builder.copy(results[position], local);
    };
    this.branch(condition, arm(whenTrue), arm(whenFalse));
    return results;
  }
}

export const lowerFunction = (instance: Instance, name: string, linkage: Linkage): IlFunction =>
  new Lowering(instance, instance.body as Body, linkage).lower(name);
