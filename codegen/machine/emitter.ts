// The walk that turns allocated machine code into bytes, for any target: the blocks in their final order, then a stub
// for each guard, then the exit that all failures share.

import { packFaultSite } from "../../abi/faults.js";
import type { Emitted } from "../target/backend.js";
import { type Assembly, type Label, newLabel } from "./assembly.js";
import type { Instruction, MachineBlock, MachineCode, Move, Use } from "./code.js";
import type { Convention, FrameOffsets } from "./convention.js";
import { layOutBlocks, makesFrame, type Placed } from "./layout.js";
import type { Control, Failure } from "./selector.js";

type Jumping<Test> = Pick<Assembly<unknown>, "line" | "bind" | "alignUpTo" | "finish"> & {
  jump(target: Label, test?: Test): void;
};

export abstract class Emitter<Own extends { readonly kind: string }, Test, Assembler extends Jumping<Test>> {
  private readonly labels: readonly Label[];
  /** Where each block ends. */
  private readonly ends: readonly Label[];
  private readonly stubs = new Map<Failure, { readonly label: Label; readonly hasFrame: boolean }>();
  /** Returns with the status and fault operands as they are. */
  private failed: Label | undefined;
  private hasFrame = false;

  constructor(
    protected readonly code: MachineCode<Own | Control<Test>>,
    protected readonly assembler: Assembler,
    private readonly convention: Convention,
  ) {
    this.labels = code.blocks.map(newLabel);
    this.ends = code.blocks.map(newLabel);
  }

  protected abstract readonly offsets: FrameOffsets;
  /** Makes the frame. */
  protected abstract enter(): void;
  /** Returns to the caller. */
  protected abstract leave(hasFrame: boolean): void;
  protected abstract negate(test: Test): Test;
  /** `reader` is the instruction that the move comes just before, if it belongs to one. */
  protected abstract move(move: Move, reader?: Own | Control<Test>): void;
  protected abstract loadInteger(register: number, value: bigint): void;
  /** Goes to `failed` if the callee fails. */
  protected abstract call(callee: number, failed: Label): void;
  protected abstract own(payload: Own, instruction: Instruction<unknown>): void;
  /** Whether earlier instructions have already done all that this one would. */
  protected abstract isRedundant(instructions: readonly Instruction<Own | Control<Test>>[], position: number): boolean;

  run(): Emitted {
    const { assembler } = this;
    assembler.line(this.code.blocks[0].instructions[0].at);

    const layout = layOutBlocks(this.code.blocks);
    for (let position = 0; position < layout.length; position++) {
      this.block(layout[position], layout.at(position + 1)?.block);
    }
    let left = this.stubs.size;
    for (const [failure, { label, hasFrame }] of this.stubs) {
      this.hasFrame = hasFrame;
      assembler.bind(label);
      assembler.line(failure.site.at);
      this.fail(failure, --left === 0);
    }
    if (this.failed) {
      assembler.bind(this.failed);
      this.leave(true);
    }
    return { ...assembler.finish(), frameBytes: this.offsets.incoming };
  }

  private block(
    { block, parts, targets, loopsBackFrom }: Placed<Own | Control<Test>>,
    next: MachineBlock<unknown> | undefined,
  ): void {
    const { assembler, labels } = this;
    if (loopsBackFrom) assembler.alignUpTo(this.ends[loopsBackFrom.index]);
    assembler.bind(labels[block.index]);
    if (makesFrame(block)) this.enter();
    this.hasFrame = block.hasFrame;
    for (const part of parts) {
      for (const move of part.onEntry) this.move(move);
      for (let position = 0; position < part.instructions.length; position++) {
        const instruction = part.instructions[position];
        if (this.isRedundant(part.instructions, position)) continue;
        assembler.line(instruction.at);
        for (const move of instruction.before) this.move(move, instruction.payload);
        this.instruction(instruction, next === undefined);
        for (const move of instruction.after) this.move(move);
      }
      for (const move of part.onExit) this.move(move);
    }
    let otherwise = targets.at(0);
    const last = parts[parts.length - 1].instructions.at(-1)?.payload as Control<Test> | undefined;
    if (last?.kind === "branch") {
      // With neither next, the conditional jump is for the one that goes round the innermost loop.
      const isLikelier =
        targets[1].index <= block.index && !(targets[0].index <= block.index && targets[0].depth > targets[1].depth);
      const taken = Number(targets[0] === next || (targets[1] !== next && isLikelier));
      assembler.jump(labels[targets[taken].index], taken ? this.negate(last.code) : last.code);
      otherwise = targets[1 - taken];
    }
    assembler.bind(this.ends[block.index]);
    if (otherwise && otherwise !== next) assembler.jump(labels[otherwise.index]);
  }

  /** `inLastBlock`: only the stubs and the failure exit follow its block. */
  private instruction(instruction: Instruction<Own | Control<Test>>, inLastBlock: boolean): void {
    const payload = instruction.payload as Control<Test>;
    switch (payload.kind) {
      case "call":
        return this.call(payload.callee, this.failureExit());
      case "return":
        this.loadInteger(this.convention.status, 0n);
        return this.leave(this.hasFrame);
      case "fault":
        return this.fail(payload.failure, inLastBlock && this.stubs.size === 0);
      case "guard": {
        const stub = this.stubs.get(payload.failure) ?? { label: newLabel(), hasFrame: this.hasFrame };
        this.stubs.set(payload.failure, stub);
        return this.assembler.jump(stub.label, this.negate(payload.code));
      }
      case "entry":
      case "branch":
        return;
      default:
        return this.own(payload, instruction);
    }
  }

  /** The last failure of a body falls into the exit. */
  private fail({ site, operands: [first, second] }: Failure, isLast: boolean): void {
    const { status, faultOperands } = this.convention;
    const [forFirst, forSecond] = faultOperands;
    const fetch = (register: number, operand: Use | bigint | undefined): void => {
      if (typeof operand === "bigint") this.loadInteger(register, operand);
      else if (operand && operand.location !== register)
        this.move({ source: operand.value, from: operand.location, target: operand.value, to: register });
    };
    const isIn = (operand: Use | bigint | undefined, register: number): operand is Use =>
      typeof operand === "object" && operand.location === register;
    if (isIn(first, forSecond) && isIn(second, forFirst)) {
      fetch(status, first);
      fetch(forSecond, second);
      fetch(forFirst, { ...first, location: status });
    } else if (isIn(second, forFirst)) {
      fetch(forSecond, second);
      fetch(forFirst, first);
    } else {
      fetch(forFirst, first);
      fetch(forSecond, second);
    }
    this.loadInteger(status, packFaultSite(site));
    if (!this.hasFrame) return this.leave(false);
    const exit = this.failureExit();
    if (!isLast) this.assembler.jump(exit);
  }

  private failureExit(): Label {
    this.failed ??= newLabel();
    return this.failed;
  }
}
