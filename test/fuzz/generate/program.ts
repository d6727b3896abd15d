// Whole programs: tables, helper functions, and the entry point `main`.

import { PLATFORM_CLASSES } from "../../../intrinsics/catalog.js";
import {
  arrayOf,
  isArray,
  isFloat,
  isVector,
  LANES,
  laneOf,
  type Type,
  type VectorType,
} from "../../../intrinsics/types.js";
import type { Architecture } from "../../../isa/index.js";
import { Random } from "../random.js";
import { type Block, type Code, code, typeName } from "../syntax.js";
import { literal } from "../values.js";
import { elementwiseLoop } from "./elementwise.js";
import { callees, callOf, expression } from "./expressions.js";
import { declareMasks, useMasks } from "./idioms.js";
import { platformOperations } from "./intrinsics.js";
import {
  type ArrayVariable,
  type Callee,
  MAX_TRIPS,
  type Plan,
  type Reach,
  ROLES,
  type Scope,
  SINK_LENGTH,
  SINKS,
  type Variable,
  valueType,
  vectorType,
} from "./scope.js";
import { bind, block, declaration, ROOMY_LENGTH, returning } from "./statements.js";

export interface Program {
  readonly declarations: Block;
  /** Those of `main`. */
  readonly parameters: readonly Variable[];
  readonly reach: Reach;
  readonly leastLength: number;
  readonly elementwise: boolean;
  readonly platformClasses: readonly string[];
}

const INDEX_TYPES = ["int", "int", "int", "i32", "i32", "u32"] as const;

/** Each is drawn as often as it has methods. */
function pickPlatformClasses(random: Random, arch: Architecture): string[] {
  const wantsWidest = random.chance(0.35);
  const candidates = PLATFORM_CLASSES.filter(
    (candidate) => candidate.arch === arch && candidate.sets.some((set) => /^(avx512|sve)/.test(set)) === wantsWidest,
  );
  const weighted = candidates.flatMap(({ name }) => platformOperations(name, false).map(() => name));
  return random.several(2, 3, () => random.pick(weighted));
}

function makePlan(random: Random, arch: Architecture): Plan {
  const reach = random.pick<Reach>(["portable", "portable", "portable", "portable", "nanBits", "platform"]);
  const plain = reach !== "platform" && random.chance(0.55);
  const elementwise = plain && random.chance(0.4);
  const lanes = random.several(1, plain ? 2 : 3, () => random.pick(LANES));
  const hasVectors = reach === "platform" || (!elementwise && random.chance(plain ? 0.3 : 0.6));
  const widths = [
    "Vector",
    "Vector",
    "Vector",
    "Vector128",
    "Vector128",
    "Vector256",
    "Vector512",
    "Vector64",
  ] as const;
  return {
    ...{ random, arch, reach, plain, elementwise, lanes, functions: [], leastLength: 0, names: 0 },
    scalars: [...lanes, ...lanes, "int", "i32", random.pick(LANES), ...(plain ? [] : (["boolean"] as const))],
    classes: hasVectors ? random.several(1, 2, () => random.pick(widths)) : [],
    platformClasses: reach === "platform" ? pickPlatformClasses(random, arch) : [],
    isLarge: random.chance(plain ? 0.1 : 0.15),
  };
}

function parametersOf({ recursive, roles, hasSinks, parameters }: Callee): Variable[] {
  return [
    ...(recursive ? [{ name: "depth", type: "i64" as const }] : []),
    ...roles.map((type, position) => ({ name: ROLES[position], type })),
    ...Object.entries(hasSinks ? SINKS : {}).map(([name, type]) => ({ name, type })),
    ...parameters,
  ];
}

function signature(plan: Plan, name: string, types: readonly Type[], traits: Partial<Callee>): Callee {
  const { random } = plan;
  const isUniform = random.chance(0.5);
  const anything = () => random.pick([...INDEX_TYPES, "i64"] as const);
  const roles = ROLES.map((_, position) => (isUniform ? "int" : position < 4 ? random.pick(INDEX_TYPES) : anything()));
  const parameters = types.map((type) => ({
    name: `${isArray(type) ? "a" : "v"}${plan.names++}`,
    type,
    mutable: true,
  }));
  return { name, parameters, results: [], roles, hasSinks: false, recursive: false, cost: 1, ...traits };
}

