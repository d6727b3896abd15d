// The binary form of one function, as images store it. byte-stream.ts has the primitives.
//
// Kinds, operations and types are spelled out once per function, so no table's order can change what old bytes mean. A
// statement is its kind, the change in position since the previous one, then its fields. Decoding checks only the form:
// `verifyFunction` checks that the result makes sense.

import type { Position } from "../abi/position.js";
import { PORTABLE } from "../intrinsics/portable/table.js";
import { isType, isVector, TYPES, type Type } from "../intrinsics/types.js";
import type { Action } from "./builder.js";
import { ByteReader, ByteWriter } from "./byte-stream.js";
import { InvalidIlError } from "./errors.js";
import { MAX_NESTING } from "./limits.js";
import type { Computation, IlFunction, Local, Statement } from "./module.js";
import { SCALAR_OPERATIONS } from "./scalar-operations.js";

const TOO_DEEP = `statements nest more than ${MAX_NESTING} deep`;

class Encoder extends ByteWriter {
  private at: Position = 0;

  function(encoded: IlFunction): void {
    this.word(encoded.name);
    this.position(encoded.at);
    this.list(encoded.locals, (type) => this.word(type));
    this.natural(encoded.parameterCount);
    this.list(encoded.results, (type) => this.word(type));
    this.word(encoded.inlining);
    this.flag(encoded.unchecked);
    this.flag(encoded.bypassReadyToRun);
    this.natural(encoded.maxDepth);
    this.body(encoded.body, 1);
  }

  private position(at: Position): void {
    this.signed(at - this.at);
    this.at = at;
  }

  private locals(locals: readonly Local[]): void {
    this.list(locals, (local) => this.natural(local));
  }

  private body(body: readonly Statement[], depth: number): void {
    if (depth > MAX_NESTING) throw new InvalidIlError(`cannot encode IL: ${TOO_DEEP}`);
    this.natural(body.length);
    for (const statement of body) this.statement(statement, depth);
  }

  private statement(statement: Statement, depth: number): void {
    this.word(statement.kind);
    this.position(statement.at);
    switch (statement.kind) {
      case "if":
        this.natural(statement.condition);
        this.body(statement.whenTrue, depth + 1);
        this.body(statement.whenFalse, depth + 1);
        break;
      case "block":
      case "loop":
        this.natural(statement.label);
        this.body(statement.body, depth + 1);
        break;
      case "jump":
        this.natural(statement.label);
        break;
      case "switch":
        this.natural(statement.value);
        this.list(statement.arms, (arm) => {
          this.list(arm.values, (value) => this.integer(value));
          this.flag(arm.isDefault);
          this.body(arm.body, depth + 1);
        });
        break;
      case "return":
        this.locals(statement.values);
        break;
      case "throw":
        this.word(statement.fault);
        this.natural(statement.message);
        break;
      default:
        this.action(statement);
        this.locals(statement.args);
        this.locals(statement.results);
    }
  }

  private action(statement: Computation): void {
    switch (statement.kind) {
      case "constant":
        this.flag(typeof statement.value === "number");
        if (typeof statement.value === "number") this.float(statement.value);
        else this.integer(statement.value);
        break;
      case "scalar":
        this.word(statement.operation);
        break;
      case "scratch":
        this.natural(statement.length);
        break;
      case "table":
        this.natural(statement.table);
        break;
      case "vector":
        this.word(statement.operation);
        this.word(statement.type);
        break;
      case "platform":
        this.word(statement.className);
        this.word(statement.method);
        break;
      case "isSupported":
        this.word(statement.className);
        break;
      case "call":
        this.natural(statement.callee);
        break;
      default:
        statement.kind satisfies "copy" | "length" | "load" | "store" | "subarray" | "startsWithin";
    }
  }
}

const keyOf =
  <Key extends string>(table: Record<Key, unknown>) =>
  (word: string): word is Key =>
    Object.hasOwn(table, word);

const isInlining = keyOf({ auto: true, always: true, never: true });
const isThrown = keyOf({ error: true, rangeError: true, recursion: true });
const isScalarOperation = keyOf(SCALAR_OPERATIONS);
const isPortableOperation = keyOf(PORTABLE);

