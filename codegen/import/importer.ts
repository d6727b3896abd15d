// Turns IL into a neutral SSA graph, inlining as it goes.
//
// The IL's structure says where control flow meets, so SSA needs no dominance frontiers: each construct carries the
// variables that it changes to its end, or around its loop. Branches fold as they are built, and code that they cut off
// is never imported. It therefore asks the target no questions and leaves no dependencies.

import {
  type Control,
  type IlFunction,
  type Label,
  type Local,
  mentions,
  nestedBodies,
  type Program,
  type Statement,
  type SwitchArm,
} from "../../il/module.js";
import { isScalar, isSigned } from "../../intrinsics/types.js";
import type { Parts } from "../ssa/arrays.js";
import { Builder, type Join } from "../ssa/builder.js";
import { type Block, type Graph, limitSize, type Node } from "../ssa/graph.js";
import { filled, flat, flatMap } from "../ssa/lists.js";
import type { PassContext } from "../target/backend.js";
import { Computations } from "./computations.js";
import { InliningBudget } from "./inlining.js";

/** One activation: the method itself, or a call inlined into it. */
interface Frame {
  readonly source: IlFunction;
  readonly variables: Variables;
  readonly locals: (Parts | undefined)[];
  /** What a jump to each label does. */
  readonly labels: Map<Label, () => void>;
  /** Where an inlined function's returns meet. */
  readonly returns: Join | null;
  readonly depth: number;
}

type ControlOf<Kind> = Extract<Control, { kind: Kind }>;

/** With this few cases left, a switch tests them in turn instead of halving them. */
const MAX_LINEAR_CASES = 3;

export function importMethod(program: Program, method: IlFunction, context: PassContext): Graph {
  return new Importer(program, new InliningBudget(method), context).run(method);
}

class Importer {
  private readonly builder: Builder;
  private readonly computations: Computations;
  /** A function is often inlined many times. */
  private readonly variables = new Map<IlFunction, Variables>();
  private loopDepth = 0;

  constructor(
    private readonly program: Program,
    private readonly budget: InliningBudget,
    private readonly context: PassContext,
  ) {
    this.builder = new Builder(program.tables);
    this.computations = new Computations(this.builder, program, context);
  }

  run(method: IlFunction): Graph {
    const { builder, computations } = this;
    builder.at = method.at;
    const types = method.locals.slice(0, method.parameterCount);
    const parameters = types
      .flatMap((type) => computations.partTypes(type))
      .map((type) => builder.parameter(builder.graph.entry, type));
    // A narrow integer arrives extended. Saying so again lets the passes see its range.
    const args = computations.regroup(types, parameters).map((parts, slot) => {
      const type = types[slot];
      return isScalar(type) ? [builder.normalize(parts[0], type)] : parts;
    });
    this.activate(method, args, null, 0);
    return builder.graph;
  }

  private activate(source: IlFunction, args: readonly Parts[], returns: Join | null, depth: number): void {
    const locals = filled<Parts | undefined>(source.locals.length, undefined);
    for (let local = 0; local < args.length; local++) locals[local] = args[local];
    const variables = this.variables.get(source) ?? new Variables(source);
    this.variables.set(source, variables);
    this.statements(source.body, { source, variables, locals, labels: new Map(), returns, depth });
  }

  private statements(body: readonly Statement[], frame: Frame): void {
    for (const statement of body) {
      if (!this.builder.block) return;
      this.builder.at = statement.at;
      if ("results" in statement) this.compute(statement, frame);
      else this.control(statement, frame);
    }
  }

  private compute(statement: Exclude<Statement, Control>, frame: Frame): void {
    limitSize(this.builder.graph);
    const { locals } = frame;
    const args = statement.args.map((local) => locals[local] as Parts);
    const values =
      statement.kind === "call"
        ? this.call(statement.callee, args, frame)
        : this.computations.import(statement, args, frame.source);
    const { results } = statement;
    for (let slot = 0; slot < results.length; slot++) locals[results[slot]] = values[slot];
  }

