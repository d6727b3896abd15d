// UTF-8 validation, by the lookup method of Keiser and Lemire.
//
// Nearly every error shows in two adjacent bytes, and each kind of error is a condition on three of their nibbles: both
// of the first byte's, and the high one of the second. A table per nibble gives the kinds that it allows, a bit each,
// and the kinds that all three allow have happened. Two continuation bytes in a row count as one more kind, which must
// happen exactly where the byte two or three places back leads a sequence that long.
//
// On Arm the earlier bytes come from loads one, two and three places back. On x86 those would straddle cache lines,
// which halves the speed from memory, so shuffles make them.

import { Avx2, Avx512BW, Avx512F, type int, Ssse3, type u8, type u64, Vector } from "lanegen/intrinsics";
import { canLookUp, hasTopBit, highNibbles, is256, is512, lookUp, lowNibbles, tableOf } from "./blocks.simd.js";

/** C0 to FF, then no continuation byte. */
const CUT_SHORT = 0x01;
/** 00 to 7F, then a continuation byte. */
const STRAY = 0x02;
/** C0 or C1, then a continuation byte. */
const OVERLONG_2 = 0x04;
/** E0, then 80 to 9F. */
const OVERLONG_3 = 0x08;
/** ED, then A0 to BF. */
const SURROGATE = 0x10;
/** F4 to FF, then 90 to BF. */
const TOO_HIGH = 0x20;
/** F0, which is overlong, or F5 to FF, which are too high, then 80 to 8F. */
const BAD_FOUR = 0x40;
/** Two continuation bytes. */
const CONTINUED = 0x80;

const ANY_LOW = CUT_SHORT | STRAY | CONTINUED;
const ABOVE_4 = ANY_LOW | TOO_HIGH | BAD_FOUR;
const CONTINUATION = STRAY | OVERLONG_2 | CONTINUED;

// biome-ignore format: four nibbles a line
const BY_FIRST_HIGH = new Uint8Array([
  STRAY, STRAY, STRAY, STRAY,
  STRAY, STRAY, STRAY, STRAY,
  CONTINUED, CONTINUED, CONTINUED, CONTINUED,
  CUT_SHORT | OVERLONG_2, CUT_SHORT, CUT_SHORT | OVERLONG_3 | SURROGATE, CUT_SHORT | TOO_HIGH | BAD_FOUR,
]);

// biome-ignore format: four nibbles a line
const BY_FIRST_LOW = new Uint8Array([
  ANY_LOW | OVERLONG_2 | OVERLONG_3 | BAD_FOUR, ANY_LOW | OVERLONG_2, ANY_LOW, ANY_LOW,
  ANY_LOW | TOO_HIGH, ABOVE_4, ABOVE_4, ABOVE_4,
  ABOVE_4, ABOVE_4, ABOVE_4, ABOVE_4,
  ABOVE_4, ABOVE_4 | SURROGATE, ABOVE_4, ABOVE_4,
]);

// biome-ignore format: the continuation bytes stand apart
const BY_SECOND_HIGH = new Uint8Array([
  CUT_SHORT, CUT_SHORT, CUT_SHORT, CUT_SHORT,
  CUT_SHORT, CUT_SHORT, CUT_SHORT, CUT_SHORT,
  CONTINUATION | OVERLONG_3 | BAD_FOUR, CONTINUATION | OVERLONG_3 | TOO_HIGH,
  CONTINUATION | SURROGATE | TOO_HIGH, CONTINUATION | SURROGATE | TOO_HIGH,
  CUT_SHORT, CUT_SHORT, CUT_SHORT, CUT_SHORT,
]);

const MAX_VECTOR_BYTES = 64;

/** The three tables, in the order above. */
type Tables = [Vector<u8>, Vector<u8>, Vector<u8>];

/** A vector of bytes, and the bytes one, two and three places before each. */
type Window = [Vector<u8>, Vector<u8>, Vector<u8>, Vector<u8>];

/** Not zero where a byte cannot follow the three before it. */
function errorsIn(tables: Tables, window: Window): Vector<u8> {
  const [current, previous, twoBack, threeBack] = window;
  const kinds = lookUp(tables[0], highNibbles(previous))
    .bitwiseAnd(lookUp(tables[1], lowNibbles(previous)))
    .bitwiseAnd(lookUp(tables[2], highNibbles(current)));
  // Each difference keeps its top bit only if the byte reaches E0 or F0.
  const isThird = twoBack.subtractSaturate(Vector.create<u8>(0xe0 - 0x80));
  const isFourth = threeBack.subtractSaturate(Vector.create<u8>(0xf0 - 0x80));
  return kinds.xor(isThird.bitwiseOr(isFourth).bitwiseAnd(Vector.create<u8>(CONTINUED)));
}

