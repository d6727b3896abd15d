// Finds the platform intrinsics that a host without their sets can reach from an export.
//
// This is conditional constant propagation over the IL, done for a whole sample of hosts at once. A point in the code
// has the hosts that can reach it, and a local the value that it is sure to have on each. So no form of guard is special:
// whatever turns an `isSupported` into a branch counts. A function is summarised once for each distinct set of known
// arguments, and a loop is walked until nothing changes.

import type { Position } from "../../abi/position.js";
import {
  type Computation,
  type Control,
  forEachStatement,
  type IlFunction,
  type Label,
  type Local,
  type Module,
  type Statement,
} from "../../il/module.js";
import { scalarFunction } from "../../il/scalar-semantics.js";
import { type OwnedOverload, platformClass, resolvePlatform } from "../../intrinsics/catalog.js";
import type { PlatformClass } from "../../intrinsics/platform.js";
import { bitsOf, classBits, classOf, laneOf, type ScalarType } from "../../intrinsics/types.js";
import type { Cpu, Platform } from "../../isa/index.js";
import { addKnown, HostSample, type Hosts, type Known, meetKnown, UNKNOWN } from "./hosts.js";

export interface Unguarded {
  readonly at: Position;
  readonly overload: OwnedOverload;
  /** The functions on the way, from the export to the one that holds the intrinsic. */
  readonly path: readonly string[];
  /** The poorest host that gets there and lacks a set. */
  readonly host: Cpu;
}

type Finding = Omit<Unguarded, "host"> & { readonly hosts: Hosts };

interface State {
  readonly hosts: Hosts;
  /** What is known of the locals that are assigned more than once. */
  readonly values: ReadonlyMap<Local, Known>;
}

interface Summary {
  /** The hosts on which the function can return. Its values are the results, by position. */
  readonly returns: State;
  readonly findings: readonly Finding[];
}

type Of<Kind> = Extract<Statement, { kind: Kind }>;

// These limits keep time and stack bounded on any input. Past one, less is known.
const MAX_SUMMARIES = 24;
const MAX_NESTING = 400;
const MAX_ITERATED_LOOP_DEPTH = 4;
const MAX_ROUNDS = 4;
const MAX_VARIABLES = 256;

const NOWHERE: State = { hosts: 0n, values: new Map() };

const placeOf = ({ at, overload }: Omit<Unguarded, "host">): string => `${at} ${overload.owner.name}`;

const only = (state: State, hosts: Hosts): State => ({ ...state, hosts: state.hosts & hosts });

function meet(one: State, other: State): State {
  if (one.hosts === 0n || other.hosts === 0n) return one.hosts === 0n ? other : one;
  const values = new Map<Local, Known>();
  for (const local of new Set([...one.values.keys(), ...other.values.keys()])) {
    const [left, right] = [one, other].map((state) => state.values.get(local) ?? UNKNOWN);
    const known = meetKnown(left, one.hosts, right, other.hosts);
    if (known.size > 0) values.set(local, known);
  }
  return { hosts: one.hosts | other.hosts, values };
}

/** Whether a later state at one point adds nothing to an earlier one. */
const isSettled = (earlier: State, later: State): boolean =>
  (later.hosts & ~earlier.hosts) === 0n &&
  [...earlier.values].every(([local, known]) =>
    [...known].every(([value, hosts]) => (hosts & later.hosts & ~(later.values.get(local)?.get(value) ?? 0n)) === 0n),
  );

function overloadOf({ className, method, args, results }: Of<"platform">, source: IlFunction): OwnedOverload {
  const [argTypes, resultTypes] = [args, results].map((locals) => locals.map((local) => source.locals[local]));
  return resolvePlatform(className, method, argTypes, resultTypes) as OwnedOverload;
}

function assignmentsIn(body: readonly Statement[]): Local[] {
  const locals: Local[] = [];
  forEachStatement(body, (statement) => "results" in statement && locals.push(...statement.results));
  return locals;
}

/** One walk through a function. */
class Walk {
  private returns = NOWHERE;
  private readonly findings = new Map<string, Finding[]>();
  /** The locals that are assigned once need no place in each state. */
  private readonly fixed: Known[] = [];
  private readonly variables = new Set<Local>();
  private readonly jumps = new Map<Label, State>();
  private loopDepth = 0;

  constructor(
    private readonly analysis: Analysis,
    private readonly source: IlFunction,
  ) {
    const assigned = new Set<Local>();
    for (const local of assignmentsIn(source.body)) {
      if (local < source.parameterCount || assigned.has(local)) this.variables.add(local);
      assigned.add(local);
    }
  }

