// Checks a whole program.
//
// Constants are worked out in the order in which JavaScript would. Function bodies are then checked one at a time and
// never from inside each other, since call chains may be deeper than the stack. A body that calls a function whose
// result type is not yet inferred waits for it on an explicit stack, and is then checked again.

import type { Allowance } from "../allowance.js";
import type { Reporter } from "../diagnostics.js";
import type { FileSet, SourceFile } from "../files.js";
import { LIMITS } from "../limits.js";
import { Modules } from "../modules.js";
import type { Declaration } from "../scope.js";
import { countNodes } from "../syntax.js";
import type { ModuleScope } from "../top-level.js";
import type { Instance } from "../tree.js";
import { checkAlias } from "./annotations.js";
import { Context } from "./context.js";
import { checkBody, declareInstances } from "./functions.js";
import { checkTopLevelConstant } from "./variables.js";

export class Checker {
  readonly modules: Modules;
  /** Every function that has been checked. */
  readonly checked: Instance[] = [];
  readonly messages = new Set<string>();
  tableBytes = 0;

  private readonly instances = new Map<Declaration, Instance[]>();
  private readonly specialisations = new Map<Declaration, number>();
  private readonly started = new Set<Instance>();
  private prelude: SourceFile | null | undefined;

  constructor(
    private readonly files: FileSet,
    readonly reporter: Reporter,
    readonly allowance: Allowance,
  ) {
    this.modules = new Modules(reporter);
  }

  checkProgram(entries: readonly SourceFile[]): void {
    const declarations = this.load(entries).flatMap((module) => module.functions);
    const all = declarations.map((declaration) => this.instancesOf(declaration));
    this.checkWithCallees(all.flat().filter(({ typeArguments }) => typeArguments.length === 0));
    // A generic function that nothing calls is checked for one choice of lanes. Callers tend to follow their callees.
    for (const instances of all.reverse()) {
      if (instances.length === 0 || instances.some(({ body }) => body)) continue;
      const isTypical = ({ typeArguments }: Instance): boolean => typeArguments.every((lane) => lane === "i32");
      this.checkWithCallees([instances.find(isTypical) ?? instances[0]]);
    }
  }

  instancesOf(declaration: Declaration): readonly Instance[] {
    const known = this.instances.get(declaration);
    if (known) return known;
    const instances = declareInstances(this, declaration);
    this.instances.set(declaration, instances);
    const { node, file, span } = declaration;
    this.allowance.spend("tokens", instances.length * (1 + node.params.length), file, span);
    return instances;
  }

  /** Whether its check has begun and not ended, so that it is among the callers of the one being checked. */
  isBeingChecked(instance: Instance): boolean {
    return this.started.has(instance) && !instance.body;
  }

  /** The prelude is read on first use, and only the functions that are called are checked. */
  preludeFunction(name: string): Instance | undefined {
    if (this.prelude === undefined) {
      this.prelude = this.files.openPrelude();
      if (this.prelude) this.load([this.prelude]);
    }
    const found = this.prelude ? this.modules.exported(this.prelude, name)?.value : undefined;
    const binding = found?.kind === "late" ? found.binding : found;
    return binding?.kind === "function" ? this.instancesOf(binding.declaration)[0] : undefined;
  }

  private load(roots: readonly SourceFile[]): ModuleScope[] {
    const modules = this.modules.add(this.files.withImports(roots));
    for (const { file, scope, aliases, constants } of modules) {
      const context = new Context(this, file, scope);
      for (const alias of aliases) checkAlias(context, alias);
      for (const constant of constants) checkTopLevelConstant(context, constant);
    }
    return modules;
  }

  private checkWithCallees(roots: readonly Instance[]): void {
    const queue = new Set(roots);
    for (const root of queue) {
      const waiting = [root];
      while (waiting.length > 0) {
        const instance = waiting[waiting.length - 1];
        const awaited = instance.body ? [] : [...this.attempt(instance)];
        for (const callee of awaited) waiting.push(callee);
        if (awaited.length > 0) continue;
        waiting.pop();
        for (const callee of instance.body?.callees ?? []) if (!callee.body) queue.add(callee);
      }
    }
  }

  private attempt(instance: Instance): Iterable<Instance> {
    const { declaration } = instance;
    const count = (this.specialisations.get(declaration) ?? 0) + Number(!this.started.has(instance));
    this.specialisations.set(declaration, count);
    this.started.add(instance);
    if (count > LIMITS.specialisations) {
      const message = `\`${declaration.name}\` is used with more than ${LIMITS.specialisations} choices of lane types`;
      this.reporter.error(declaration.file, declaration.span, message, "give it fewer type parameters");
      instance.result = "invalid";
      instance.body = { parameters: [], statements: [], callees: new Set(), scratchBytes: 0 };
      return [];
    }
    if (count > 1) this.allowance.spend("tokens", countNodes(declaration.node), declaration.file, declaration.span);
    const awaited = checkBody(this, instance);
    if (instance.body) this.checked.push(instance);
    return awaited;
  }
}
