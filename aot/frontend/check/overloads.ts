// Chooses among the signatures of an intrinsic, or the specialisations of a generic function.
//
// Each argument has a cost for each parameter type, and the signature with the least total wins. Where several result
// types remain possible, the call stays open until its context asks for one.

import type * as Ast from "@babel/types";
import { bitsOf, isVector, type Lane } from "../../../intrinsics/types.js";
import { counted } from "../diagnostics.js";
import { type Expression, INVALID } from "../tree.js";
import { elementOf, isArrayType, isFloatType, isNumberType, type ValueType } from "../types.js";
import type { Context } from "./context.js";
import {
  convert,
  describe,
  flexible,
  isInvalid,
  isTyped,
  type Operand,
  tryConvert,
  tryIndex,
  typeOf,
} from "./operands.js";

export interface Argument {
  readonly operand: Operand;
  readonly node: Ast.Node;
}

export interface Call {
  /** How messages name the callee. */
  readonly name: string;
  readonly node: Ast.CallExpression;
  readonly args: readonly Argument[];
  readonly typeArguments: readonly Lane[];
  /** The first argument stands before the dot. */
  readonly hasReceiver?: boolean;
}

export interface Candidate {
  readonly parameters: readonly { readonly name: string; readonly type: ValueType }[];
  /** `null` if it is yet to be inferred. */
  readonly result: ValueType | null;
}

export interface OverloadSet<Chosen extends Candidate> {
  readonly candidates: readonly Chosen[];
  /** Intrinsics take any integer for an `int`, and see only the elements of an array. */
  readonly isIntrinsic: boolean;
  /** How to say which candidate is meant. */
  readonly ambiguityHint: string;
  /** What is wrong with arguments whose types fit. */
  objection?(chosen: Chosen, args: readonly Expression[]): Parameters<Context["error"]> | undefined;
  build(chosen: Chosen, args: Expression[]): Expression;
}

interface Match<Chosen> {
  readonly candidate: Chosen;
  readonly args: Expression[];
  readonly cost: number;
}

function pass(operand: Operand, type: ValueType, isIntrinsic: boolean): Expression | null {
  if (isIntrinsic && type === "int") return tryIndex(operand);
  if (isIntrinsic && isTyped(operand) && isArrayType(operand.type) && isArrayType(type)) {
    return elementOf(operand.type) === elementOf(type) ? operand : null;
  }
  return tryConvert(operand, type);
}

/** Exact matches are free. Then come open operands, then widening by as little as possible, then integer to float. */
function costOf(operand: Operand, type: ValueType): number {
  const from = typeOf(operand);
  if (from === undefined || from === type || operand.kind === "untyped") return 0;
  if (operand.kind === "flexible" && operand.at(type))
    return isNumberType(type) && isFloatType(type) === isFloatType(from) ? 0 : 1;
  if (!isNumberType(from) || !isNumberType(type)) return 1;
  return isFloatType(from) === isFloatType(type) ? 100 + bitsOf(type) - bitsOf(from) : 1000 - bitsOf(type);
}

function match<Chosen extends Candidate>(call: Call, candidate: Chosen, isIntrinsic: boolean): Match<Chosen> | null {
  const args: Expression[] = [];
  let cost = 0;
  for (const [position, { operand }] of call.args.entries()) {
    const { type } = candidate.parameters[position];
    const passed = pass(operand, type, isIntrinsic);
    if (!passed) return null;
    args.push(passed);
    cost += costOf(operand, type);
  }
  return { candidate, args, cost };
}

/** The cheapest match, unless several are. Integer literals that nothing else decides are `int`s. */
function cheapest<Chosen extends Candidate>(matches: readonly Match<Chosen>[]): Match<Chosen> | undefined {
  const least = Math.min(...matches.map(({ cost }) => cost));
  const best = matches.filter(({ cost }) => cost === least);
  if (best.length <= 1) return best[0];
  const isSameResult = best.every(({ candidate }) => candidate.result === best[0].candidate.result);
  const forInts = best.filter(({ candidate }) => candidate.parameters.every(({ type }) => type === "int"));
  return isSameResult && forInts.length === 1 ? forInts[0] : undefined;
}

const listTypes = (types: readonly string[]): string =>
  types.length > 6 ? `(${types.slice(0, 2).join(", ")}, … ${types.length} in all)` : `(${types.join(", ")})`;

