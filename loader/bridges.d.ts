// scripts/build.mjs generates bridges.js from codegen/bridge.

import type { BridgeName, PackedBridge } from "../abi/bridge.js";

export declare const BRIDGES: Readonly<Record<BridgeName, PackedBridge>>;