/** Stores every variable, which also keeps them all alive at once. */
function observations({ variables, plan }: Scope): Code[] {
  let next = plan.random.below(SINK_LENGTH);
  const slot = (size: number) => {
    next = (next + 2 * size > SINK_LENGTH ? 0 : next) + size;
    return next - size;
  };
  return variables
    .filter(({ name, isMask }) => /\d/.test(name) && !isMask)
    .map(({ name, type }) => {
      const lane = isVector(type) ? laneOf(type) : type;
      const sink = lane === "f32" ? "singles" : lane === "f64" ? "doubles" : "integers";
      if (!isVector(type)) return code`${sink}[${slot(1)}] = ${isFloat(type) ? name : `i64(${name})`};`;
      return code`${name}${isFloat(lane) ? "" : ".as<i64>()"}.store(${sink}, ${slot(lane === "f32" ? 16 : 8)});`;
    });
}

/** Adds up each scratch array, whose contents would otherwise go unseen. */
function scratchObservations({ arrays, plan }: Scope): Code[] {
  return arrays
    .filter(({ isScratch }) => isScratch && plan.random.chance(0.7))
    .map(({ name, lane }) => {
      const [each, sum] = [
        `v${plan.names++}`,
        `${isFloat(lane) ? "doubles" : "integers"}[${plan.random.below(SINK_LENGTH)}]`,
      ];
      const next = isFloat(lane) ? `${sum} * 0.5 + ${each}` : `${sum} * 3n + i64(${each})`;
      return code`for (const ${each} of ${name}) ${sum} = ${next};`;
    });
}

/** Declares variables, and now and then more of one kind than there are registers. */
function openingLines(scope: Scope): Code[] {
  const { plan, owner } = scope;
  const { random, isLarge } = plan;
  const crowd = owner.hasSinks && random.chance(isLarge ? 0.5 : 0.02) ? random.between(12, 36) : 0;
  const crowded = random.pick([valueType(plan), valueType(plan), undefined]);
  const lines = random.several(1 + crowd, (isLarge ? 3 : 2) + crowd, () =>
    declaration(scope, crowd > 0 ? crowded : undefined),
  );
  if (plan.classes.length === 0 || !owner.hasSinks || !random.chance(isLarge ? 0.4 : 0.12)) return lines;
  const count = isLarge ? random.between(7, 14) : random.between(1, 3);
  return [...lines, ...declareMasks(scope, vectorType(plan) as VectorType, count)];
}

/** Ends a recursive function: with a tail call, or with one or two calls whose results are used. */
function recursiveLines(scope: Scope, cycle: Callee): Code[] {
  const { random } = scope.plan;
  const steps = cycle.mayRunAway || random.chance(0.6) ? [1] : [1, random.between(1, 2)];
  return steps.flatMap((step, position) => {
    const call = callOf(scope, cycle, 1, `depth - ${step}n`);
    if (!call) return [];
    const isTail =
      position === steps.length - 1 && `${cycle.results}` === `${scope.owner.results}` && random.chance(0.4);
    if (isTail && cycle.results.length === 1) {
      const [type] = cycle.results;
      const accumulates = !isVector(type) && type !== "boolean" && random.chance(0.5);
      return [
        accumulates
          ? code`return ${type}(${expression(scope, type, 0)} ${random.pick([..."++*"])} ${call});`
          : code`return ${call};`,
      ];
    }
    return [bind(scope, cycle.results, call), ...block(scope, 0, 1).lines];
  });
}

/** `cycle` is the function that this one calls with a lesser depth. */
function define(plan: Plan, owner: Callee, tables: readonly ArrayVariable[], head: string, cycle?: Callee): Code {
  const { plain } = plan;
  const parameters = parametersOf(owner);
  const arrays = owner.parameters.flatMap(({ name, type }) =>
    isArray(type) ? [{ name, type, lane: laneOf(type), writable: true }] : [],
  );
  const scope: Scope = {
    ...{
      plan,
      owner,
      indexers: [],
      exits: [],
      trips: owner.mayRunAway ? 4 * MAX_TRIPS : 1,
      depth: 0,
      supported: owner.assumes,
    },
    variables: parameters.filter(({ type }) => !isArray(type)),
    arrays: [...tables, ...arrays],
  };
  const base = cycle ? code`if (depth <= 0n) ${returning(scope)}\n` : "";
  const lines = openingLines(scope);
  const isMain = owner.name === "main";
  const most = plan.isLarge ? (isMain && !plain ? 9 : 3) : isMain && !plain ? 4 : 2;
  if (plan.elementwise) lines.push(...plan.random.several(1, 2, () => elementwiseLoop(scope)).flat());
  else lines.push(...block(scope, 1, most).lines);
  // A helper that nothing calls would not even be compiled.
  const last = isMain && !plan.isLarge ? callees(scope).at(-1) : undefined;
  const call = last && callOf(scope, last, 0);
  if (call) lines.push(bind(scope, last.results, call));
  if (cycle) lines.push(...recursiveLines(scope, cycle));
  if (owner.hasSinks) lines.push(...useMasks(scope), ...observations(scope), ...scratchObservations(scope));

  const list = parameters.map(({ name, type }) => `${name}: ${typeName(type)}`).join(", ");
  const { results } = owner;
  const result = results.length > 1 ? `[${results.join(", ")}]` : (results[0] ?? "void");
  return code`${head}function ${owner.name}(${list}): ${result} {\n${base}${{ lines }}${returning(scope)}\n}`;
}

