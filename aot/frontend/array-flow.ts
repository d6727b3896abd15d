// Follows arrays through variables, views and calls, to refuse a store into a read-only table, a scratch array that
// is used after its memory has gone, and a `set` between elements of different sizes that may overlap.
//
// Within a function the order of statements is ignored: a variable may hold whatever is assigned to it anywhere. Each
// function is summarised by the parameters that it stores into and by where its results may come from, and its callers
// are analysed again whenever that summary grows.

import type { Reporter, Span } from "./diagnostics.js";
import { postorder, predecessorsOf } from "./graph.js";
import { allNodes, calleesOf, type Expression, type Instance, type NamedTable, type Variable } from "./tree.js";
import { isArrayType, partsOf } from "./types.js";

/** Where an array may have come from. */
interface Origins {
  /** A bit for each of the function's parameter variables. */
  readonly parameters: bigint;
  /** A bit for each of its scratch arrays. */
  readonly scratches: bigint;
  /** Any one of the tables. */
  readonly table: NamedTable | null;
  /** The number of loops around the most deeply nested scratch array, or -1 for none. */
  readonly scratchDepth: number;
}

interface Summary {
  readonly written: bigint;
  readonly results: readonly Origins[];
}

/** What flows into a value. */
type Source = Origins | Variable;

const NOWHERE: Origins = { parameters: 0n, scratches: 0n, table: null, scratchDepth: -1 };

const union = (left: Origins, right: Origins): Origins => ({
  parameters: left.parameters | right.parameters,
  scratches: left.scratches | right.scratches,
  table: left.table ?? right.table,
  scratchDepth: Math.max(left.scratchDepth, right.scratchDepth),
});

const same = (left: Origins, right: Origins): boolean =>
  left.parameters === right.parameters &&
  left.scratches === right.scratches &&
  !left.table === !right.table &&
  left.scratchDepth === right.scratchDepth;

const hasBit = (bits: bigint, position: number): boolean => ((bits >> BigInt(position)) & 1n) === 1n;

class FunctionFlow {
  private readonly origins = new Map<Variable, Origins>();
  private readonly sources = new Map<Expression, Source[][]>();
  private scratchCount = 0n;

  constructor(
    private readonly instance: Instance,
    private readonly summaries: ReadonlyMap<Instance, Summary>,
    private readonly reporter: Reporter,
  ) {}

  /** Reports what is wrong given the callees' summaries so far. They only grow, so it stays wrong. */
  summarise(): Summary {
    const { body, result } = this.instance;
    const nodes = allNodes(body?.statements ?? []);
    const assignments = nodes.filter((node) => node.kind === "assign");
    this.propagate(assignments);
    for (const assignment of assignments) this.checkLifetime(assignment);

    let written = 0n;
    const results = partsOf(result ?? "void").map(() => NOWHERE);
    for (const node of nodes) {
      if (node.kind === "compute") {
        if (node.apartFrom) this.checkApart(node.args[0], node.apartFrom, node.span);
        for (const position of node.written ?? [])
          written |= this.write(this.sourcesOf(node.args[position])[0], node.span, "this");
      } else if (node.kind === "call") {
        const stored = this.summaries.get(node.callee)?.written ?? 0n;
        this.argumentSources(node.args).forEach((sources, position) => {
          if (hasBit(stored, position))
            written |= this.write(sources, node.span, `\`${node.callee.declaration.name}\``);
        });
      } else if (node.kind === "return") {
        this.sourcesOf(node.value).forEach((sources, position) => {
          const origins = this.originsOf(sources);
          results[position] = union(results[position], { ...origins, scratches: 0n, scratchDepth: -1 });
          if (origins.scratchDepth >= 0) {
            this.error(
              node.span,
              "a scratch array cannot leave the function that made it",
              "have the caller pass the array",
            );
          }
        });
      }
    }
    return { written, results };
  }

  private error(span: Span | undefined, message: string, hint: string): void {
    const { file, span: name } = this.instance.declaration;
    this.reporter.error(file, span ?? name, message, hint);
  }

  /** Returns the parameters that the store may reach. */
  private write(sources: readonly Source[], span: Span | undefined, subject: string): bigint {
    const { table, parameters } = this.originsOf(sources);
    if (table) {
      const hint = "declare the array inside the function, or have the caller pass it";
      this.error(span, `${subject} may store into \`${table.name}\`, which is a read-only table`, hint);
    }
    return parameters;
  }

