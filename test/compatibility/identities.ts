// What stored images refer to, by name or by number, as one line for each fact that must stay true.

import { ALIGNMENT } from "../../abi/body.js";
import { CallBlock, RECURSION_BUDGET, THUNK_STACK_BYTES } from "../../abi/entry.js";
import { FAULT_KINDS, packFaultSite } from "../../abi/faults.js";
import { positionAt } from "../../abi/position.js";
import { CONVENTION as ARM64_CONVENTION } from "../../codegen/arm64/encoding/registers.js";
import { placesOf } from "../../codegen/machine/convention.js";
import { CONVENTION as X64_CONVENTION } from "../../codegen/x64/encoding/registers.js";
import { SCALAR_OPERATIONS } from "../../il/scalar-operations.js";
import { PLATFORM_CLASSES, platformMethods, platformOverloads, portableOverloads } from "../../intrinsics/catalog.js";
import { ENUMS } from "../../intrinsics/enums.js";
import { describeImmediate } from "../../intrinsics/overload.js";
import { PORTABLE } from "../../intrinsics/portable/table.js";
import { VECTOR_CLASSES } from "../../intrinsics/types.js";
import { SETS } from "../../isa/sets.js";

function signatureText({ parameters, results }) {
  const types = parameters.map(({ type, immediate }) => (immediate ? `${type} ${describeImmediate(immediate)}` : type));
  return `(${types}): ${results}`;
}

/** What the IL and the records mean. It holds for as long as the format version is read. */
export function formatIdentities() {
  const sets = Object.entries(SETS).flatMap(([arch, rows]) =>
    rows.map(({ id, name, implies }) => `set ${arch} ${id} ${name} implies ${implies.toSorted()}`),
  );
  const scalars = Object.entries(SCALAR_OPERATIONS).flatMap(([name, { types, arity, result }]) =>
    types.map((type) => `scalar ${name} ${type} ${arity} ${result}`),
  );
  const portable = VECTOR_CLASSES.flatMap((owner) =>
    Object.keys(PORTABLE).flatMap((name) =>
      portableOverloads(owner, name).map((overload) => `${owner}<${overload.lane}>.${name}${signatureText(overload)}`),
    ),
  );
  const platform = PLATFORM_CLASSES.flatMap(({ name, arch, sets }) => [
    `class ${name} ${arch} ${sets.toSorted()}`,
    ...platformMethods(name).flatMap((method) =>
      platformOverloads(name, method).map((overload) => `${name}.${method}${signatureText(overload)}`),
    ),
  ]);
  const enums = Object.entries(ENUMS).flatMap(([name, members]) =>
    Object.entries(members).map(([member, value]) => `enum ${name}.${member} ${value}`),
  );
  const numbers = [`recursion budget ${RECURSION_BUDGET}`, `position ${positionAt(3, 5)}`];
  return [...sets, ...scalars, ...portable, ...platform, ...enums, ...numbers];
}

const PASSED = [...Array(13).fill("i64"), "v256", "i32", ...Array(9).fill("f64"), "v128", "f32", "v512"];

/** What bodies and thunks assume. It holds for as long as the code version stays. */
export function codeIdentities() {
  const conventions = Object.entries({ x64: X64_CONVENTION, arm64: ARM64_CONVENTION }).flatMap(([arch, convention]) => [
    `convention ${arch} clobbers ${convention.clobbers} status ${convention.status} ${convention.faultOperands}`,
    ...["arguments", "results"].map((role) => `${arch} ${role} ${JSON.stringify(placesOf(convention, PASSED, role))}`),
  ]);
  return [
    ...FAULT_KINDS.map((kind) => `fault ${kind} ${packFaultSite({ kind, detail: 2, at: 3 }).toString(16)}`),
    ...Object.entries(CallBlock).map(([name, slot]) => `call block ${name} ${slot}`),
    ...conventions,
    `alignment ${ALIGNMENT}`,
    `thunk stack ${THUNK_STACK_BYTES}`,
  ];
}