/** One function, or two that call each other. */
function helpers(plan: Plan, tables: readonly ArrayVariable[]): Code[] {
  const { random, lanes } = plan;
  const hasLoops = random.chance(0.55);
  const recursive = hasLoops && random.chance(0.4);
  const mayRunAway = recursive && plan.classes.length === 0 && random.chance(0.3);
  const types = [
    ...random.several(hasLoops ? 1 : 0, 2, () => arrayOf(random.pick(lanes))),
    ...random.several(1, plan.isLarge && random.chance(0.3) ? 20 : 3, () => valueType(plan)),
  ];
  const assumes = plan.reach === "platform" && random.chance(0.4) ? random.pick(plan.platformClasses) : undefined;
  const group = random.several(1, recursive ? 2 : 1, () =>
    signature(plan, `helper${plan.names++}`, types, {
      ...{ recursive, mayRunAway, assumes, hasSinks: random.chance(0.3) && !recursive },
      ...(hasLoops ? {} : { roles: [] }),
      results: Array.from({ length: random.pick([0, 1, 1, 1, 1, 1, 2, 3, plan.isLarge ? 9 : 1]) }, () =>
        valueType(plan),
      ),
    }),
  );
  const definitions = group.map((callee, position) => {
    const tag = random.pick([
      "noinline",
      "noinline",
      "noinline",
      "",
      "",
      recursive ? "" : "inline",
      // This one needs the JIT, which is slow under emulation.
      random.chance(plan.arch === "x64" ? 0.5 : 0.05) ? "bypassReadyToRun" : "noinline",
    ]);
    const cycle = recursive ? group[(position + 1) % group.length] : undefined;
    return define(plan, callee, tables, tag && `/** @${tag} */\n`, cycle);
  });
  for (const callee of group) callee.cost = mayRunAway ? MAX_TRIPS : callee.cost * (recursive ? 8 : 1);
  plan.functions.push(...group);
  return definitions;
}

export const TOPICS: Readonly<Record<string, (plan: Plan) => boolean>> = {
  loops: ({ plain, classes }) => plain && classes.length === 0,
  elementwise: ({ elementwise }) => elementwise,
  vectors: ({ reach, classes }) => reach !== "platform" && classes.length > 0,
  platform: ({ reach }) => reach === "platform",
};

export const isAbout = (topic: string, seed: number, arch: Architecture): boolean =>
  TOPICS[topic](makePlan(new Random(seed), arch));

export function generateProgram(seed: number, arch: Architecture = "x64"): Program {
  const random = new Random(seed);
  const plan = makePlan(random, arch);
  const { lanes, plain, elementwise } = plan;
  const tables: ArrayVariable[] = [];
  const lines = random.several(0, !elementwise && random.chance(0.15) ? 2 : 0, () => {
    const [name, lane, length] = [`T${plan.names++}`, random.pick(lanes), random.pick([1, 5, 16, 64, ROOMY_LENGTH])];
    const type = arrayOf(lane);
    tables.push({ name, type, lane, writable: false, length: length === ROOMY_LENGTH ? undefined : length });
    return code`const ${name} = new ${typeName(type)}([${Array.from({ length }, () => literal(random, lane)).join(", ")}]);`;
  });
  const helperCount = plan.isLarge ? random.below(4) : Number(random.chance(plain ? 0.15 : 0.3));
  lines.push(...Array.from({ length: elementwise ? 0 : helperCount }, () => helpers(plan, tables)).flat());
  const types = [
    ...[...lanes, ...random.several(1, 2, () => random.pick(lanes))].map(arrayOf),
    ...random.several(0, random.chance(0.1) ? 14 : 3, () => random.pick(plan.scalars)),
  ];
  const results = random.chance(0.9) ? [random.pick(plan.scalars)] : [];
  const main = signature(plan, "main", types, { hasSinks: true, results });
  lines.push(define(plan, main, tables, "export "));
  const { reach, leastLength, platformClasses } = plan;
  return { declarations: { lines }, parameters: parametersOf(main), reach, leastLength, elementwise, platformClasses };
}