  private checkApart(target: Expression, source: Expression, span: Span | undefined): void {
    const [left, right] = [target, source].map((array) => this.originsOf(this.sourcesOf(array)[0]));
    // Any two arguments may be views of one buffer.
    if ((left.parameters === 0n || right.parameters === 0n) && (left.scratches & right.scratches) === 0n) return;
    const hint = "copy in a loop, in the direction that you need, or through a scratch array";
    this.error(span, "`set` cannot change the size of elements between arrays that may overlap", hint);
  }

  private checkLifetime({ targets, value, span }: Expression & { kind: "assign" }): void {
    this.sourcesOf(value).forEach((sources, position) => {
      const { name, loopDepth } = targets[position];
      // A variable that has already been blamed is not blamed again for what it passes on.
      const fresh = sources.filter(
        (source) => !("name" in source) || this.originsOf([source]).scratchDepth <= source.loopDepth,
      );
      if (this.originsOf(fresh).scratchDepth <= loopDepth) return;
      const message = `\`${name}\` would keep a scratch array beyond the loop iteration that made it`;
      this.error(span, message, "create the array before the loop");
    });
  }

  private propagate(assignments: readonly (Expression & { kind: "assign" })[]): void {
    const dependents = new Map<Variable, Variable[]>();
    const changed = new Set<Variable>();
    const flow = (origins: Origins, target: Variable): void => {
      const known = this.origins.get(target) ?? NOWHERE;
      const grown = union(known, origins);
      if (same(known, grown)) return;
      this.origins.set(target, grown);
      changed.add(target);
    };
    this.instance.body?.parameters.forEach((parameter, position) => {
      if (isArrayType(parameter.type)) flow({ ...NOWHERE, parameters: 1n << BigInt(position) }, parameter);
    });
    for (const { targets, value } of assignments) {
      this.sourcesOf(value).forEach((sources, position) => {
        for (const source of sources) {
          if (!("name" in source)) flow(source, targets[position]);
          else if (!dependents.get(source)?.push(targets[position])) dependents.set(source, [targets[position]]);
        }
      });
    }
    for (const variable of changed) {
      changed.delete(variable);
      for (const dependent of dependents.get(variable) ?? []) flow(this.originsOf([variable]), dependent);
    }
  }

  private originsOf(sources: readonly Source[]): Origins {
    return sources
      .map((source) => ("name" in source ? (this.origins.get(source) ?? NOWHERE) : source))
      .reduce(union, NOWHERE);
  }

  private argumentSources(args: readonly Expression[]): Source[][] {
    return args.flatMap((arg) => this.sourcesOf(arg));
  }

  /** The sources of each part of a value. */
  private sourcesOf(value: Expression): Source[][] {
    const parts = partsOf(value.type);
    if (!parts.some(isArrayType)) return parts.map(() => []);
    const sources = this.sources.get(value) ?? this.findSources(value) ?? parts.map(() => []);
    this.sources.set(value, sources);
    return sources;
  }

  private findSources(value: Expression): Source[][] | undefined {
    switch (value.kind) {
      case "variable":
        return [[value.variable]];
      case "table":
        return [[{ ...NOWHERE, table: value.table }]];
      case "scratch":
        return [[{ ...NOWHERE, scratches: 1n << this.scratchCount++, scratchDepth: value.loopDepth }]];
      case "compute":
        // Only `subarray` computes an array.
        return this.sourcesOf(value.args[0]);
      case "assign":
      case "sequence":
        return this.sourcesOf(value.value);
      case "tuple":
        return this.argumentSources(value.elements);
      case "conditional": {
        const others = this.sourcesOf(value.whenFalse);
        return this.sourcesOf(value.whenTrue).map((sources, position) => [...sources, ...others[position]]);
      }
      case "call": {
        const args = this.argumentSources(value.args);
        return this.summaries
          .get(value.callee)
          ?.results.map(({ parameters, table }) => [
            ...(table ? [{ ...NOWHERE, table }] : []),
            ...new Set(args.filter((_, position) => hasBit(parameters, position)).flat()),
          ]);
      }
      case "invalid":
      case "constant":
      case "logical":
        return undefined;
    }
  }
}

export function checkArrayFlow(instances: readonly Instance[], reporter: Reporter): void {
  const summaries = new Map<Instance, Summary>();
  const callersOf = predecessorsOf(instances, calleesOf);
  const pending = new Set(postorder(instances, calleesOf));
  for (const instance of pending) {
    pending.delete(instance);
    const known = summaries.get(instance);
    const summary = new FunctionFlow(instance, summaries, reporter).summarise();
    summaries.set(instance, summary);
    const isStable =
      summary.written === (known?.written ?? 0n) &&
      summary.results.every((origins, position) => same(origins, known?.results[position] ?? NOWHERE));
    if (!isStable) for (const caller of callersOf(instance)) pending.add(caller);
  }
}