  run(args: readonly Known[]): Summary {
    const start = { ...NOWHERE, hosts: this.analysis.sample.all };
    this.statements(this.source.body, this.assign(start, [...args.keys()], args));
    return { returns: this.returns, findings: [...this.findings.values()].flat() };
  }

  private read(state: State, local: Local): Known {
    return state.values.get(local) ?? this.fixed[local] ?? UNKNOWN;
  }

  private assign(state: State, locals: readonly Local[], results: readonly (Known | undefined)[]): State {
    let values: Map<Local, Known> | undefined;
    for (const [slot, local] of locals.entries()) {
      const known = results[slot] ?? UNKNOWN;
      if (!this.variables.has(local)) this.fixed[local] = known;
      else if (known.size > 0 || state.values.has(local)) {
        values ??= new Map(state.values);
        values.delete(local);
        if (known.size > 0 && values.size < MAX_VARIABLES) values.set(local, known);
      }
    }
    return values ? { ...state, values } : state;
  }

  private statements(body: readonly Statement[], start: State): State {
    let state = start;
    this.analysis.nesting++;
    for (const statement of body) {
      if (state.hosts === 0n) break;
      state = "results" in statement ? this.compute(statement, state) : this.control(statement, state);
    }
    this.analysis.nesting--;
    return state;
  }

  private compute(statement: Computation, state: State): State {
    const args = statement.args.map((local) => this.read(state, local));
    if (statement.kind === "call") {
      const { returns, findings } = this.analysis.summarize(statement.callee, args);
      for (const finding of findings) this.report({ ...finding, hosts: finding.hosts & state.hosts });
      const results = statement.results.map((_, slot) => returns.values.get(slot));
      return this.assign(only(state, returns.hosts), statement.results, results);
    }
    const after = statement.kind === "platform" ? this.intrinsic(statement, state) : state;
    return this.assign(after, statement.results, [this.evaluate(statement, args)]);
  }

  /** A host that lacks the intrinsic throws there, so it meets no later ones. */
  private intrinsic(statement: Of<"platform">, state: State): State {
    const overload = overloadOf(statement, this.source);
    const lacking = this.analysis.sample.isSupported(overload.owner).get(0n) ?? 0n;
    this.report({ at: statement.at, overload, path: [], hosts: state.hosts & lacking });
    return only(state, ~lacking);
  }

  /** A second way to one intrinsic is kept only for the hosts that the first is closed to. */
  private report(finding: Finding): void {
    const key = placeOf(finding);
    const earlier = this.findings.get(key) ?? [];
    const hosts = earlier.reduce((left, each) => left & ~each.hosts, finding.hosts);
    if (hosts === 0n) return;
    this.findings.set(key, [...earlier, { ...finding, hosts, path: [this.source.name, ...finding.path] }]);
  }

  private evaluate(statement: Computation, args: readonly Known[]): Known {
    const { sample } = this.analysis;
    switch (statement.kind) {
      case "constant":
        return typeof statement.value === "bigint" ? new Map([[statement.value, sample.all]]) : UNKNOWN;
      case "copy":
        return args[0];
      case "scalar":
        return this.scalar(statement, args);
      case "isSupported":
        return sample.isSupported(platformClass(statement.className) as PlatformClass);
      case "vector": {
        const { operation, type } = statement;
        const bits = (cpu: Cpu): number => classBits(classOf(type), cpu.vectorBits);
        const name = `${type}.${operation}`;
        if (operation === "laneCount") return sample.ask(name, (cpu) => bits(cpu) / bitsOf(laneOf(type)));
        if (operation !== "isHardwareAccelerated") return UNKNOWN;
        return sample.ask(name, (cpu) => (bits(cpu) < 128 ? cpu.arch === "arm64" : bits(cpu) <= cpu.vectorBits));
      }
      default:
        return UNKNOWN;
    }
  }

  private scalar({ operation, args, results }: Of<"scalar">, [left, right = left]: readonly Known[]): Known {
    if (left.size === 0 && right.size === 0) return UNKNOWN;
    const [type, resultType] = [args[0], results[0]].map((local) => this.source.locals[local] as ScalarType);
    const apply = scalarFunction(operation, type, resultType);
    const known = new Map<bigint, Hosts>();
    for (const [one, oneHosts] of left) {
      for (const [other, otherHosts] of right) {
        const value = apply(one, other);
        if (typeof value === "bigint") addKnown(known, value, oneHosts & otherHosts);
      }
    }
    return known;
  }

