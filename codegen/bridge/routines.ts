// The routines of the bridge, which abi/bridge.ts describes.
//
// Once a worker is being stopped, any call of Node-API may fail. A routine then returns quietly: reporting the failure
// would fail too.

import { BRIDGE_IMPORTS, MEM_RELEASE, RecordSlot } from "../../abi/bridge.js";
import { type Label, newLabel } from "../machine/assembly.js";
import { Frame, type Machine, type Register, type Slot, type Value } from "./machine.js";

type Import = (typeof BRIDGE_IMPORTS)[number];

const register = (index: Register["index"]): Register => ({ kind: "register", index });
const slot = (base: Slot["base"], index: number): Slot => ({ kind: "slot", base, index });
const local = (index: number): Slot => slot("frame", Frame.locals + index);
const addressOf = (of: Slot): Value => ({ kind: "address", of });
const parameter = (index: number): Value => ({ kind: "parameter", index });
const at = (label: Label, offset = 0) => ({ kind: "label", label, offset }) as const;
const RESULT: Value = { kind: "result" };

const [ENV, RECORD, CURSOR, LEFT] = [register(0), register(1), register(2), register(3)];
const [COUNT, DATA, HANDLE, OTHER_HANDLE] = [local(0), local(1), local(2), local(3)];
const field = (name: keyof typeof RecordSlot): Slot => slot(RECORD, RecordSlot[name]);

const NULL = 0;
/** Node-API pads the arguments to as many as were asked for, so `enter` asks again in the rare case of more. */
const USUAL_ARRAYS = 3;

/** Its code starts with the function that registers the module. */
export class BridgeWriter {
  private readonly origin = newLabel();
  private readonly texts = new Map<string, Label>();
  readonly routines = {
    register: this.origin,
    open: newLabel(),
    enter: newLabel(),
    identity: newLabel(),
    start: newLabel(),
    execute: newLabel(),
    complete: newLabel(),
    close: newLabel(),
  };
  private tableDistance = 0;

  constructor(private readonly machine: Machine) {}

  /** The code finds its imports this far from its start. */
  write(tableDistance: number): Uint8Array {
    this.tableDistance = tableDistance;
    const { machine, routines } = this;
    for (const name of Object.keys(routines) as (keyof typeof routines)[]) {
      machine.bind(routines[name]);
      machine.prologue();
      this[name]();
    }
    for (const [text, label] of this.texts) {
      machine.bind(label);
      machine.raw([...text, "\0"].map((character) => character.charCodeAt(0)));
    }
    return machine.code();
  }

  /** `napi_value register(napi_env, napi_value exports)` */
  private register(): void {
    const { machine } = this;
    const done = newLabel();
    machine.move(ENV, parameter(0));
    machine.move(OTHER_HANDLE, parameter(1));
    for (const name of ["open", "start"] as const) {
      this.attempt(done, "napi_create_function", NULL, 0, at(this.routines[name]), NULL, addressOf(HANDLE));
      this.attempt(done, "napi_set_named_property", OTHER_HANDLE, this.text(name), HANDLE);
    }
    machine.bind(done);
    machine.return(OTHER_HANDLE);
  }

  private open(): void {
    const { machine, routines } = this;
    const failed = newLabel();
    this.takeRecord(failed);
    // The reference is never deleted, so that the record and its ledger last until `close`.
    this.attempt(failed, "napi_create_reference", HANDLE, 1, addressOf(OTHER_HANDLE));
    this.attempt(failed, "napi_add_env_cleanup_hook", at(routines.close), RECORD);
    machine.move(field("identity"), at(routines.identity));
    machine.move(field("execute"), at(routines.execute));
    machine.move(CURSOR, this.importOf("dlsym"));
    machine.move(field("dlsym"), slot(CURSOR, 0));
    this.attempt(failed, "napi_create_function", NULL, 0, at(routines.enter), RECORD, addressOf(HANDLE));
    machine.return(HANDLE);
    machine.bind(failed);
    machine.return(NULL);
  }

  /** The frame's arguments first serve to hold the handles of the arrays. */
  private enter(): void {
    const { machine } = this;
    const [fetch, next, call, nonZero, refused] = Array.from({ length: 5 }, newLabel);
    const arrays = addressOf(slot("frame", Frame.arguments));
    machine.move(ENV, parameter(0));
    machine.move(CURSOR, parameter(1));
    machine.move(COUNT, USUAL_ARRAYS);
    this.attempt(refused, "napi_get_cb_info", CURSOR, addressOf(COUNT), arrays, NULL, addressOf(DATA));
    machine.move(LEFT, COUNT);
    machine.jumpIf(LEFT, "equal", 0, call);
    machine.jumpIf(LEFT, "below", USUAL_ARRAYS + 1, fetch);
    this.attempt(refused, "napi_get_cb_info", CURSOR, addressOf(COUNT), arrays, NULL, NULL);
    machine.bind(fetch);
    machine.move(CURSOR, arrays);
    machine.move(RECORD, DATA);
    machine.bind(next);
    const address = addressOf(slot(RECORD, RecordSlot.firstArgument + 1));
    this.attempt(refused, "napi_get_typedarray_info", slot(CURSOR, 0), NULL, NULL, address, NULL, NULL);
    machine.add(CURSOR, 8);
    machine.add(RECORD, 8);
    machine.add(LEFT, -1);
    machine.jumpIf(LEFT, "notEqual", 0, next);

    machine.bind(call);
    machine.move(OTHER_HANDLE, ENV);
    machine.move(RECORD, DATA);
    this.callRecord();
    machine.jumpIf(LEFT, "notEqual", 0, nonZero);
    machine.return(NULL);

    machine.bind(nonZero);
    machine.move(ENV, OTHER_HANDLE);
    this.attempt(refused, "napi_get_boolean", 1, addressOf(HANDLE));
    machine.return(HANDLE);

    machine.bind(refused);
    machine.call(this.importOf("napi_throw_type_error"), ENV, NULL, this.text("Node-API refused a kernel's arguments"));
    machine.return(NULL);
  }

