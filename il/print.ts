// The IL as text, for people to read. It also prints IL that is not valid, so that the verifier can quote it.

import { fileOf, lineOf } from "../abi/position.js";
import { bytesOf } from "../intrinsics/types.js";
import {
  type Computation,
  type Export,
  type IlFunction,
  type Literal,
  type Local,
  type Module,
  type Program,
  programOf,
  type Statement,
} from "./module.js";

const INDENT = "  ";

const printUses = (locals: readonly Local[]): string => locals.map((local) => `%${local}`).join(", ");

const printDefinitions = (owner: IlFunction, locals: readonly Local[]): string =>
  locals.map((local) => `%${local}: ${owner.locals[local] ?? "?"}`).join(", ");

const printLiteral = (value: Literal): string => (Object.is(value, -0) ? "-0" : String(value));

function printAction(statement: Computation, program?: Program): string {
  switch (statement.kind) {
    case "constant":
      return `constant ${printLiteral(statement.value)}`;
    case "scalar":
      return statement.operation;
    case "scratch":
      return `scratch ${statement.length}`;
    case "table":
      return `table #${statement.table}`;
    case "vector":
      return `${statement.type}.${statement.operation}`;
    case "platform":
      return `${statement.className}.${statement.method}`;
    case "isSupported":
      return `${statement.className}.isSupported`;
    case "call":
      return `call ${program?.functionAt(statement.callee)?.name ?? `#${statement.callee}`}`;
    case "copy":
    case "length":
    case "load":
    case "store":
    case "subarray":
    case "startsWithin":
      return statement.kind;
  }
}

/** One statement, without the statements inside it. */
export function printStatement(owner: IlFunction, statement: Statement, program?: Program): string {
  switch (statement.kind) {
    case "if":
      return `if %${statement.condition}`;
    case "block":
    case "loop":
    case "jump":
      return `${statement.kind} L${statement.label}`;
    case "switch":
      return `switch %${statement.value}`;
    case "return":
      return `return ${printUses(statement.values)}`.trimEnd();
    case "throw":
      return statement.fault === "recursion" ? "throw recursion" : `throw ${statement.fault} #${statement.message}`;
    default: {
      const action = `${printAction(statement, program)} ${printUses(statement.args)}`.trimEnd();
      return statement.results.length > 0 ? `${printDefinitions(owner, statement.results)} = ${action}` : action;
    }
  }
}

function printHeading(printed: IlFunction): string {
  const parameters = printDefinitions(printed, [...printed.locals.keys()].slice(0, printed.parameterCount));
  const attributes = [
    printed.inlining === "always" && "@inline",
    printed.inlining === "never" && "@noinline",
    printed.unchecked && "@unchecked",
    printed.bypassReadyToRun && "@bypassReadyToRun",
    printed.maxDepth > 0 && `@maxDepth(${printed.maxDepth})`,
  ].filter(Boolean);
  return [`function ${printed.name}(${parameters}): ${printed.results.join(", ") || "void"}`, ...attributes].join(" ");
}

/** A comment gives the source line wherever it changes. With a program, calls name their callees. */
export function printFunction(printed: IlFunction, program?: Program): string {
  const lines = [`${printHeading(printed)} {  // line ${lineOf(printed.at)}`];
  let position = printed.at;

  function printLine(text: string, { at }: Statement): void {
    const file = fileOf(at) === fileOf(position) ? "" : `file #${fileOf(at)}, `;
    lines.push(at === position ? text : `${text}  // ${file}line ${lineOf(at)}`);
    position = at;
  }

  function printBody(body: readonly Statement[], indent: string): void {
    const inner = indent + INDENT;
    for (const statement of body) {
      const text = indent + printStatement(printed, statement, program);
      switch (statement.kind) {
        case "if":
          printLine(`${text} {`, statement);
          printBody(statement.whenTrue, inner);
          if (statement.whenFalse.length > 0) lines.push(`${indent}} else {`);
          printBody(statement.whenFalse, inner);
          break;
        case "block":
        case "loop":
          printLine(`${text} {`, statement);
          printBody(statement.body, inner);
          break;
        case "switch":
          printLine(`${text} {`, statement);
          for (const arm of statement.arms) {
            lines.push(`${inner}case ${[...arm.values, ...(arm.isDefault ? ["default"] : [])].join(", ")}:`);
            printBody(arm.body, inner + INDENT);
          }
          break;
        default:
          printLine(text, statement);
          continue;
      }
      lines.push(`${indent}}`);
    }
  }

  printBody(printed.body, INDENT);
  return `${lines.join("\n")}\n}\n`;
}

function printExport({ name, function: index, signature }: Export, module: Module): string {
  const parameters = signature.parameters.map((parameter) => `${parameter.name}: ${parameter.type}`).join(", ");
  return `export ${name}(${parameters}): ${signature.result} = ${module.functions[index]?.name ?? `#${index}`}\n`;
}

export function printModule(module: Module): string {
  const declarations = [
    ...module.files.map((file, index) => `file #${index} ${JSON.stringify(file)}\n`),
    ...module.messages.map((message, index) => `message #${index} ${JSON.stringify(message)}\n`),
    ...module.tables.map(
      ({ element, bytes }, index) => `table #${index} ${element}[${bytes.length / bytesOf(element)}]\n`,
    ),
    ...module.exports.map((entry) => printExport(entry, module)),
  ];
  const program = programOf(module);
  return [declarations.join(""), ...module.functions.map((printed) => printFunction(printed, program))].join("\n");
}
