// Portable and platform intrinsics. Everything about an operation comes from the catalog.

import type * as Ast from "@babel/types";
import type { Action } from "../../../il/builder.js";
import {
  isPortableName,
  type PortableOverload,
  platformClass,
  platformMethods,
  platformOverloads,
  portableOverloads,
} from "../../../intrinsics/catalog.js";
import { ENUMS } from "../../../intrinsics/enums.js";
import {
  allows,
  describeImmediate,
  type Overload,
  type Parameter,
  sourceParameters,
} from "../../../intrinsics/overload.js";
import { isGeometry } from "../../../intrinsics/portable/geometry.js";
import { PORTABLE, type PortableName } from "../../../intrinsics/portable/table.js";
import {
  bitsOf,
  classBits,
  classOf,
  isArray,
  isVector,
  type Lane,
  laneOf,
  VECTOR_CLASSES,
  type VectorClass,
  type VectorType,
  vectorOf,
} from "../../../intrinsics/types.js";
import { namespace } from "../builtins.js";
import { type Binding, INVALID_BINDING } from "../scope.js";
import { compute, type Expression, INVALID, small } from "../tree.js";
import { fromIlResults } from "../types.js";
import type { Context } from "./context.js";
import { geometryMember, reportGeometryMember } from "./geometry.js";
import { spellingHint } from "./hints.js";
import { numberLiteral } from "./literals.js";
import type { Operand } from "./operands.js";
import { type Call, type Candidate, callSpan, resolveOverload } from "./overloads.js";

interface IntrinsicCandidate<Row extends Overload> extends Candidate {
  readonly overload: Row;
}

const candidateCache = new WeakMap<readonly Overload[], readonly IntrinsicCandidate<Overload>[]>();

function candidatesOf<Row extends Overload>(overloads: readonly Row[]): readonly IntrinsicCandidate<Row>[] {
  const candidates =
    candidateCache.get(overloads) ??
    overloads.map((overload) => ({
      overload,
      parameters: sourceParameters(overload).map(({ name, types }) => ({ name, type: fromIlResults(types) })),
      result: fromIlResults(overload.results),
    }));
  candidateCache.set(overloads, candidates);
  return candidates as readonly IntrinsicCandidate<Row>[];
}

export const isVectorClass = (name: string): name is VectorClass =>
  (VECTOR_CLASSES as readonly string[]).includes(name);

const isProperty = (name: PortableName): boolean => PORTABLE[name].property === true;

const offers = (vectorClass: VectorClass, name: string): name is PortableName =>
  isPortableName(name) && portableOverloads(vectorClass, name).length > 0;

/** Reports a member that a namespace or a value lacks. */
export function reportMissingMember(
  context: Context,
  owner: string,
  property: Ast.Identifier,
  known: Iterable<string>,
  fallback = `\`lanegen intrinsics ${property.name}\` searches all the classes`,
): Binding {
  context.error(property, `\`${owner}\` has no \`${property.name}\``, spellingHint(property, known, fallback));
  return INVALID_BINDING;
}

/** A member of a vector class, a platform class or an enum; `null` if the owner is none of those. */
export function intrinsicMember(context: Context, owner: string, property: Ast.Identifier): Binding | null {
  const { name } = property;
  const value = (operand: Operand): Binding => ({ kind: "value", operand });
  const geometric = geometryMember(owner, name);
  if (geometric && !geometric.property) return { kind: "method", owner, name };
  if (isGeometry(owner)) return value(reportGeometryMember(context, owner, property));
  if (isVectorClass(owner)) {
    if (!offers(owner, name)) return reportMissingMember(context, owner, property, Object.keys(PORTABLE));
    if (!isProperty(name)) return { kind: "method", owner, name };
    const type = fromIlResults(portableOverloads(owner, name)[0].results);
    return value(compute({ kind: "vector", operation: name, type: vectorOf(owner, "u8") }, [], type));
  }
  if (Object.hasOwn(ENUMS, owner)) {
    if (Object.hasOwn(ENUMS[owner], name)) return value(numberLiteral(ENUMS[owner][name]));
    return reportMissingMember(context, owner, property, Object.keys(ENUMS[owner]), "your editor lists its members");
  }
  if (!platformClass(owner)) return null;
  if (name === "isSupported") return value(compute({ kind: "isSupported", className: owner }, [], "boolean"));
  if (platformClass(`${owner}.${name}`)) return namespace(`${owner}.${name}`);
  if (platformOverloads(owner, name).length > 0) return { kind: "method", owner, name };
  return reportMissingMember(context, owner, property, ["isSupported", ...platformMethods(owner)]);
}

const fixedLaneCount = (type: VectorType): number | null =>
  classOf(type) === "Vector" ? null : classBits(classOf(type), 0) / bitsOf(laneOf(type));

/** The values that a parameter may take, where they are known: those of an immediate, or the lanes of a vector. */
function rangeOf(parameters: readonly Parameter[], position: number, laneCount: number | null): Parameter["immediate"] {
  const { name, type, immediate } = parameters[position];
  const isLaneIndex = name === "index" && type === "int" && !parameters.some((other) => isArray(other.type));
  return immediate ?? (isLaneIndex && laneCount !== null ? { min: 0, max: laneCount - 1 } : undefined);
}