  private call(index: number, args: readonly Parts[], caller: Frame): readonly Parts[] {
    const { builder, computations } = this;
    const callee = this.program.functionAt(index);
    if (this.budget.admits(callee, caller.source, caller.depth, this.loopDepth > 0)) {
      const returns: Join = [];
      this.activate(callee, args, returns, caller.depth + 1);
      const values = builder.meet(returns);
      return builder.block ? computations.regroup(callee.results, values) : [];
    }
    const results = callee.results.flatMap((type) => computations.partTypes(type));
    const call = builder.emit("call", "none", flat(args), { callee: index, results });
    const values = results.map((type, slot) => builder.emit("result", type, [call], slot));
    return computations.regroup(callee.results, values);
  }

  private control(statement: Control, frame: Frame): void {
    const { builder } = this;
    switch (statement.kind) {
      case "if":
        return this.conditional(statement, frame);
      case "block":
        return this.block(statement, frame);
      case "loop":
        return this.loop(statement, frame);
      case "switch":
        return this.switch(statement, frame);
      case "jump":
        return frame.labels.get(statement.label)?.();
      case "return": {
        const values = flatMap(statement.values, (local) => frame.locals[local] as Parts);
        return frame.returns ? builder.leaveFor(frame.returns, values) : builder.return(values);
      }
      case "throw":
        return builder.fault({ kind: statement.fault, detail: statement.message, at: statement.at });
    }
  }

  /** Carries a list of variables to a meeting point. */
  private meeting(frame: Frame, variables: readonly Local[]): { arrive(): void; resume(): void } {
    const strands: { block: Block; held: (Parts | undefined)[] }[] = [];
    const { builder } = this;
    return {
      arrive: () => {
        if (builder.block) strands.push({ block: builder.block, held: variables.map((local) => frame.locals[local]) });
        builder.enter(null);
      },
      resume: () => {
        const everywhere = variables.map((_, slot) => strands.length > 0 && strands.every(({ held }) => held[slot]));
        const kept = (held: (Parts | undefined)[]): Node[] =>
          flatMap(held, (parts, slot) => (everywhere[slot] ? (parts as Parts) : []));
        const merged = builder.meet(strands.map(({ block, held }) => ({ block, values: kept(held) })));
        let next = 0;
        variables.forEach((local, slot) => {
          const count = everywhere[slot] ? (strands[0].held[slot] as Parts).length : 0;
          frame.locals[local] = count > 0 ? merged.slice(next, next + count) : undefined;
          next += count;
        });
      },
    };
  }

  private conditional(statement: ControlOf<"if">, frame: Frame): void {
    const variables = frame.variables.changedBy(statement);
    const before = variables.map((local) => frame.locals[local]);
    const end = this.meeting(frame, variables);
    this.builder.branch((frame.locals[statement.condition] as Parts)[0]).forEach((side, which) => {
      if (!this.builder.enter(side)) return;
      for (let slot = 0; slot < variables.length; slot++) frame.locals[variables[slot]] = before[slot];
      this.statements(which === 0 ? statement.whenTrue : statement.whenFalse, frame);
      end.arrive();
    });
    end.resume();
  }

  private block(statement: ControlOf<"block">, frame: Frame): void {
    const end = this.meeting(frame, frame.variables.changedBy(statement));
    frame.labels.set(statement.label, end.arrive);
    this.statements(statement.body, frame);
    end.arrive();
    end.resume();
  }

