// Links the imports and exports of kernel files.

import { INTRINSIC_EXPORTS, namespace } from "./builtins.js";
import type { Reporter } from "./diagnostics.js";
import { INTRINSICS, type SourceFile } from "./files.js";
import { postorder } from "./graph.js";
import { type Entity, INVALID_ENTITY } from "./scope.js";
import { suggest } from "./spelling.js";
import { declareModule, type Link, type ModuleScope } from "./top-level.js";

export class Modules {
  private readonly scopes = new Map<SourceFile, ModuleScope>();
  private readonly resolved = new Map<Link, Entity | undefined>();
  private readonly contested = new Set<string>();
  private readonly unsettled: { file: SourceFile; name: string; providers: ModuleScope[] }[] = [];

  constructor(private readonly reporter: Reporter) {}

  /** Declares and links files that import only each other and those added before. */
  add(files: readonly SourceFile[]): ModuleScope[] {
    const modules = files.map((file) => declareModule(file, this.reporter));
    for (const module of modules) this.scopes.set(module.file, module);
    for (const module of modules) {
      for (const [name, link] of module.imports) {
        const clashes = module.scope.values.has(name) || module.scope.types.has(name);
        if (clashes)
          this.reporter.error(
            module.file,
            link.span,
            `\`${name}\` is both imported and declared`,
            "rename one of them",
          );
        module.scope.declare(name, clashes ? INVALID_ENTITY : this.require(module, link));
      }
      for (const link of module.exports.values()) if (typeof link !== "string") this.require(module, link);
    }
    this.reportAmbiguities();
    return modules;
  }

  /** What a file exports under a name. */
  exported(file: SourceFile, name: string): Entity | undefined {
    const entity = this.follow(this.providerOf(file, name), name);
    this.reportAmbiguities();
    return entity;
  }

  exportedNames(file: SourceFile): string[] {
    const names = this.withStars(file).flatMap((module) => [
      ...module.exports.keys(),
      ...(module.stars.includes(INTRINSICS) ? INTRINSIC_EXPORTS.keys() : []),
    ]);
    return [...new Set(names)];
  }

  private moduleOf(file: SourceFile): ModuleScope {
    return this.scopes.get(file) as ModuleScope;
  }

  private withStars(file: SourceFile): ModuleScope[] {
    const starred = (from: SourceFile): SourceFile[] =>
      this.moduleOf(from).stars.flatMap((specifier) => from.imports.get(specifier) ?? []);
    return postorder([file], starred).map((found) => this.moduleOf(found));
  }

  /** The module whose own `export` of a name a file offers, or what the name means if that settles it. */
  private providerOf(file: SourceFile, name: string): ModuleScope | Entity | undefined {
    if (this.moduleOf(file).exports.has(name)) return this.moduleOf(file);
    let fallback: Entity | undefined;
    const unshadowed = (from: SourceFile): SourceFile[] => {
      const { exports, stars } = this.moduleOf(from);
      if (exports.has(name)) return [];
      const isBroken = (specifier: string): boolean => specifier !== INTRINSICS && !from.imports.has(specifier);
      if (stars.includes(INTRINSICS)) fallback ??= INTRINSIC_EXPORTS.get(name);
      if (!from.syntax || stars.some(isBroken)) fallback ??= INVALID_ENTITY;
      return stars.flatMap((specifier) => from.imports.get(specifier) ?? []);
    };
    const reached = postorder([file], unshadowed).map((found) => this.moduleOf(found));
    const providers = reached.filter((module) => module.exports.has(name));
    const key = `${file.index}:${name}`;
    if (providers.length > 1 && !this.contested.has(key)) {
      this.contested.add(key);
      this.unsettled.push({ file, name, providers });
    }
    return providers[0] ?? fallback;
  }

  /** Two `export *` may bring in one name only if they mean the same by it. */
  private reportAmbiguities(): void {
    for (let contest = this.unsettled.pop(); contest; contest = this.unsettled.pop()) {
      const { file, name, providers } = contest;
      const [first, ...others] = providers.map((provider) => this.follow(provider, name));
      const rival = others.findIndex((other) => other?.value !== first?.value || other?.type !== first?.type);
      if (rival < 0) continue;
      const message = `\`${name}\` is exported by both ${providers[0].file.name} and ${providers[rival + 1].file.name}`;
      this.reporter.error(file, {}, message, `choose one with \`export { ${name} } from …\``);
    }
  }

  /** Follows a chain of re-exports to its end, and remembers the answer for each link on the way. */
  private follow(provider: ModuleScope | Entity | undefined, exportName: string, first?: Link): Entity | undefined {
    const chain = new Set<Link>();
    let [current, name] = [provider, exportName];
    while (current && "scope" in current) {
      const target = (chain.size === 0 && first) || (current.exports.get(name) as Link | string);
      const link = typeof target === "string" ? current.imports.get(target) : target;
      if (!link) {
        const { values, types } = current.scope;
        current = { value: values.get(target as string), type: types.get(target as string) };
      } else if (this.resolved.has(link) || chain.has(link)) {
        current = this.resolved.get(link);
      } else {
        chain.add(link);
        [current, name] = [this.step(current, link), link.name ?? ""];
      }
    }
    for (const link of chain) this.resolved.set(link, current);
    return current;
  }

  private step(module: ModuleScope, { from, name }: Link): ModuleScope | Entity | undefined {
    if (from === INTRINSICS) return name === null ? { value: namespace("") } : INTRINSIC_EXPORTS.get(name);
    const file = module.file.imports.get(from);
    if (!file) return INVALID_ENTITY;
    return name === null ? { value: { kind: "module", file } } : this.providerOf(file, name);
  }

  private require(module: ModuleScope, link: Link): Entity {
    const entity = this.follow(module, "", link);
    if (entity) return entity;
    const file = module.file.imports.get(link.from);
    const known = file ? this.exportedNames(file) : INTRINSIC_EXPORTS.keys();
    const fallback = file ? "put `export` before its declaration" : "`lanegen intrinsics` lists what there is";
    if (!this.reporter.isFull) {
      const hint = suggest(link.name ?? "", known, fallback);
      this.reporter.error(module.file, link.span, `"${link.from}" does not export \`${link.name}\``, hint);
    }
    return INVALID_ENTITY;
  }
}
