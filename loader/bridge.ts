// JavaScript's side of the bridge, which abi/bridge.ts describes.
//
// Addresses are bigints throughout: where pointers carry a tag in their top byte, as on Android, a number would round them.

import { RecordSlot } from "../abi/bridge.js";
import { doubles, newRecord, threadRecord } from "./call-block.js";

export type TypedArray = Exclude<NodeJS.ArrayBufferView, DataView>;

/** An argument of a C function. An array stands for its address. */
export type Argument = number | bigint | TypedArray;

/** Runs an entry thunk on the thread's block, and gives a true value after a fault. */
export type Call = (...arrays: TypedArray[]) => unknown;

export interface BridgeModule {
  open(record: BigUint64Array): Call | undefined;
  start(record: BigUint64Array): Promise<void> | undefined;
}

export class Bridge {
  readonly enter: Call;
  private readonly recordAddress: bigint;
  private readonly scratch = newRecord();
  /** The arguments of the call under way, which must not be collected once only their addresses are in use. */
  held: readonly Argument[] | undefined;

  constructor(private readonly module: BridgeModule) {
    const enter = module.open(threadRecord);
    if (!enter) throw new Error("Node-API refused the bridge");
    this.enter = enter;
    this.recordAddress = this.addressOf(threadRecord);
    threadRecord[RecordSlot.firstArgument] = this.addressOf(doubles);
  }

  /** From now on, the array stays there until its buffer is detached. */
  addressOf(array: TypedArray): bigint {
    threadRecord[RecordSlot.target] = threadRecord[RecordSlot.identity];
    threadRecord[RecordSlot.count] = 2n;
    this.enter(array);
    return threadRecord[RecordSlot.result];
  }

  /** Calls a C function of integers and pointers. Of its result, only as many bits count as its type has. */
  call(target: bigint, args: readonly Argument[]): bigint {
    this.held = args;
    this.describe(this.scratch, target, args);
    threadRecord[RecordSlot.target] = threadRecord[RecordSlot.execute];
    threadRecord[RecordSlot.count] = 2n;
    this.enter(this.scratch);
    this.held = undefined;
    return threadRecord[RecordSlot.result];
  }

  /** The same on the thread pool. The caller must keep the arrays alive, and in place, until it has ended. */
  async callInBackground(target: bigint, args: readonly Argument[]): Promise<bigint> {
    const record = newRecord();
    this.describe(record, target, args);
    record[RecordSlot.thread] = this.recordAddress;
    const ended = this.module.start(record);
    if (!ended) throw new Error("Node-API refused an asynchronous call");
    await ended;
    return record[RecordSlot.result];
  }

  private describe(record: BigUint64Array, target: bigint, args: readonly Argument[]): void {
    record[RecordSlot.target] = target;
    record[RecordSlot.count] = BigInt(args.length);
    for (let position = 0; position < args.length; position++) {
      const value = args[position];
      record[RecordSlot.firstArgument + position] = typeof value === "object" ? this.addressOf(value) : BigInt(value);
    }
  }
}
