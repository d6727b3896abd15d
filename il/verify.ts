// Checks the rules of module.ts. The interpreter and the back end assume IL that has passed.

import { type ArrayName, isArrayName, RECURSION_BUDGET, type ScalarName } from "../abi/entry.js";
import { fileOf, lineOf } from "../abi/position.js";
import { ARRAY_ELEMENTS } from "../intrinsics/arrays.js";
import { arrayOf, bitsOf, bytesOf, isInteger, isScalar, isType, sameTypes, type Type } from "../intrinsics/types.js";
import { Assignments, type Join } from "./assignment.js";
import { InvalidIlError } from "./errors.js";
import { MAX_NESTING } from "./limits.js";
import {
  type Export,
  forEachStatement,
  type IlFunction,
  type Label,
  type Local,
  type Module,
  type Program,
  programOf,
  type Statement,
} from "./module.js";
import { printStatement } from "./print.js";
import { isLiteralOf, mismatch, printTypes, typingProblem } from "./typing.js";

type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

function fail(owner: IlFunction, problem: string, statement?: Statement): never {
  const place = statement ? `, at \`${printStatement(owner, statement)}\` (line ${lineOf(statement.at)})` : "";
  throw new InvalidIlError(`invalid IL in function ${owner.name}${place}: ${problem}`);
}

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

class FunctionVerifier {
  private readonly assignments: Assignments;
  private readonly usedLabels = new Set<Label>();
  /** Where a jump to each enclosing label goes. Going round a loop only adds assignments, so it needs no join. */
  private readonly enclosing = new Map<Label, Join | "loop">();

  constructor(
    private readonly program: Program,
    private readonly owner: IlFunction,
  ) {
    this.assignments = new Assignments(owner.locals.length);
  }

  verify(): void {
    const { owner } = this;
    for (const type of owner.locals.concat(owner.results)) if (!isType(type)) fail(owner, `${type} is not a type`);
    if (!isCount(owner.parameterCount) || owner.parameterCount > owner.locals.length) {
      fail(owner, `it has ${owner.parameterCount} parameters and ${owner.locals.length} locals`);
    }
    if (!isCount(owner.maxDepth) || owner.maxDepth > RECURSION_BUDGET)
      fail(owner, `its maximum depth is ${owner.maxDepth}`);
    for (let parameter = 0; parameter < owner.parameterCount; parameter++) this.assignments.assign(parameter);
    this.verifyBody(owner.body, 1);
    if (this.assignments.reachable) fail(owner, "the end of its body is reachable");
  }

  private verifyBody(body: readonly Statement[], depth: number): void {
    if (depth > MAX_NESTING) fail(this.owner, `statements nest more than ${MAX_NESTING} deep`);
    for (const statement of body) this.verifyStatement(statement, depth);
  }

  private verifyStatement(statement: Statement, depth: number): void {
    const { owner, assignments } = this;
    switch (statement.kind) {
      case "if": {
        if (this.use(statement.condition, statement) !== "boolean") fail(owner, "it needs a boolean", statement);
        const end = assignments.fork();
        this.verifyBody(statement.whenTrue, depth + 1);
        assignments.arrive(end);
        assignments.restart(end);
        this.verifyBody(statement.whenFalse, depth + 1);
        assignments.meet(end);
        break;
      }
      case "block":
      case "loop": {
        if (!isCount(statement.label)) fail(owner, "the label is not a whole number", statement);
        if (this.usedLabels.has(statement.label)) fail(owner, "the label is already in use", statement);
        this.usedLabels.add(statement.label);
        const target = statement.kind === "block" ? assignments.fork() : "loop";
        this.enclosing.set(statement.label, target);
        this.verifyBody(statement.body, depth + 1);
        this.enclosing.delete(statement.label);
        if (target !== "loop") assignments.meet(target);
        break;
      }
      case "jump": {
        const target = this.enclosing.get(statement.label) ?? fail(owner, "the label does not enclose it", statement);
        if (target !== "loop") assignments.arrive(target);
        assignments.reachable = false;
        break;
      }
      case "switch": {
        this.verifyCases(statement);
        const end = assignments.fork();
        // Falling into an arm brings no fewer assignments than jumping to it.
        for (const arm of statement.arms) {
          assignments.restart(end);
          this.verifyBody(arm.body, depth + 1);
        }
        if (!statement.arms.some((arm) => arm.isDefault)) assignments.restart(end);
        assignments.meet(end);
        break;
      }
      case "return": {
        const types = statement.values.map((local) => this.use(local, statement));
        if (!sameTypes(types, owner.results)) {
          fail(owner, `expected ${printTypes(owner.results)}, found ${printTypes(types)}`, statement);
        }
        assignments.reachable = false;
        break;
      }
      case "throw": {
        const valid = statement.fault === "recursion" ? statement.message === 0 : isCount(statement.message);
        if (!valid) fail(owner, "there is no such message", statement);
        assignments.reachable = false;
        break;
      }
      default: {
        const args = statement.args.map((local) => this.use(local, statement));
        const results = statement.results.map((local) => this.typeOf(local, statement));
        const problem = typingProblem(this.program, statement, { args, results });
        if (problem) fail(owner, problem, statement);
        if (results.length > 1 && new Set(statement.results).size < results.length)
          fail(owner, "two results share a local", statement);
        for (const local of statement.results) assignments.assign(local);
      }
    }
  }

