// Selects what is alike on every target: entries, calls, returns, branches and failures.

import type { FaultSite } from "../../abi/faults.js";
import type { Flow } from "../ssa/flow.js";
import type { Block, IntegerBinary, IntegerUnary, Node, NodeOf } from "../ssa/graph.js";
import { flatMap } from "../ssa/lists.js";
import type { ValueType } from "../ssa/types.js";
import { type Definition, define, type RegisterFiles, type Use, use } from "./code.js";
import { type Convention, type FrameArea, type FrameNeeds, placesOf, type Role } from "./convention.js";
import { Selector } from "./selector.js";

export interface Failure {
  readonly site: FaultSite;
  readonly operands: readonly (Use | bigint)[];
}

/** `Test` is what the target's conditional jump needs to know. */
export type Control<Test> =
  /** Defines the parameters that arrive in registers. */
  | { readonly kind: "entry" }
  | { readonly kind: "call"; readonly callee: number }
  | { readonly kind: "return" }
  | { readonly kind: "fault"; readonly failure: Failure }
  /** Fails unless the test holds. */
  | { readonly kind: "guard"; readonly code: Test; readonly failure: Failure }
  | { readonly kind: "branch"; readonly code: Test };

/** A node that a target has instructions of its own for. */
export type Computation = Extract<
  Node,
  { op: IntegerBinary | IntegerUnary | "extend" | "compare" | "select" | "load" | "store" | `machine${string}` }
>;

/** Every other `i32` comes from a 32-bit instruction, which clears the upper half of its register. */
const MAY_HAVE_JUNK_ABOVE: ReadonlySet<string> = new Set(["cast", "parameter", "result"]);

const typesOf = (nodes: readonly Node[]): ValueType[] => nodes.map(({ type }) => type);

export abstract class ControlSelector<Own, Test> extends Selector<Own | Control<Test>> {
  private outgoingBytes = 0;
  private calls = false;
  private readonly results = new Map<Node, NodeOf<"result">[]>();

  constructor(
    flow: Flow,
    registers: RegisterFiles,
    private readonly convention: Convention,
  ) {
    super(flow, registers);
    this.code.addressesFrame = flow.graph.scratchBytes > 0;
  }

  protected abstract selectComputation(node: Computation): void;
  /** Prepares for a jump on a condition. Returns the test, and what the jump itself reads. */
  protected abstract selectTest(condition: Node): [Test, Use[]];
  protected abstract loadFromFrame(node: Node, area: FrameArea, offset: number): void;
  protected abstract storeToFrame(value: Node, area: FrameArea, offset: number): void;

  /** Complete once registers are allocated. */
  get frameNeeds(): FrameNeeds {
    const { outgoingBytes, calls, code, flow } = this;
    return { outgoingBytes, calls, slotBytes: code.slotBytes, scratchBytes: flow.graph.scratchBytes };
  }

  /** A load of several registers has no value of its own. */
  override isWanted(node: Node): boolean {
    return super.isWanted(node) || this.results.has(node);
  }

  /** The wanted ones among the results of a call or an instruction. */
  resultsOf(node: Node): readonly NodeOf<"result">[] {
    return this.results.get(node) ?? [];
  }

  protected isAlias(node: Node): boolean {
    if (node.op !== "extend") return node.op === "cast" || node.op === "length";
    const { op, type } = node.args[0];
    return node.info.bits === 32 && !node.info.signed && type === "i32" && !MAY_HAVE_JUNK_ABOVE.has(op);
  }

  protected selectEntry(parameters: readonly Node[]): void {
    this.receive(parameters, typesOf(parameters), "arguments", "incoming", (definitions) =>
      this.append({ kind: "entry" }, [], definitions),
    );
  }

  protected selectNode(node: Node): void {
    switch (node.op) {
      case "guard": {
        const [code, tested] = this.selectTest(node.args[0]);
        const [failure, uses] = this.failure(node.info, node.args.slice(1));
        return void this.append({ kind: "guard", code, failure }, [...tested, ...uses], []);
      }
      case "call":
        return this.call(node);
      case "result":
        return void this.results.set(node.args[0], [node, ...this.resultsOf(node.args[0])]);
      default:
        return this.selectComputation(node as Computation);
    }
  }

  protected selectExit({ exit }: Block): void {
    if (exit.kind === "branch") {
      const [code, uses] = this.selectTest(exit.args[0]);
      this.append({ kind: "branch", code }, uses, []);
    } else if (exit.kind === "fault") {
      const [failure, uses] = this.failure(exit.site, exit.args);
      this.append({ kind: "fault", failure }, uses, []);
    } else {
      this.append({ kind: "return" }, this.pass(exit.args, "results", "incoming"), []);
    }
  }

  private failure(site: FaultSite, args: readonly Node[]): [Failure, Use[]] {
    const operands = args.map((arg) => {
      if (arg.op === "constant") return arg.info;
      const value = this.valueOf(arg);
      return use(value, { cold: true, memoryBytes: value.bytes });
    });
    return [{ site, operands }, operands.filter((operand) => typeof operand !== "bigint")];
  }

  /** Stores the values that go on the stack, and returns the uses of those that go in registers. */
  private pass(values: readonly Node[], role: Role, area: FrameArea): Use[] {
    const { places } = placesOf(this.convention, typesOf(values), role);
    return flatMap(values, (value, slot) => {
      const place = places[slot];
      if ("register" in place) return [use(this.valueOf(value), { fixed: place.register })];
      this.code.addressesFrame = true;
      this.storeToFrame(value, area, place.offset);
      return [];
    });
  }

  /** Has `arrive` define the wanted values that come in registers, then loads those that come on the stack. */
  private receive(
    nodes: readonly (Node | undefined)[],
    types: readonly ValueType[],
    role: Role,
    area: FrameArea,
    arrive: (definitions: Definition[]) => void,
  ): void {
    const wanted = flatMap(placesOf(this.convention, types, role).places, (place, slot) => {
      const node = nodes[slot];
      return node && this.isWanted(node) ? [{ node, place }] : [];
    });
    arrive(
      flatMap(wanted, ({ node, place }) =>
        "register" in place ? [define(this.valueOf(node), { fixed: place.register })] : [],
      ),
    );
    for (const { node, place } of wanted) {
      if (!("offset" in place)) continue;
      this.code.addressesFrame = true;
      this.loadFromFrame(node, area, place.offset);
    }
  }

  private call(node: NodeOf<"call">): void {
    const { convention } = this;
    const { callee, results } = node.info;
    this.calls = true;
    this.outgoingBytes = Math.max(
      this.outgoingBytes,
      placesOf(convention, typesOf(node.args), "arguments").stackBytes,
      placesOf(convention, results, "results").stackBytes,
    );
    const uses = this.pass(node.args, "arguments", "outgoing");
    const received = results.map((_, slot) => this.resultsOf(node).find(({ info }) => info === slot));
    this.receive(received, results, "results", "outgoing", (definitions) => {
      this.append({ kind: "call", callee }, uses, definitions).clobbers = convention.clobbers;
    });
  }
}
