// Rewrites a piece of the user's code, for a hint to show and an editor to apply.
//
// A node's text lacks the parentheses around it, so it may be put elsewhere only through a `Writer`, which adds those
// that its new place needs. A `Writer` also imports the names that it writes.

import type * as Ast from "@babel/types";
import { INTRINSIC_EXPORTS } from "../builtins.js";
import { type Edit, type Fix, inserting, replacing } from "../diagnostics.js";
import { INTRINSICS } from "../files.js";
import type { Context } from "./context.js";

/** From the loosest to the tightest. */
const LEVELS: readonly (readonly string[])[] = [
  ["SequenceExpression"],
  ["AssignmentExpression", "ConditionalExpression"],
  ["LogicalExpression"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!=", "===", "!=="],
  ["<", "<=", ">", ">=", "TSAsExpression", "TSSatisfiesExpression"],
  ["<<", ">>", ">>>"],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
  ["UnaryExpression", "UpdateExpression", "TSTypeAssertion"],
];

/** Where an expression is put: beside a binary operator, in a list of arguments, or before a `.`. */
const PLACES: Readonly<Partial<Record<string, string>>> = { ",": "SequenceExpression", ".": "UnaryExpression" };

function levelOf(kind: string): number {
  const level = LEVELS.findIndex((kinds) => kinds.includes(kind));
  return level < 0 ? LEVELS.length : level;
}

const isTypeOnly = (node: Ast.Node): boolean => "importKind" in node && node.importKind === "type";

export class Writer {
  /** Whether what was written is right in this instance of a generic function only. */
  isSpecialised = false;
  /** The import specifiers to add. */
  private readonly missing = new Set<string>();
  /** The names that are called, and so must not be imported as types only. */
  private readonly called = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly isAbridged: boolean,
  ) {}

  /** A node exactly as it is written. */
  text(node: Ast.Node): string {
    return this.isAbridged ? this.context.quote(node) : this.between(node.start, node.end);
  }

  /** A node as an operand of `operator`, which may also be `,` or `.`. */
  beside(operator: string, node: Ast.Node): string {
    const own = levelOf(node.type === "BinaryExpression" ? node.operator : node.type);
    return own > levelOf(PLACES[operator] ?? operator) ? this.text(node) : `(${this.text(node)})`;
  }

  /** A conversion such as `f64(x)`. */
  conversion(type: string, node: Ast.Node): string {
    return `${this.value(type)}(${this.beside(",", node)})`;
  }

  value(name: string): string {
    const local = this.imported(name, "value");
    this.called.add(local);
    return local;
  }

  type(name: string): string {
    return this.imported(name, "type");
  }

  /** What this file can call an export of the intrinsics here, where a variable may hide its own name. */
  private imported(name: string, space: "value" | "type"): string {
    const { scope, instance } = this.context;
    if (instance?.typeArguments.some((lane) => lane === name)) this.isSpecialised = true;
    for (let local = name; ; local += "_") {
      if (scope[space](local) === INTRINSIC_EXPORTS.get(name)?.[space]) return local;
      if (scope.value(local) || scope.type(local)) continue;
      this.missing.add(local === name ? name : `${name} as ${local}`);
      return local;
    }
  }

  private between(start: number | null | undefined, end: number | null | undefined): string {
    return this.context.file.text.slice(start as number, end as number);
  }

  /** The edits that bring the names written so far into scope. */
  importEdits(): Edit[] {
    const { syntax, text } = this.context.file;
    const declarations = (syntax?.statements ?? []).filter(
      (node): node is Ast.ImportDeclaration => node.type === "ImportDeclaration" && node.source.value === INTRINSICS,
    );
    const missing = [...this.missing];
    const edits = declarations.flatMap((declaration) => {
      const named = declaration.specifiers.filter((specifier) => specifier.type === "ImportSpecifier");
      const isCalled = ({ local }: Ast.ImportSpecifier): boolean => this.called.has(local.name);
      const bare = ({ imported, local }: Ast.ImportSpecifier): string => this.between(imported.start, local.end);
      if (named.length === 0) return [];
      const added = missing.splice(0);
      if (isTypeOnly(declaration) && (added.length > 0 || named.some(isCalled))) {
        const list = [...named.map((specifier) => (isCalled(specifier) ? "" : "type ") + bare(specifier)), ...added];
        return [replacing(declaration, `import { ${list.join(", ")} } from "${INTRINSICS}";`)];
      }
      const untyped = named.filter((specifier) => isTypeOnly(specifier) && isCalled(specifier));
      const last = named[named.length - 1].loc?.end;
      return [
        ...untyped.map((specifier) => replacing(specifier, bare(specifier))),
        ...(added.length > 0 && last ? [inserting(last, `, ${added.join(", ")}`)] : []),
      ];
    });
    if (missing.length === 0) return edits;
    const top = { line: text.startsWith("#!") ? 2 : 1, column: 0 };
    return [inserting(top, `import { ${missing.join(", ")} } from "${INTRINSICS}";\n`), ...edits];
  }
}

export interface Rewrite {
  /** The new code in backquotes, with `…` for its long parts. */
  readonly shown: string;
  /** None if the code would have to differ between the instances of a generic function. */
  readonly fixes: readonly Fix[];
}

/** Puts what `write` gives in the place of a node. */
export function rewrite(context: Context, node: Ast.Node, write: (code: Writer) => string): Rewrite {
  const shown = `\`${write(new Writer(context, true))}\``;
  if (context.checker.reporter.isFull) return { shown, fixes: [] };
  const writer = new Writer(context, false);
  // As in `return-x`, a keyword may touch the node.
  const space = /[\w$]/.test(context.file.text.charAt((node.start as number) - 1)) ? " " : "";
  const edit = replacing(node, space + write(writer));
  return {
    shown,
    fixes: writer.isSpecialised ? [] : [{ title: `Write ${shown}`, edits: [...writer.importEdits(), edit] }],
  };
}