  private verifyCases(statement: StatementOf<"switch">): void {
    const { owner } = this;
    const type = this.use(statement.value, statement);
    if (!isScalar(type) || !isInteger(type) || bitsOf(type) < 32) {
      fail(owner, `it needs an integer of 32 bits or more, not ${type}`, statement);
    }
    if (statement.arms.filter((arm) => arm.isDefault).length > 1) fail(owner, "it has two defaults", statement);
    const seen = new Set<bigint>();
    for (const value of statement.arms.flatMap((arm) => arm.values)) {
      if (!isLiteralOf(type, value)) fail(owner, `case ${value} is not a value of ${type}`, statement);
      if (seen.has(value)) fail(owner, `case ${value} appears twice`, statement);
      seen.add(value);
    }
  }

  private typeOf(local: Local, statement: Statement): Type {
    return this.owner.locals[local] ?? fail(this.owner, `there is no local %${local}`, statement);
  }

  private use(local: Local, statement: Statement): Type {
    const type = this.typeOf(local, statement);
    if (!this.assignments.has(local)) fail(this.owner, `%${local} is not assigned on every path`, statement);
    return type;
  }
}

/** Throws an `InvalidIlError` at the first broken rule. Messages and files are left to `verifyModule`. */
export function verifyFunction(program: Program, verified: IlFunction): void {
  new FunctionVerifier(program, verified).verify();
}

const entryType = (name: ScalarName | ArrayName): Type => (isArrayName(name) ? arrayOf(ARRAY_ELEMENTS[name]) : name);

function exportProblem(module: Module, { function: index, signature }: Export): string | undefined {
  const target = module.functions[index];
  if (!target) return `there is no function #${index}`;
  const args = signature.parameters.map(({ type }) => entryType(type));
  if (signature.takesBudget) args.push("int");
  const actual = { args: target.locals.slice(0, target.parameterCount), results: target.results };
  return mismatch(actual, args, signature.result === "void" ? [] : [signature.result]);
}

function verifyReferences(module: Module, owner: IlFunction): void {
  if (fileOf(owner.at) >= module.files.length) fail(owner, "its position is in no file");
  forEachStatement(owner.body, (statement) => {
    if (fileOf(statement.at) >= module.files.length) fail(owner, "its position is in no file", statement);
    if (statement.kind === "throw" && statement.fault !== "recursion" && statement.message >= module.messages.length) {
      fail(owner, "there is no such message", statement);
    }
  });
}

function verifyUniqueNames(what: string, named: readonly { readonly name: string }[]): void {
  const seen = new Set<string>();
  for (const { name } of named) {
    if (seen.has(name)) throw new InvalidIlError(`invalid IL: two ${what} are named ${name}`);
    seen.add(name);
  }
}

export function verifyModule(module: Module): void {
  verifyUniqueNames("functions", module.functions);
  verifyUniqueNames("exports", module.exports);
  for (const [index, { element, bytes }] of module.tables.entries()) {
    if (bytes.length % bytesOf(element) !== 0) {
      throw new InvalidIlError(
        `invalid IL in table #${index}: ${bytes.length} bytes are no whole number of ${element}`,
      );
    }
  }
  const program = programOf(module);
  for (const verified of module.functions) {
    verifyFunction(program, verified);
    verifyReferences(module, verified);
  }
  for (const entry of module.exports) {
    const problem = exportProblem(module, entry);
    if (problem) throw new InvalidIlError(`invalid IL in export ${entry.name}: ${problem}`);
  }
}