function signaturesHint(candidates: readonly Candidate[]): string {
  const forms = [...new Set(candidates.map(({ parameters }) => listTypes(parameters.map(({ type }) => type))))];
  return `it takes ${forms.slice(0, 4).join(" or ")}${forms.length > 4 ? `, or one of ${forms.length - 4} more` : ""}`;
}

/** Blames the arguments of the candidate that fits best, or lists the candidates if none stands out. */
function reportMismatch(context: Context, call: Call, candidates: readonly Candidate[], isIntrinsic: boolean): void {
  const fits = (candidate: Candidate, position: number): boolean =>
    pass(call.args[position].operand, candidate.parameters[position].type, isIntrinsic) !== null;
  const isSameKind = ({ parameters }: Candidate, position: number): boolean =>
    isVector(String(parameters[position].type)) === isVector(describe(call.args[position].operand));
  let nearest = candidates;
  for (const isNear of [fits, isSameKind]) {
    for (const position of call.args.keys()) {
      const near = nearest.filter((candidate) => isNear(candidate, position));
      if (near.length > 0) nearest = near;
    }
  }
  const wrong = [...call.args.keys()].filter((position) => !fits(nearest[0], position));
  const agree = (position: number): boolean =>
    nearest.every(({ parameters }) => parameters[position].type === nearest[0].parameters[position].type);
  if (!wrong.every(agree)) {
    const given = listTypes(call.args.map(({ operand }) => describe(operand)));
    context.error(call.node, `\`${call.name}\` does not take ${given}`, signaturesHint(nearest));
    return;
  }
  for (const position of wrong) {
    const { operand, node } = call.args[position];
    const { name, type } = nearest[0].parameters[position];
    convert(context, operand, type, node, (found) => `\`${call.name}\` takes ${type} for \`${name}\`, not ${found}`);
  }
}

/** In a chain of calls that spans lines, each is blamed on the line of its own name. */
export function callSpan({ node }: Call): Ast.Node {
  return node.callee.type === "MemberExpression" ? node.callee.property : node;
}

export function reportArity(context: Context, call: Call, counts: readonly number[], hint: string): Expression {
  const hidden = Number(call.hasReceiver === true);
  const allowed = [...new Set(counts.map((count) => count - hidden))].sort((left, right) => left - right);
  const last = counted(allowed.pop() as number, "argument");
  const expected = allowed.length > 0 ? `${allowed.join(", ")} or ${last}` : last;
  return context.error(call.node, `\`${call.name}\` takes ${expected}, not ${call.args.length - hidden}`, hint);
}

export function resolveOverload<Chosen extends Candidate>(
  context: Context,
  call: Call,
  set: OverloadSet<Chosen>,
): Operand {
  const candidates = set.candidates.filter(({ parameters }) => parameters.length === call.args.length);
  if (candidates.length === 0) {
    const counts = set.candidates.map(({ parameters }) => parameters.length);
    const names = set.candidates[0].parameters.slice(call.hasReceiver ? 1 : 0).map(({ name }) => name);
    return reportArity(context, call, counts, `write \`${call.name}${listTypes(names)}\``);
  }
  if (call.args.some(({ operand }) => isInvalid(operand))) return INVALID;
  const matches = candidates.flatMap((candidate) => match(call, candidate, set.isIntrinsic) ?? []);
  if (matches.length === 0) {
    reportMismatch(context, call, candidates, set.isIntrinsic);
    return INVALID;
  }
  const build = (found: Match<Chosen>): Expression => set.build(found.candidate, found.args);
  const best = cheapest(matches);
  const objection = best && set.objection?.(best.candidate, best.args);
  if (objection) return context.error(...objection);
  const natural = best && build(best);
  // A scalar's type is not left to its context, where it could change the meaning of arithmetic.
  if (natural && (matches.length === 1 || !isVector(natural.type))) return natural;
  const reportAmbiguity = (): Expression =>
    context.error(call.node, `cannot tell which \`${call.name}\` is meant`, set.ambiguityHint);
  if (!natural && new Set(matches.map(({ candidate }) => candidate.result)).size === 1) return reportAmbiguity();
  return flexible(natural ?? reportAmbiguity, (type) => {
    const found = cheapest(matches.filter(({ candidate }) => candidate.result === type));
    return found && !set.objection?.(found.candidate, found.args) ? build(found) : null;
  });
}