function constantOutOfRange(
  call: Call,
  overload: Overload,
  args: readonly Expression[],
  laneCount: number | null,
): Parameters<Context["error"]> | undefined {
  const parameters = sourceParameters(overload);
  for (const [position, arg] of args.entries()) {
    const range = rangeOf(parameters, position, laneCount);
    if (!range || arg.kind !== "constant" || allows(range, Number(arg.value))) continue;
    const message = `${arg.value} is out of range for \`${parameters[position].name}\` of \`${call.name}\``;
    return [call.args[position].node, message, `pass ${range.only ? "" : "a value from "}${describeImmediate(range)}`];
  }
  return undefined;
}

function buildIntrinsic(call: Call, action: Action, overload: Overload, args: Expression[]): Expression {
  const written = sourceParameters(overload).flatMap((parameter, position) => (parameter.written ? [position] : []));
  return compute(action, args, fromIlResults(overload.results), { span: callSpan(call), written });
}

/** `Vector.add(a, b)`, or `a.add(b)` with the receiver as the first argument and `receiver` as its lane type. */
export function callPortable(
  context: Context,
  call: Call,
  vectorClass: VectorClass,
  name: PortableName,
  receiver?: Lane,
): Operand {
  const all = candidatesOf(portableOverloads(vectorClass, name));
  const hasSecond = all.some(({ overload }) => overload.second !== undefined);
  const given = call.typeArguments;
  if (given.length > (hasSecond && !receiver ? 2 : 1)) {
    return context.error(
      call.node,
      `\`${call.name}\` has too many type arguments`,
      "give only the lane type of its result",
    );
  }
  const [lane, second] = hasSecond && given.length === 1 ? [receiver, given[0]] : [given[0] ?? receiver, given[1]];
  const candidates = all.filter(
    ({ overload }) => (!lane || overload.lane === lane) && (!second || overload.second === second),
  );
  if (candidates.length === 0) {
    const lanes = [...new Set(all.map(({ overload }) => overload.lane))].join(", ");
    const hint = `it works on ${lanes}; \`.as<T>()\` gives the same bits as other lanes`;
    return context.error(callSpan(call), `\`${call.name}\` does not work on ${lane ?? second} lanes`, hint);
  }
  return resolveOverload<IntrinsicCandidate<PortableOverload>>(context, call, {
    candidates,
    isIntrinsic: true,
    ambiguityHint: `name the lane type, as in \`${call.name}<f32>(…)\``,
    objection: ({ overload }, args) =>
      constantOutOfRange(call, overload, args, fixedLaneCount(vectorOf(vectorClass, overload.lane))),
    build({ overload }, args) {
      const type = vectorOf(vectorClass, overload.lane);
      const count = name === "laneCount" ? fixedLaneCount(type) : null;
      if (count !== null) return small("int", count);
      return buildIntrinsic(call, { kind: "vector", operation: name, type }, overload, args);
    },
  });
}

/** Whether a vector has the operation as a method, which it does if some form of it takes such a vector first. */
function isMethodOf(type: VectorType, name: string): name is PortableName {
  const vectorClass = classOf(type);
  const takesVector = ({ parameters: [first] }: Overload): boolean =>
    first !== undefined && isVector(first.type) && classOf(first.type) === vectorClass;
  return offers(vectorClass, name) && portableOverloads(vectorClass, name).some(takesVector);
}

export function reportVectorMember(context: Context, type: VectorType, property: Ast.Identifier): Expression {
  const { name } = property;
  const vectorClass = classOf(type);
  if (isMethodOf(type, name)) return context.error(property, `\`${name}\` is a method`, `call it: \`.${name}(…)\``);
  const counting = name === "length" || name === "count" ? "laneCount" : name;
  if (offers(vectorClass, counting)) {
    const use = isProperty(counting) ? "" : `<${laneOf(type)}>(…)`;
    return context.error(property, `a vector has no \`${name}\``, `write \`${vectorClass}.${counting}${use}\``);
  }
  reportMissingMember(context, type, property, Object.keys(PORTABLE));
  return INVALID;
}

/** `call` has the receiver as its first argument. */
export function callVectorMethod(context: Context, call: Call, type: VectorType, property: Ast.Identifier): Operand {
  const { name } = property;
  if (!isMethodOf(type, name)) return reportVectorMember(context, type, property);
  // The receiver usually has the operation's own lane type, but a mask or an index vector may have another.
  const overloads = portableOverloads(classOf(type), name);
  const decidesLane = overloads.every(
    ({ parameters: [first], lane }) => !first || !isVector(first.type) || laneOf(first.type) === lane,
  );
  return callPortable(context, call, classOf(type), name, decidesLane ? laneOf(type) : undefined);
}

export function callPlatform(context: Context, call: Call, className: string, method: string): Operand {
  const all = candidatesOf(platformOverloads(className, method));
  const [lane, ...extra] = call.typeArguments;
  const mentions = ({ overload }: IntrinsicCandidate<Overload>): boolean =>
    [...overload.results, ...overload.parameters.map(({ type }) => type)].some(
      (type) => (isVector(type) || isArray(type) ? laneOf(type) : type) === lane,
    );
  const candidates = lane ? all.filter(mentions) : all;
  if (candidates.length === 0 || extra.length > 0) {
    const message = `\`${call.name}\` has no form for <${call.typeArguments.join(", ")}>`;
    return context.error(call.node, message, "leave out the type arguments");
  }
  return resolveOverload(context, call, {
    candidates,
    isIntrinsic: true,
    ambiguityHint: "give the arguments types, as in `u8(1)`, or declare the type of the result",
    objection: ({ overload }, args) => constantOutOfRange(call, overload, args, null),
    build: ({ overload }, args) => buildIntrinsic(call, { kind: "platform", className, method }, overload, args),
  });
}
