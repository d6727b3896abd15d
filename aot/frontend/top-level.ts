// The top level of a kernel file: what it declares, imports and exports.

import type * as Ast from "@babel/types";
import type { FunctionAttributes } from "../../il/builder.js";
import { GLOBALS } from "./builtins.js";
import type { Reporter, Span } from "./diagnostics.js";
import type { SourceFile } from "./files.js";
import {
  type AliasBinding,
  boundNames,
  type Declaration,
  type FunctionNode,
  INVALID_ENTITY,
  type LateBinding,
  Scope,
} from "./scope.js";
import { nearestName } from "./spelling.js";
import { docText } from "./syntax.js";
import { refusalOf } from "./unsupported.js";

/** A name that another module exports. */
export interface Link {
  readonly from: string;
  /** `null` for the module as a whole. */
  readonly name: string | null;
  readonly span: Span;
}

export interface ModuleScope {
  readonly file: SourceFile;
  readonly scope: Scope;
  readonly functions: Declaration[];
  readonly aliases: AliasBinding[];
  readonly constants: Ast.VariableDeclarator[];
  readonly imports: Map<string, Link>;
  /** A string is a name in the file's own scope. */
  readonly exports: Map<string, Link | string>;
  /** The specifiers of `export * from`. */
  readonly stars: string[];
}

const TAGS = ["inline", "noinline", "unchecked", "bypassReadyToRun"];

const nameOf = (node: Ast.Identifier | Ast.StringLiteral): string => ("name" in node ? node.name : node.value);

class TopLevel {
  constructor(
    private readonly module: ModuleScope,
    private readonly reporter: Reporter,
  ) {}

  declareStatement(statement: Ast.Statement): void {
    const doc = this.module.file.syntax?.docs.get(statement.start as number);
    switch (statement.type) {
      case "ImportDeclaration":
        for (const specifier of statement.specifiers) {
          if (specifier.type === "ImportDefaultSpecifier") this.refuse(specifier, [specifier.local]);
          else {
            const name = specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : null;
            this.module.imports.set(specifier.local.name, { from: statement.source.value, name, span: specifier });
          }
        }
        break;
      case "ExportAllDeclaration":
        this.module.stars.push(statement.source.value);
        break;
      case "ExportNamedDeclaration":
        for (const specifier of statement.specifiers) {
          const local = specifier.type === "ExportSpecifier" ? nameOf(specifier.local) : null;
          const link = statement.source && { from: statement.source.value, name: local, span: specifier };
          if (specifier.exported.type === "Identifier" && specifier.exported.name !== "default") {
            this.export(specifier.exported, link ?? (local as string));
          } else {
            const message = "an export must be named by an identifier other than `default`";
            this.reporter.error(this.module.file, specifier.exported, message, "give it a plain name");
          }
        }
        if (statement.declaration) {
          for (const id of this.declare(statement.declaration, doc)) this.export(id, id.name);
        }
        break;
      default:
        this.declare(statement, doc);
    }
  }

  private export(id: Ast.Identifier, target: Link | string): void {
    const { file, exports } = this.module;
    // A type and a value of one name are exported together.
    if ((exports.get(id.name) ?? target) === target) exports.set(id.name, target);
    else this.reporter.error(file, id, `\`${id.name}\` has already been exported`, "rename one of them");
  }

  /** Returns the names declared. */
  private declare(node: Ast.Statement, doc: Ast.Comment | undefined): Ast.Identifier[] {
    switch (node.type) {
      case "EmptyStatement":
        return [];
      case "FunctionDeclaration":
        return [this.declareFunction(node.id as Ast.Identifier, node, doc)];
      case "TSTypeAliasDeclaration":
        this.module.aliases.push(this.module.scope.declareAlias(node, this.module.file));
        return [node.id];
      case "VariableDeclaration":
        return node.declarations.flatMap((declarator) => this.declareConstant(node, declarator, doc));
      case "ExportDefaultDeclaration":
        return this.refuse(node, "id" in node.declaration ? boundNames(node.declaration.id ?? null) : []);
      default:
        if (!node.type.endsWith("Statement")) return this.refuse(node, "id" in node ? boundNames(node.id ?? null) : []);
        this.reporter.error(
          this.module.file,
          node,
          "a kernel file runs no code of its own",
          "move this into a function",
        );
        return [];
    }
  }

