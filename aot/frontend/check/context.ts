import type * as Ast from "@babel/types";
import type { Hint, Span } from "../diagnostics.js";
import type { SourceFile } from "../files.js";
import type { Scope } from "../scope.js";
import { type Expression, INVALID, type Instance, type Statement, type Target } from "../tree.js";
import { refusalOf } from "../unsupported.js";
import type { Checker } from "./checker.js";
import type { Operand } from "./operands.js";

/** A statement that `break` or `continue` can name. */
export interface Enclosing {
  readonly kind: "loop" | "switch" | "block";
  readonly labels: readonly string[];
  readonly target: Target;
}

export interface PendingReturn {
  readonly statement: Statement & { kind: "return" };
  readonly operand: Operand;
  readonly node: Ast.Node;
}

/** The state of checking one function, or the top level of one file. */
export class Context {
  loopDepth = 0;
  /** Whether control can arrive at the statement being checked. */
  reachable = true;
  scratchBytes = 0;
  elementaryUses = 0;
  readonly enclosing: Enclosing[] = [];
  readonly returns: PendingReturn[] = [];
  /** Callees whose result types must be inferred before this function can be checked in full. */
  readonly awaited = new Set<Instance>();
  /** Names already reported as unknown. */
  readonly unknown = new Set<string>();
  /** The name of the top-level constant being worked out. */
  constantName = "";

  constructor(
    readonly checker: Checker,
    readonly file: SourceFile,
    public scope: Scope,
    /** `null` outside a function. */
    readonly instance: Instance | null = null,
  ) {}

  error(span: Span, message: string, hint: Hint): Expression {
    const lanes = this.instance?.typeArguments ?? [];
    const where = lanes.length > 0 ? ` (in \`${this.instance?.declaration.name}<${lanes.join(", ")}>\`)` : "";
    this.checker.reporter.error(this.file, span, message + where, hint);
    return INVALID;
  }

  refuse(node: Ast.Node): Expression {
    return this.error(node, ...refusalOf(node));
  }

  /** A node's text for use in a message, or `…` if it is long. */
  quote(node: Ast.Node): string {
    const [start, end] = [node.start as number, node.end as number];
    return end - start > 40 || node.loc?.start.line !== node.loc?.end.line ? "…" : this.file.text.slice(start, end);
  }

  within<Result>(scope: Scope, check: () => Result): Result {
    const outer = this.scope;
    this.scope = scope;
    const result = check();
    this.scope = outer;
    return result;
  }
}
