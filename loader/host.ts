// Finds out, once per thread, whether native code can run here and on what CPU.

import { detectArm64 } from "../isa/arm64-features.js";
import type { DetectedCpu } from "../isa/cpu.js";
import { detectX64 } from "../isa/cpuid.js";
import { cpuidProbe, SVE_LENGTH_PROBE, XGETBV_PROBE } from "./probes.js";
import { hostSystem, type System, type Unavailable, unavailable } from "./system.js";

export interface Host {
  readonly system: System;
  readonly cpu: DetectedCpu;
}

/** macOS enables AVX-512 state only once a thread has used it, so XCR0 is no guide there. It counts as absent. */
const TRUSTED_STATE = process.platform === "darwin" ? 0x07n : 0xffn;

/** Maps some code for the length of `use`, which gets its address. */
function withCode<Result>(system: System, code: Uint8Array, use: (address: bigint) => Result): Result {
  const region = system.map(code.length, "code");
  try {
    system.fill(region, code, "execute");
    return use(region.address);
  } finally {
    system.unmap(region);
  }
}

function probeX64(system: System): DetectedCpu {
  const cpuidCode = cpuidProbe(system.convention);
  return withCode(system, Buffer.concat([cpuidCode, XGETBV_PROBE]), (address) => {
    const ask = (leaf: number, subleaf: number): Uint32Array => {
      const registers = Uint32Array.of(leaf, 0, subleaf, 0);
      system.bridge.call(address, [0, registers]);
      return registers;
    };
    return detectX64(ask, () => system.bridge.call(address + BigInt(cpuidCode.length), []) & TRUSTED_STATE);
  });
}

/** The probe is mapped even without SVE, since that shows whether executable memory is allowed. */
const probeArm64 = (system: System): DetectedCpu =>
  withCode(system, SVE_LENGTH_PROBE, (address) =>
    detectArm64(system.arm64Report(), () => Number(system.bridge.call(address, []))),
  );

function openHost(): Host | Unavailable {
  const system = hostSystem();
  if ("cause" in system) return system;
  try {
    return { system, cpu: process.arch === "x64" ? probeX64(system) : probeArm64(system) };
  } catch (error) {
    return unavailable("executable memory was refused", error);
  }
}

let opened: Host | Unavailable | undefined;

export function nativeHost(): Host | Unavailable {
  opened ??= openHost();
  return opened;
}

/** This machine's CPU as it is, whatever the environment disables. Throws where native code cannot run. */
export function detectCpu(): DetectedCpu {
  const host = nativeHost();
  if ("cause" in host) throw new Error(`cannot detect the CPU: ${host.cause}`);
  return structuredClone(host.cpu);
}
