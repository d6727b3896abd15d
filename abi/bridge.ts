// The bridge: a small Node-API module that the build generates, through which JavaScript makes every native call.
//
// It knows nothing of kernels. It calls a C function of up to 64 integer arguments, as a *record* describes it: a
// `BigUint64Array` that JavaScript fills. The module exports two functions:
//
//   open(record)    Makes this the thread's record, and returns `enter`. When the thread ends, however it does, the
//                   regions in the record's ledger are unmapped.
//   start(record)   Makes the record's call on the thread pool. Returns a promise, or `undefined` if it cannot.
//
//   enter(…arrays)  Makes the call of the thread's record, after storing the addresses of any arrays as its second
//                   and further arguments. Returns `undefined` if the result is 0, and otherwise `true`.
//
// A call runs with the default rounding and with subnormals, whatever another library has set for the thread.
// The bridge ships inside the loader, so unlike the rest of this folder it is no contract with images.

export const MAX_ARGUMENTS = 64;

/** Slots of a record. */
export const RecordSlot = {
  /** In: the function to call. */
  target: 0,
  /** In: how many arguments it takes. */
  count: 1,
  /** Out: what the function returned. */
  result: 2,

  /** In, for `start`: the address of the thread's record. */
  thread: 3,
  /** The bridge's own, from `start` until the promise is resolved. */
  work: 4,
  deferred: 5,

  /** In, for `open`: the ledger, which is pairs of arguments for `unmap`. A pair that starts with 0 is skipped. */
  ledger: 3,
  ledgerEnd: 4,
  /** `munmap`, or `VirtualFree`. Its third argument is `MEM_RELEASE`. */
  unmap: 5,
  /** The bridge's own: how many started calls have not ended. */
  pending: 6,
  /** Out, from `open`: a function that returns its second argument. */
  identity: 7,
  /** Out, from `open`: a function that makes the call of the record in its second argument. */
  execute: 8,
  /** Out, from `open`: the C library's `dlsym`, if the bridge was loaded as an addon. */
  dlsym: 9,

  firstArgument: 10,
} as const;

export const RECORD_SLOTS = RecordSlot.firstArgument + MAX_ARGUMENTS;

export const MEM_RELEASE = 0x8000;

/** What the bridge takes from the process, in the order of its table. */
export const BRIDGE_IMPORTS = [
  "dlsym",
  "napi_add_env_cleanup_hook",
  "napi_create_async_work",
  "napi_create_function",
  "napi_create_promise",
  "napi_create_reference",
  "napi_create_string_utf8",
  "napi_delete_async_work",
  "napi_get_boolean",
  "napi_get_cb_info",
  "napi_get_typedarray_info",
  "napi_queue_async_work",
  "napi_resolve_deferred",
  "napi_set_named_property",
  "napi_throw_type_error",
] as const;

export type PublicRoutine = "register" | "identity" | "execute";

export type BridgeName = "x64" | "arm64" | "win64";

/** A bridge as the loader carries it: an ELF shared object, whose code can also be run from a plain copy. */
export interface PackedBridge {
  /** The name of the addon's file, which changes with its contents. */
  readonly file: string;
  readonly base64: string;
  /** From the start of the copy. */
  readonly offsets: Readonly<Record<PublicRoutine, number>>;
  /** From the start of the copy to where the code expects its table of imports, which is beyond its end. */
  readonly tableOffset: number;
}
