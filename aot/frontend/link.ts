// Puts together the module: the functions that entry points reach, and what those use.

import { measure } from "../../il/measure.js";
import type { IlFunction, Module } from "../../il/module.js";
import type { Allowance } from "./allowance.js";
import type { Reporter } from "./diagnostics.js";
import type { EntryPoint } from "./entry-points.js";
import type { SourceFile } from "./files.js";
import { nodesOnCycles, postorder, predecessorsOf } from "./graph.js";
import { LIMITS, thousands } from "./limits.js";
import { type Linkage, lowerFunction } from "./lower.js";
import { calleesOf, type Instance, type NamedTable } from "./tree.js";

/** Numbers things in the order in which they are first asked for. */
function numbering<Key>(indices: Map<Key, number>): (key: Key) => number {
  return (key) => {
    if (!indices.has(key)) indices.set(key, indices.size);
    return indices.get(key) as number;
  };
}

/** An entry point has the name of its first export. Other names get a suffix if they are taken. */
function nameFunctions(entryPoints: readonly EntryPoint[], instances: readonly Instance[]): Map<Instance, string> {
  const names = new Map(entryPoints.toReversed().map(({ instance, name }) => [instance, name]));
  const uses = new Map(entryPoints.map(({ name }) => [name, 1]));
  for (const instance of instances) {
    if (names.has(instance)) continue;
    const { declaration, typeArguments } = instance;
    const name = declaration.name + (typeArguments.length > 0 ? `<${typeArguments.join(",")}>` : "");
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    names.set(instance, count === 1 ? name : `${name}.${count}`);
  }
  return names;
}

const operationsIn = (lowered: IlFunction): number => measure(lowered).statements + measure(lowered).branches;

function sizeProblem(lowered: IlFunction): string | undefined {
  const over = (count: number, unit: string, limit: number): string | undefined =>
    count > limit ? `it has ${thousands(count)} ${unit}, and the limit is ${thousands(limit)}` : undefined;
  return (
    over(operationsIn(lowered), "operations", LIMITS.functionOperations) ??
    over(measure(lowered).totalLive, "live variables, summed over its branches", LIMITS.totalLive)
  );
}

export function linkModule(
  entryPoints: readonly EntryPoint[],
  files: readonly SourceFile[],
  reporter: Reporter,
  allowance: Allowance,
): Module {
  const reached = new Set(entryPoints.map(({ instance }) => instance));
  for (const instance of reached) for (const callee of calleesOf(instance)) reached.add(callee);
  const instances = [...reached];
  const recursive = nodesOnCycles(instances, calleesOf);
  const budgeted = new Set(postorder(recursive, predecessorsOf(instances, calleesOf)));
  const tables = new Map<NamedTable, number>();
  const messages = new Map<string, number>();
  const linkage: Linkage = {
    functionIndex: numbering(new Map(instances.map((instance, index) => [instance, index]))),
    tableIndex: numbering(tables),
    messageIndex: numbering(messages),
    takesBudget: (instance) => budgeted.has(instance),
    isRecursive: (instance) => recursive.has(instance),
    ensureRoom: ({ declaration: { file, span } }, count) => allowance.ensureRoom("buildOperations", count, file, span),
  };
  const names = nameFunctions(entryPoints, instances);
  const functions = instances.map((instance) => {
    const { file, span, name } = instance.declaration;
    const lowered = lowerFunction(instance, names.get(instance) as string, linkage);
    const problem = sizeProblem(lowered);
    if (problem) reporter.error(file, span, `\`${name}\` is too large: ${problem}`, "split it into several functions");
    allowance.spend("buildOperations", operationsIn(lowered), file, span);
    return lowered;
  });
  return {
    files: files.map(({ name }) => name),
    messages: [...messages.keys()],
    tables: [...tables.keys()].map(({ element, bytes }) => ({ element, bytes })),
    functions,
    exports: entryPoints.map(({ name, instance, signature }) => ({
      name,
      function: linkage.functionIndex(instance),
      signature: { ...signature, takesBudget: budgeted.has(instance) },
    })),
  };
}
