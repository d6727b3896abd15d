// Every Arm overload, compiled with the verifiers on, against its C twin under QEMU.
import { expect, test } from "vitest";
import { needsMachine } from "../support/emulated.js";
import { needsCommands } from "../support/needs.js";
import { buildTwins, CROSS_COMPILER } from "./oracle/c-side.js";
import { arrayClassOf, compileBatches } from "./oracle/kernels.js";
import { RECORD_BYTES, ROWS, trialsOf } from "./oracle/rows.js";
import { runOnArm } from "./support.js";

const TRIALS = 32;

const GUEST = `
  const runTwin = koffi.load(input.library).func("void run(int, void *, int)");
  const report = { compared: 0, differences: [] };
  for (const { ids, image } of input.batches) {
    const { exports } = load(image, { mode: "image" });
    for (const id of ids) {
      const { records, arrayClass } = input.rows[id];
      const [ours, theirs] = [new Uint8Array(records), new Uint8Array(records)];
      exports["k" + id](ours, new globalThis[arrayClass](ours.buffer), 0);
      runTwin(id, theirs, ${TRIALS});
      if (Buffer.compare(ours, theirs) !== 0) report.differences.push({ id, ours, theirs });
      report.compared += Number(Buffer.compare(theirs, records) !== 0);
    }
  }
  return report;`;

function describe({ id, ours, theirs }) {
  const at = ours.findIndex((byte, position) => byte !== theirs[position]);
  const hex = (bytes, start, length) =>
    Buffer.from(bytes.subarray(start, start + length))
      .toString("hex")
      .replace(/.{32}(?!$)/g, "$& ");
  const operands = hex(ours, at - (at % RECORD_BYTES), 16 * ROWS[id].parameters.length);
  return `${ROWS[id].label} of ${operands}: at ${(at % RECORD_BYTES) & ~7}, ${hex(ours, at & ~7, 8)}, not ${hex(theirs, at & ~7, 8)}`;
}

test("each overload gives the bits of its C twin", (context) => {
  needsCommands(context, CROSS_COMPILER);
  needsMachine(context, "neoverse-n1");
  const rows = ROWS.map((row) => ({ records: trialsOf(row, TRIALS), arrayClass: arrayClassOf(row) }));
  const { compared, differences } = runOnArm(GUEST, { library: buildTwins(), batches: compileBatches(), rows });
  expect(differences.map(describe)).toEqual([]);
  // Only `yield` leaves its records as they were.
  expect(compared).toBe(ROWS.length - 1);
});