  private loop(statement: ControlOf<"loop">, frame: Frame): void {
    const carried = frame.variables.changedBy(statement).filter((local) => frame.locals[local]);
    const current = (): Node[] => flatMap(carried, (local) => frame.locals[local] as Parts);
    const loop = { at: statement.at, ...statement.start };
    this.context.remark?.({ kind: "found", loop });
    const header = this.builder.beginLoop(current(), loop);
    const parameters = [...header.parameters];
    for (const local of carried) frame.locals[local] = parameters.splice(0, (frame.locals[local] as Parts).length);
    frame.labels.set(statement.label, () => this.builder.jump(header, current()));
    this.loopDepth++;
    this.statements(statement.body, frame);
    this.loopDepth--;
  }

  private switch(statement: ControlOf<"switch">, frame: Frame): void {
    const { builder } = this;
    const variables = frame.variables.changedBy(statement);
    const [value] = frame.locals[statement.value] as Parts;
    const less = isSigned(frame.source.locals[statement.value]) ? "less" : "below";
    const entries = new Map<SwitchArm | undefined, ReturnType<Importer["meeting"]>>(
      [...statement.arms, undefined].map((arm) => [arm, this.meeting(frame, variables)]),
    );
    const otherwise = entries.get(statement.arms.find((arm) => arm.isDefault));
    const dispatch = (cases: readonly { key: bigint; arm: SwitchArm }[]): void => {
      if (cases.length === 0) return otherwise?.arrive();
      const split = cases.length > MAX_LINEAR_CASES ? cases.length >> 1 : 0;
      const [yes, no] = builder.branch(builder.compare(split ? less : "equal", value, cases[split].key));
      if (builder.enter(yes)) split ? dispatch(cases.slice(0, split)) : entries.get(cases[0].arm)?.arrive();
      if (builder.enter(no)) dispatch(cases.slice(split || 1));
    };
    const cases = flatMap(statement.arms, (arm) => arm.values.map((key) => ({ key, arm })));
    dispatch(cases.sort((first, second) => (first.key < second.key ? -1 : 1)));
    for (const [arm, entry] of entries) {
      entry.arrive();
      entry.resume();
      if (arm) this.statements(arm.body, frame);
    }
  }
}

/**
 * Finds the locals that a statement changes, which are the only ones that can need a block parameter after it or at
 * its head. A local that is assigned in one place never does: that place dominates all its uses. Nor does one that
 * nothing outside the statement mentions, since it is assigned afresh on each way in.
 */
class Variables {
  private readonly assignments: number[];
  /** For each local, the numbers of the first and the last statement that mention it. Statements count from 1. */
  private readonly first: number[];
  private readonly last: number[];
  /** The numbers of a statement and of the last one inside it. */
  private readonly extents = new Map<Control, readonly [number, number]>();
  private readonly changed = new Map<Control, readonly Local[]>();
  private count = 0;

  constructor({ locals, parameterCount, body }: IlFunction) {
    this.assignments = filled(locals.length, 0).fill(1, 0, parameterCount);
    this.first = filled(locals.length, -1).fill(0, 0, parameterCount);
    this.last = filled(locals.length, 0);
    this.survey(body);
  }

  changedBy(statement: Control): readonly Local[] {
    const known = this.changed.get(statement);
    if (known) return known;
    const [start, end] = this.extents.get(statement) as [number, number];
    const found = new Set<Local>();
    for (const body of nestedBodies(statement)) {
      for (const inner of body) {
        for (const local of "results" in inner ? inner.results : this.changedBy(inner)) {
          if (this.assignments[local] > 1 && (this.first[local] <= start || this.last[local] > end)) found.add(local);
        }
      }
    }
    const locals = [...found];
    this.changed.set(statement, locals);
    return locals;
  }

  private survey(body: readonly Statement[]): void {
    for (const statement of body) {
      const start = ++this.count;
      for (const local of mentions(statement)) {
        if (this.first[local] < 0) this.first[local] = start;
        this.last[local] = start;
      }
      if ("results" in statement) {
        for (const local of statement.results) this.assignments[local]++;
      } else {
        for (const nested of nestedBodies(statement)) this.survey(nested);
        this.extents.set(statement, [start, this.count]);
      }
    }
  }
}
