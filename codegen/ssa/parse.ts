// Reads the text of print.ts, so that a pass can be tested alone. Nothing is folded. A block comes after its forward
// predecessors, a `;` starts a comment, and each node's position is its line in the text.

import type { Position } from "../../abi/position.js";
import type { Table } from "../../il/module.js";
import { type OwnedOverload, platformOverloads } from "../../intrinsics/catalog.js";
import { isFloat } from "../../intrinsics/types.js";
import { Builder } from "./builder.js";
import {
  Block,
  commonDominator,
  type Exit,
  type Graph,
  type Info,
  type Node,
  type Op,
  type SourceLoop,
} from "./graph.js";
import { OPERATIONS } from "./operations.js";
import { infoOf, isValueType, type ValueType } from "./types.js";

const HEADER = /^(b\d+)\((.*)\):( loop(?: \d+)?)?( rare)?$/;
const STATEMENT = /^(?:(\w+): (\w+) = )?(\w+)(?:<((?:"[^"]*"|[^>])*)>)?(.*?)((?: -> b\d+)*)$/;
const FIELD = /([\w.]+)=("[^"]*"|\S+)/g;

const parseValue = (text: string): unknown => (/^[a-z]/i.test(text) && text !== "true" ? text : JSON.parse(text));

function parseOverload(text: string): OwnedOverload | undefined {
  const [path, index] = text.split("#");
  const dot = path.lastIndexOf(".");
  return platformOverloads(path.slice(0, dot), path.slice(dot + 1))[Number(index)];
}

function parseInfo(text: string | undefined, at: Position): unknown {
  if (text === undefined) return null;
  if (!text.includes("=")) return parseValue(text);
  const info: Record<string, unknown> = {};
  for (const [, path, value] of text.matchAll(FIELD)) {
    const [key, outer] = path.split(".").reverse();
    if (outer) info[outer] ??= {};
    const record = outer ? (info[outer] as Record<string, unknown>) : info;
    record[key] = key === "overload" ? parseOverload(value) : parseValue(value);
    // What the printer leaves out.
    if (key === "kind") Object.assign(record, { detail: record.detail ?? 0, at });
    if (key === "bits" || key === "bytes") record.signed ??= false;
  }
  if ("overload" in info) info.checks ??= false;
  return info;
}

function parseType(text: string): ValueType {
  if (!isValueType(text)) throw new Error(`unknown type ${text}`);
  return text;
}

class Parser {
  private readonly values = new Map<string, Node>();
  private readonly blocks = new Map<string, Block>();
  private readonly loops = new Map<string, SourceLoop>();
  private block: Block | undefined;

  constructor(readonly builder: Builder) {}

  line(text: string): void {
    const [header, statement] = [HEADER.exec(text), STATEMENT.exec(text)];
    if (header) this.header(header);
    else if (/^scratch \d+$/.test(text)) this.builder.graph.scratchBytes = Number(text.split(" ")[1]);
    else if (statement && this.block) this.statement(this.block, statement);
    else throw new Error(statement ? "a statement outside a block" : "neither a block nor a statement");
  }

  private blockNamed(name: string): Block {
    const { graph } = this.builder;
    if (!this.blocks.has(name))
      this.blocks.set(name, this.blocks.size === 0 ? graph.entry : new Block(graph.blockCount++));
    return this.blocks.get(name) as Block;
  }

  private header([, name, parameters, loop, rare]: RegExpExecArray): void {
    const { builder } = this;
    const block = this.blockNamed(name);
    if (block !== builder.graph.entry) {
      if (block.predecessors.length === 0) throw new Error(`nothing before ${name} leads to it`);
      block.dominator = block.predecessors.reduceRight(commonDominator);
      block.depth = block.dominator.depth + 1;
    }
    if (loop && loop !== " loop") {
      block.source = this.loops.get(loop) ?? { at: builder.at };
      this.loops.set(loop, block.source);
    }
    block.isRare = rare !== undefined;
    for (const [label, type] of parameters
      .split(", ")
      .filter(Boolean)
      .map((parameter) => parameter.split(": "))) {
      this.values.set(label, builder.parameter(block, parseType(type)));
    }
    this.block = block;
  }

  private statement(
    block: Block,
    [, label, type = "none", name, infoText, operands, targetNames]: RegExpExecArray,
  ): void {
    const { builder } = this;
    const args = operands
      .split(",")
      .map((operand) => operand.trim())
      .filter(Boolean)
      .map((operand) => this.operand(operand));
    const info = parseInfo(infoText, builder.at);
    if (name === "jump" || name === "branch" || name === "return" || name === "fault") {
      const targets = targetNames
        .split(" -> ")
        .slice(1)
        .map((target) => this.blockNamed(target));
      block.exit = { kind: name, at: builder.at, args, targets, site: info } as Exit;
      for (const target of targets) target.predecessors.push(block);
      this.block = undefined;
      return;
    }
    if (!Object.hasOwn(OPERATIONS, name)) throw new Error(`unknown operation ${name}`);
    const node = builder.create(name as Op, parseType(type), args, info as Info[Op]);
    node.block = block;
    block.nodes.push(node);
    if (label) this.values.set(label, node);
  }

  private operand(text: string): Node {
    const { builder } = this;
    const [value, typeText] = text.split(":");
    if (typeText) {
      const type = parseType(typeText);
      if (value.startsWith("0x")) return builder.constant(type, BigInt(value));
      return builder.literal(type, isFloat(infoOf(type).lane) ? Number(value) : BigInt(value));
    }
    const [, area, index] = /^(scratch|table)\.(\w+)$/.exec(text) ?? [];
    const node = area
      ? builder.emit(area as "scratch" | "table", "i64", [], parseValue(index) as number)
      : this.values.get(text);
    if (!node) throw new Error(`${text} is not defined`);
    return node;
  }
}

export function parseGraph(text: string, tables: readonly Table[] = []): Graph {
  const parser = new Parser(new Builder(tables));
  for (const [index, line] of text.split("\n").entries()) {
    parser.builder.at = index + 1;
    const code = line.replace(/;.*/, "").trim();
    try {
      if (code) parser.line(code);
    } catch (cause) {
      throw new SyntaxError(`line ${index + 1}: ${(cause as Error).message}`, { cause });
    }
  }
  return parser.builder.graph;
}
