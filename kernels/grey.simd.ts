import {
  AdvSimd,
  Avx2,
  Avx512BW,
  Avx512Vbmi,
  type i8,
  type i16,
  type i32,
  type int,
  type u8,
  type u16,
  Vector,
  Vector256,
  Vector512,
} from "lanegen/intrinsics";
import { hasVbmi, is256, is512, multiplyAddBytes, multiplyAddWords, repeatWord } from "./blocks.simd.js";
import { requireRoom } from "./checks.simd.js";

// The weights of BT.601, in 256ths.
const RED = 77;
const GREEN = 150;
const BLUE = 29;
const HALF = 128;

/** The weighted sum of each pixel, with 128 taken from its channels: one factor must be signed, and 150 cannot be. */
function signedSums(pixels: Vector<u8>): Vector<i32> {
  const channels = pixels.xor(Vector.create<u8>(0x80)).as<i8>();
  const pairs = multiplyAddBytes(repeatWord(RED | (GREEN << 8) | (BLUE << 16)), channels);
  return multiplyAddWords(pairs, Vector.create<i16>(1));
}

/** The grey of each sum is the high byte of this. */
const biased = (sums: Vector<i16>): Vector<u16> => sums.as<u16>().add(Vector.create<u16>(128 * 256 + HALF));

const rounded = (sums: Vector<i16>): Vector<u16> => biased(sums).shiftRightLogical(8);

/** Where each pixel's high byte lies in two packed vectors. */
const HIGH_BYTES = new Uint8Array([
  1, 3, 5, 7, 17, 19, 21, 23, 33, 35, 37, 39, 49, 51, 53, 55, 9, 11, 13, 15, 25, 27, 29, 31, 41, 43, 45, 47, 57, 59, 61,
  63, 65, 67, 69, 71, 81, 83, 85, 87, 97, 99, 101, 103, 113, 115, 117, 119, 73, 75, 77, 79, 89, 91, 93, 95, 105, 107,
  109, 111, 121, 123, 125, 127,
]);

/** The x86 packs work within blocks of 16 bytes, so one permutation at the end replaces one after each. */
function greysOf(a: Vector<i32>, b: Vector<i32>, c: Vector<i32>, d: Vector<i32>): Vector<u8> {
  if (hasVbmi()) {
    const low = biased(Avx512BW.packSignedSaturate(a.asVector512(), b.asVector512()).asVector()).as<u8>();
    const high = biased(Avx512BW.packSignedSaturate(c.asVector512(), d.asVector512()).asVector()).as<u8>();
    return Avx512Vbmi.permuteVar64x8x2(low.asVector512(), Vector512.load(HIGH_BYTES, 0), high.asVector512()).asVector();
  }
  if (is512() && !AdvSimd.isSupported) {
    const low = rounded(Avx512BW.packSignedSaturate(a.asVector512(), b.asVector512()).asVector());
    const high = rounded(Avx512BW.packSignedSaturate(c.asVector512(), d.asVector512()).asVector());
    const packed = Avx512BW.packUnsignedSaturate(low.as<i16>().asVector512(), high.as<i16>().asVector512());
    const order = Vector512.create<i32>(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    return packed.as<i32>().shuffle(order).as<u8>().asVector();
  }
  if (is256() && !AdvSimd.isSupported) {
    const low = rounded(Avx2.packSignedSaturate(a.asVector256(), b.asVector256()).asVector());
    const high = rounded(Avx2.packSignedSaturate(c.asVector256(), d.asVector256()).asVector());
    const packed = Avx2.packUnsignedSaturate(low.as<i16>().asVector256(), high.as<i16>().asVector256());
    return packed
      .as<i32>()
      .shuffle(Vector256.create<i32>(0, 4, 1, 5, 2, 6, 3, 7))
      .as<u8>()
      .asVector();
  }
  return Vector.narrow(rounded(Vector.narrowWithSaturation(a, b)), rounded(Vector.narrowWithSaturation(c, d)));
}

function sumsAt(rgba: Uint8Array, at: int): Vector<i32> {
  return signedSums(Vector.load(rgba, at));
}

function lastSumsAt(rgba: Uint8Array, at: int): Vector<i32> {
  return signedSums(Vector.loadPartial(rgba, at, rgba.length - at));
}

/** Sets a byte of `output` to `(77 * red + 150 * green + 29 * blue + 128) >> 8` for each four bytes of `rgba`. */
export function rgbaToGrey(rgba: Uint8Array, output: Uint8Array): void {
  if ((rgba.length & 3) !== 0) throw new RangeError("the image must have four bytes for each pixel");
  const pixels = rgba.length >> 2;
  requireRoom(output.length, pixels);
  const lanes = Vector.laneCount<u8>();
  let [i, at] = [0, 0];
  for (; i + lanes <= pixels; i += lanes, at += 4 * lanes) {
    const [a, b] = [sumsAt(rgba, at), sumsAt(rgba, at + lanes)];
    greysOf(a, b, sumsAt(rgba, at + 2 * lanes), sumsAt(rgba, at + 3 * lanes)).store(output, i);
  }
  if (i === pixels) return;
  const [a, b] = [lastSumsAt(rgba, at), lastSumsAt(rgba, at + lanes)];
  const last = greysOf(a, b, lastSumsAt(rgba, at + 2 * lanes), lastSumsAt(rgba, at + 3 * lanes));
  last.storePartial(output, i, pixels - i);
}
