import { BRIDGE_IMPORTS, type BridgeName, type PackedBridge, type PublicRoutine } from "../../abi/bridge.js";
import { Arm64Machine } from "./arm64.js";
import { BridgeWriter } from "./routines.js";
import { writeSharedObject } from "./shared-object.js";
import { X64Machine } from "./x64.js";

/** Only Linux loads a bridge as a file. Elsewhere its ELF headers are never read. */
export function compileBridge(name: BridgeName): { bytes: Uint8Array } & Pick<PackedBridge, "offsets" | "tableOffset"> {
  const machine = name === "arm64" ? new Arm64Machine() : new X64Machine(name === "win64" ? "win64" : "sysv");
  const writer = new BridgeWriter(machine);
  const { bytes, entryOffset, tableOffset } = writeSharedObject(
    name === "arm64" ? "arm64" : "x64",
    "napi_register_module_v1",
    BRIDGE_IMPORTS,
    (tableDistance) => writer.write(tableDistance),
  );
  const at = (routine: PublicRoutine): number => entryOffset + machine.offsetOf(writer.routines[routine]);
  const offsets = { register: at("register"), identity: at("identity"), execute: at("execute") };
  return { bytes, offsets, tableOffset };
}