const CONTROL_KINDS = ["if", "block", "loop", "jump", "switch", "return", "throw", "call"];
const ARRAY_KINDS = ["length", "load", "store", "subarray", "startsWithin", "scratch", "table"];
const VALUE_KINDS = ["constant", "copy", "scalar", "vector", "platform", "isSupported"];
const WORDS = [
  ...CONTROL_KINDS,
  ...ARRAY_KINDS,
  ...VALUE_KINDS,
  ...TYPES.keys(),
  ...Object.keys(SCALAR_OPERATIONS),
  ...Object.keys(PORTABLE),
];
const VOCABULARY = new Map(WORDS.map((word) => [word, word]));

class Decoder extends ByteReader {
  private at: Position = 0;
  private readonly local = (): Local => this.natural();

  function(): IlFunction {
    return {
      name: this.word(),
      at: this.position(),
      locals: this.types(),
      parameterCount: this.natural(),
      results: this.types(),
      inlining: this.known("kind of inlining", isInlining),
      unchecked: this.flag(),
      bypassReadyToRun: this.flag(),
      maxDepth: this.natural(),
      body: this.body(1),
    };
  }

  private unknown(what: string, word: string): never {
    return this.fail(`${JSON.stringify(word.slice(0, 60))} is not a known ${what}`);
  }

  private known<Word extends string>(what: string, isKnown: (word: string) => word is Word): Word {
    const word = this.word();
    return isKnown(word) ? word : this.unknown(what, word);
  }

  private types(): Type[] {
    return this.list(() => this.known("type", isType));
  }

  private position(): Position {
    this.at += this.signed();
    return this.at === this.at >>> 0 ? this.at : this.fail("a position is out of range");
  }

  private locals(): Local[] {
    return this.list(this.local);
  }

  private body(depth: number): Statement[] {
    if (depth > MAX_NESTING) this.fail(TOO_DEEP);
    const body: Statement[] = [];
    for (let left = this.natural(); left > 0; left--) body.push(this.statement(depth));
    return body;
  }

  private statement(depth: number): Statement {
    const kind = this.word();
    const at = this.position();
    switch (kind) {
      case "if":
        return { kind, at, condition: this.natural(), whenTrue: this.body(depth + 1), whenFalse: this.body(depth + 1) };
      case "block":
      case "loop":
        return { kind, at, label: this.natural(), body: this.body(depth + 1) };
      case "jump":
        return { kind, at, label: this.natural() };
      case "switch": {
        const value = this.natural();
        const arms = this.list(() => ({
          values: this.list(() => this.integer()),
          isDefault: this.flag(),
          body: this.body(depth + 1),
        }));
        return { kind, at, value, arms };
      }
      case "return":
        return { kind, at, values: this.locals() };
      case "throw":
        return { kind, at, fault: this.known("fault", isThrown), message: this.natural() };
      default:
        return Object.assign(this.action(kind), { at, args: this.locals(), results: this.locals() });
    }
  }

  private action(kind: string): Action {
    switch (kind) {
      case "constant":
        return { kind, value: this.flag() ? this.float() : this.integer() };
      case "scalar":
        return { kind, operation: this.known("scalar operation", isScalarOperation) };
      case "scratch":
        return { kind, length: this.natural() };
      case "table":
        return { kind, table: this.natural() };
      case "vector": {
        const operation = this.known("vector operation", isPortableOperation);
        return { kind, operation, type: this.known("vector type", isVector) };
      }
      case "platform":
        return { kind, className: this.word(), method: this.word() };
      case "isSupported":
        return { kind, className: this.word() };
      case "call":
        return { kind, callee: this.natural() };
      case "copy":
      case "length":
      case "load":
      case "store":
      case "subarray":
      case "startsWithin":
        return { kind };
      default:
        return this.unknown("kind of statement", kind);
    }
  }
}

export function encodeFunction(encoded: IlFunction): Uint8Array {
  const encoder = new Encoder();
  encoder.function(encoded);
  return encoder.finish();
}

/** Throws an `InvalidIlError` if the bytes are not exactly one function. */
export function decodeFunction(bytes: Uint8Array): IlFunction {
  const decoder = new Decoder(bytes, VOCABULARY);
  const decoded = decoder.function();
  decoder.finish();
  return decoded;
}