  private identity(): void {
    this.machine.return(parameter(1));
  }

  private start(): void {
    const { machine, routines } = this;
    const failed = newLabel();
    const name = "lanegen";
    const callbacks = [at(routines.execute), at(routines.complete)];
    this.takeRecord(failed);
    this.attempt(failed, "napi_create_promise", addressOf(field("deferred")), addressOf(HANDLE));
    this.attempt(failed, "napi_create_string_utf8", this.text(name), name.length, addressOf(OTHER_HANDLE));
    this.attempt(failed, "napi_create_async_work", NULL, OTHER_HANDLE, ...callbacks, RECORD, addressOf(field("work")));
    this.attempt(failed, "napi_queue_async_work", field("work"));
    this.countPending(1);
    machine.return(HANDLE);
    machine.bind(failed);
    machine.return(NULL);
  }

  /** `execute(unused, record)` */
  private execute(): void {
    this.machine.move(RECORD, parameter(1));
    this.callRecord();
    this.machine.return(LEFT);
  }

  /** `complete(napi_env, napi_status, record)` */
  private complete(): void {
    const { machine } = this;
    const done = newLabel();
    machine.move(ENV, parameter(0));
    machine.move(RECORD, parameter(2));
    this.countPending(-1);
    machine.call(this.importOf("napi_delete_async_work"), ENV, field("work"));
    this.attempt(done, "napi_get_boolean", 1, addressOf(HANDLE));
    machine.call(this.importOf("napi_resolve_deferred"), ENV, field("deferred"), HANDLE);
    machine.bind(done);
    machine.return(NULL);
  }

  /** `close(record)`. Node.js waits for started calls before it runs this. Where a host does not, nothing is unmapped. */
  private close(): void {
    const { machine } = this;
    const [next, skip, done] = Array.from({ length: 3 }, newLabel);
    machine.move(RECORD, parameter(0));
    machine.move(LEFT, field("pending"));
    machine.jumpIf(LEFT, "notEqual", 0, done);
    machine.move(CURSOR, field("ledger"));
    machine.bind(next);
    machine.jumpIf(CURSOR, "equal", field("ledgerEnd"), done);
    machine.move(LEFT, slot(CURSOR, 0));
    machine.jumpIf(LEFT, "equal", 0, skip);
    machine.call(field("unmap"), LEFT, slot(CURSOR, 1), MEM_RELEASE);
    machine.bind(skip);
    machine.add(CURSOR, 16);
    machine.jump(next);
    machine.bind(done);
    machine.return(NULL);
  }

  /** Makes the call of `RECORD`, and leaves its result in `LEFT` too. `ENV` is lost. */
  private callRecord(): void {
    const { machine } = this;
    const [source, next, call] = [ENV, newLabel(), newLabel()];
    machine.move(LEFT, field("count"));
    machine.jumpIf(LEFT, "below", machine.registerArguments + 1, call);
    machine.move(source, addressOf(field("firstArgument")));
    machine.move(CURSOR, addressOf(slot("frame", Frame.arguments)));
    machine.bind(next);
    machine.move(slot(CURSOR, 0), slot(source, 0));
    machine.add(source, 8);
    machine.add(CURSOR, 8);
    machine.add(LEFT, -1);
    machine.jumpIf(LEFT, "notEqual", 0, next);
    machine.bind(call);
    machine.callWithArguments(field("target"), field("firstArgument"));
    machine.move(LEFT, RESULT);
    machine.move(field("result"), LEFT);
  }

  /** Starts a function whose one argument is a record. Its handle is left in `HANDLE`. */
  private takeRecord(failed: Label): void {
    const { machine } = this;
    machine.move(ENV, parameter(0));
    machine.move(CURSOR, parameter(1));
    machine.move(COUNT, 1);
    this.attempt(failed, "napi_get_cb_info", CURSOR, addressOf(COUNT), addressOf(HANDLE), NULL, NULL);
    this.attempt(failed, "napi_get_typedarray_info", HANDLE, NULL, NULL, addressOf(DATA), NULL, NULL);
    machine.move(RECORD, DATA);
  }

  private countPending(change: number): void {
    const { machine } = this;
    const pending = slot(CURSOR, RecordSlot.pending);
    machine.move(CURSOR, field("thread"));
    machine.move(LEFT, pending);
    machine.add(LEFT, change);
    machine.move(pending, LEFT);
  }

  /** Calls a function of Node-API, whose first argument is `ENV`. */
  private attempt(failed: Label, name: Import, ...args: Value[]): void {
    this.machine.call(this.importOf(name), ENV, ...args);
    this.machine.jumpIfFailed(failed);
  }

  private importOf(name: Import): ReturnType<typeof at> {
    return at(this.origin, this.tableDistance + 8 * BRIDGE_IMPORTS.indexOf(name));
  }

  private text(text: string): Value {
    const label = this.texts.get(text) ?? newLabel();
    this.texts.set(text, label);
    return at(label);
  }
}