  private control(statement: Control, state: State): State {
    switch (statement.kind) {
      case "if": {
        const known = this.read(state, statement.condition);
        return meet(
          this.statements(statement.whenTrue, only(state, ~(known.get(0n) ?? 0n))),
          this.statements(statement.whenFalse, only(state, ~(known.get(1n) ?? 0n))),
        );
      }
      case "block":
        return meet(this.statements(statement.body, state), this.takeJumps(statement.label));
      case "loop":
        return this.loop(statement, state);
      case "switch":
        return this.switch(statement, state);
      case "jump":
        this.jumps.set(statement.label, meet(this.takeJumps(statement.label), state));
        return NOWHERE;
      case "return": {
        const values = new Map(statement.values.map((local, slot) => [slot, this.read(state, local)]));
        this.returns = meet(this.returns, { ...state, values });
        return NOWHERE;
      }
      case "throw":
        return NOWHERE;
    }
  }

  private takeJumps(label: Label): State {
    const state = this.jumps.get(label) ?? NOWHERE;
    this.jumps.delete(label);
    return state;
  }

  private loop({ label, body }: Of<"loop">, start: State): State {
    const lastRound = this.loopDepth++ < MAX_ITERATED_LOOP_DEPTH ? MAX_ROUNDS : 0;
    let head = start;
    for (let round = 0; ; round++) {
      if (round === lastRound) head = this.assign(head, assignmentsIn(body), []);
      const end = this.statements(body, head);
      const again = this.takeJumps(label);
      if (round === lastRound || isSettled(head, again)) {
        this.loopDepth--;
        return end;
      }
      head = meet(head, again);
    }
  }

  private switch({ value, arms }: Of<"switch">, start: State): State {
    const known = [...this.read(start, value)].map(([key, hosts]) => ({
      arm: arms.find(({ values }) => values.includes(key)) ?? arms.find(({ isDefault }) => isDefault),
      hosts,
    }));
    const entering = (arm: (typeof arms)[number] | undefined): State =>
      known.reduce((state, each) => (each.arm === arm ? state : only(state, ~each.hosts)), start);
    const end = arms.reduce((above, arm) => this.statements(arm.body, meet(above, entering(arm))), NOWHERE);
    return arms.some(({ isDefault }) => isDefault) ? end : meet(end, entering(undefined));
  }
}

class Analysis {
  /** How many lists of statements are being walked, in all functions. */
  nesting = 0;
  private readonly summaries: Map<string, Summary>[];

  constructor(
    private readonly module: Module,
    readonly sample: HostSample,
  ) {
    this.summaries = module.functions.map(() => new Map());
  }

  summarize(index: number, given: readonly Known[]): Summary {
    const source = this.module.functions[index];
    const summaries = this.summaries[index];
    // Once a function has met many arguments, plain numbers are ignored, and in the end all are.
    const matters = (known: Known, slot: number): boolean =>
      summaries.size < MAX_SUMMARIES ||
      (summaries.size < 2 * MAX_SUMMARIES && (known.size > 1 || source.locals[slot] === "boolean"));
    const args = given.map((known, slot) => (matters(known, slot) ? known : UNKNOWN));
    const key = args.map((known) => [...known].join(" ")).join(";");
    const silent = { returns: { ...NOWHERE, hosts: this.sample.all }, findings: [] };
    if (!summaries.has(key) && this.nesting < MAX_NESTING) {
      // A recursive call finds this one, and so adds nothing to what the outer call reports.
      summaries.set(key, silent);
      summaries.set(key, new Walk(this, source).run(args));
    }
    return summaries.get(key) ?? silent;
  }
}

/** At most one for each line and class. */
export function findUnguarded(module: Module, platforms: readonly Platform[]): Unguarded[] {
  const [tested, used] = [new Set<PlatformClass>(), new Set<PlatformClass>()];
  for (const source of module.functions) {
    forEachStatement(source.body, (statement) => {
      if (statement.kind === "platform") used.add(overloadOf(statement, source).owner);
      if (statement.kind === "isSupported") tested.add(platformClass(statement.className) as PlatformClass);
    });
  }
  if (used.size === 0) return [];
  const analysis = new Analysis(module, new HostSample(platforms, new Set([...tested, ...used])));
  const found = new Map<string, Unguarded>();
  for (const entry of module.exports) {
    for (const { hosts, ...finding } of analysis.summarize(entry.function, []).findings) {
      if (!found.has(placeOf(finding))) found.set(placeOf(finding), { ...finding, host: analysis.sample.first(hosts) });
    }
  }
  return [...found.values()];
}
