// Runs native code on Node's thread pool. This file holds on to all that a running call points into.

import { CallBlock } from "../abi/entry.js";
import type { TypedArray } from "./bridge.js";
import type { Block } from "./call-block.js";
import { mapStack, topOf } from "./memory.js";
import type { System } from "./system.js";

/** Each has a stack, so further calls wait their turn. It is more than the pool is likely to have threads. */
const MOST_RUNNING = 64;

export interface Job {
  /** The entry thunk. */
  readonly address: bigint;
  readonly frameBytes: number;
  readonly block: Block;
  readonly arrays: readonly TypedArray[];
}

const running = new Set<Job>();
const waiting: { job: Job; start: () => void }[] = [];

/** Resolves to whether the kernel faulted. */
export async function runInBackground(system: System, job: Job): Promise<boolean> {
  if (running.size < MOST_RUNNING) running.add(job);
  else await new Promise<void>((start) => waiting.push({ job, start }));
  try {
    return await runOnOwnStack(system, job);
  } finally {
    running.delete(job);
    const next = waiting.shift();
    if (next) running.add(next.job);
    next?.start();
  }
}

async function runOnOwnStack(system: System, { address, frameBytes, block, arrays }: Job): Promise<boolean> {
  const stack = mapStack(system, frameBytes);
  block.unsigned[CallBlock.stackTop] = topOf(stack);
  try {
    return (await system.bridge.callInBackground(address, [block.doubles, ...arrays])) !== 0n;
  } finally {
    system.unmap(stack);
  }
}