  private declareConstant(
    { kind, declare }: Ast.VariableDeclaration,
    declarator: Ast.VariableDeclarator,
    doc: Ast.Comment | undefined,
  ): Ast.Identifier[] {
    const { id, init } = declarator;
    if (kind !== "const" || declare || !init) {
      const hint = "make it a `const` with a value, or keep the state in an array that the caller passes";
      return this.refuse(declarator, boundNames(id), ["kernels have no global variables", hint]);
    }
    if (id.type !== "Identifier") {
      return this.refuse(id, boundNames(id), ["a top-level `const` declares one name", "declare each alone"]);
    }
    if (init.type === "ArrowFunctionExpression" || init.type === "FunctionExpression") {
      if (!id.typeAnnotation) return [this.declareFunction(id, init, doc)];
      const hint = "put the types on its parameters and result";
      return this.refuse(id, [id], ["a function's `const` takes no type", hint]);
    }
    const late: LateBinding = { kind: "late", binding: null };
    this.module.scope.values.set(id.name, late);
    this.module.constants.push(declarator);
    return [id];
  }

  private declareFunction(id: Ast.Identifier, node: FunctionNode, comment: Ast.Comment | undefined): Ast.Identifier {
    if (node.async || node.generator) {
      const message = `kernels have no ${node.async ? "async functions" : "generators"}`;
      return this.refuse(id, [id], [message, "write a plain function"])[0];
    }
    const { file } = this.module;
    const scope = new Scope(this.module.scope);
    const attributes = comment ? this.attributesOf(file, comment, id) : {};
    const declaration = { name: id.name, span: id, node, file, scope, doc: comment && docText(comment), attributes };
    this.module.functions.push(declaration);
    this.module.scope.values.set(id.name, { kind: "function", declaration });
    if (node.type === "FunctionExpression" && node.id)
      scope.values.set(node.id.name, { kind: "function", declaration });
    return id;
  }

  private attributesOf(file: SourceFile, comment: Ast.Comment, id: Ast.Identifier): FunctionAttributes {
    const prose = comment.value.replace(/`[^`]*`/g, "");
    const tags = new Set(Array.from(prose.matchAll(/[\s*]@([\w-]+)/g), (match) => match[1]));
    for (const tag of tags) {
      const meant = TAGS.includes(tag) ? undefined : nearestName(tag, TAGS);
      if (meant)
        this.reporter.warning("unknown-tag", file, id, `the tag @${tag} has no effect`, `did you mean @${meant}?`);
    }
    if (tags.has("inline") && (tags.has("noinline") || tags.has("bypassReadyToRun"))) {
      const other = tags.has("noinline") ? "noinline" : "bypassReadyToRun";
      this.reporter.error(file, id, `\`${id.name}\` cannot be both @inline and @${other}`, "remove one of the tags");
    }
    return {
      inlining: tags.has("inline") ? "always" : tags.has("noinline") ? "never" : "auto",
      unchecked: tags.has("unchecked"),
      bypassReadyToRun: tags.has("bypassReadyToRun"),
    };
  }

  /** Reports a declaration, and declares its names so that their uses are not reported as well. */
  private refuse(node: Ast.Node, names: Ast.Identifier[], [message, hint] = refusalOf(node)): Ast.Identifier[] {
    this.reporter.error(this.module.file, node, message, hint);
    for (const { name } of names) this.module.scope.declare(name, INVALID_ENTITY);
    return names;
  }
}

export function declareModule(file: SourceFile, reporter: Reporter): ModuleScope {
  const module: ModuleScope = {
    file,
    scope: new Scope(GLOBALS),
    functions: [],
    aliases: [],
    constants: [],
    imports: new Map(),
    exports: new Map(),
    stars: [],
  };
  const topLevel = new TopLevel(module, reporter);
  for (const statement of file.syntax?.statements ?? []) topLevel.declareStatement(statement);
  return module;
}