/** Moves a vector up by a few bytes, and the end of the one before into their place. Only for x86. */
function shiftedIn(before: Vector<u8>, current: Vector<u8>, places: int): Vector<u8> {
  if (is512()) {
    const blocks = Avx512F.alignRight64(current.asVector512().as<u64>(), before.asVector512().as<u64>(), 6);
    return Avx512BW.alignRight(current.asVector512(), blocks.as<u8>(), 16 - places).asVector();
  }
  if (!is256()) return Ssse3.alignRight(current.asVector128(), before.asVector128(), 16 - places).asVector();
  const blocks = Avx2.permute2x128(before.asVector256(), current.asVector256(), 0x21);
  return Avx2.alignRight(current.asVector256(), blocks, 16 - places).asVector();
}

function shiftedWindow(before: Vector<u8>, current: Vector<u8>): Window {
  return [current, shiftedIn(before, current, 1), shiftedIn(before, current, 2), shiftedIn(before, current, 3)];
}

/** The errors of the vector at `i`, which has a whole one before it. */
function errorsAt(tables: Tables, bytes: Uint8Array, i: int): Vector<u8> {
  const current = Vector.load(bytes, i);
  if (Ssse3.isSupported)
    return errorsIn(tables, shiftedWindow(Vector.load(bytes, i - Vector.laneCount<u8>()), current));
  return errorsIn(tables, [current, Vector.load(bytes, i - 1), Vector.load(bytes, i - 2), Vector.load(bytes, i - 3)]);
}

/** The errors of a vector at either end of the text, where loading in place would leave the array. */
function errorsAfter(tables: Tables, previous: Vector<u8>, current: Vector<u8>): Vector<u8> {
  const lanes = Vector.laneCount<u8>();
  if (!hasTopBit(previous.bitwiseOr(current))) return Vector.zero<u8>();
  if (Ssse3.isSupported) return errorsIn(tables, shiftedWindow(previous, current));
  const both = new Uint8Array(2 * MAX_VECTOR_BYTES);
  previous.store(both, 0);
  current.store(both, lanes);
  return errorsAt(tables, both, lanes);
}

const isClear = (errors: Vector<u8>): boolean => errors.equalsAll(Vector.zero<u8>());

/** Whether four vectors are ASCII, and the one before them, so that no sequence reaches into them. */
function areFourAscii(bytes: Uint8Array, i: int): boolean {
  const lanes = Vector.laneCount<u8>();
  const front = Vector.load(bytes, i).bitwiseOr(Vector.load(bytes, i + lanes));
  const back = Vector.load(bytes, i + 2 * lanes).bitwiseOr(Vector.load(bytes, i + 3 * lanes));
  return !hasTopBit(front.bitwiseOr(back).bitwiseOr(Vector.load(bytes, i - lanes)));
}

function validateByLookUp(bytes: Uint8Array): boolean {
  const lanes = Vector.laneCount<u8>();
  const tables: Tables = [tableOf(BY_FIRST_HIGH), tableOf(BY_FIRST_LOW), tableOf(BY_SECOND_HIGH)];
  // The zeros that pad the last vector expose a sequence that the end cuts short.
  let errors = errorsAfter(tables, Vector.zero<u8>(), Vector.loadPartial(bytes, 0, bytes.length));
  if (bytes.length < lanes) return isClear(errors);
  let i = lanes;
  for (; i + 4 * lanes <= bytes.length; i += 4 * lanes) {
    if (areFourAscii(bytes, i)) continue;
    errors = errors.bitwiseOr(errorsAt(tables, bytes, i)).bitwiseOr(errorsAt(tables, bytes, i + lanes));
    errors = errors.bitwiseOr(errorsAt(tables, bytes, i + 2 * lanes)).bitwiseOr(errorsAt(tables, bytes, i + 3 * lanes));
    if (!isClear(errors)) return false;
  }
  for (; i + lanes <= bytes.length; i += lanes) errors = errors.bitwiseOr(errorsAt(tables, bytes, i));
  const last = Vector.loadPartial(bytes, i, bytes.length - i);
  return isClear(errors.bitwiseOr(errorsAfter(tables, Vector.load(bytes, i - lanes), last)));
}

function validateBySequence(bytes: Uint8Array): boolean {
  const lanes = Vector.laneCount<u8>();
  let i = 0;
  while (i < bytes.length) {
    const lead = bytes[i];
    if (lead < 0x80) {
      i += i + lanes <= bytes.length && !hasTopBit(Vector.load(bytes, i)) ? lanes : 1;
      continue;
    }
    const end = i + (lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
    if (lead < 0xc0 || end > bytes.length) return false;
    if ((BY_FIRST_HIGH[lead >> 4] & BY_FIRST_LOW[lead & 15] & BY_SECOND_HIGH[bytes[i + 1] >> 4]) !== 0) return false;
    for (i += 2; i < end; i++) if ((bytes[i] & 0xc0) !== 0x80) return false;
  }
  return true;
}

/** Whether the bytes are well-formed UTF-8: no overlong forms, no surrogates, and nothing above U+10FFFF. */
export function isUtf8(bytes: Uint8Array): boolean {
  return canLookUp() ? validateByLookUp(bytes) : validateBySequence(bytes);
}
