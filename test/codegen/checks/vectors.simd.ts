// Portable operations become the instructions that one would pick by hand.
import {
  type f32,
  type i16,
  type i32,
  type u8,
  type u16,
  Vector,
  Vector3,
  Vector128,
  Vector256,
} from "lanegen/intrinsics";

// X64-V2: pmovzxbw {{xmm\d+, .*\[}}
// X64-V2-NEXT: pmovzxbw {{xmm\d+, .*\[}}
// X64-V3: vpmovzxbw {{ymm\d+, .*\[}}
// X64-V3-NEXT: vpmovzxbw {{ymm\d+, .*\[}}
// X64-V4: vpmovzxbw {{zmm\d+, .*\[}}
// X64-V4-NEXT: vpmovzxbw {{zmm\d+, .*\[}}
export function widenedLoad(bytes: Uint8Array, words: Uint16Array): void {
  const [lower, upper] = Vector.load(bytes, 0).widen();
  lower.add(upper).store(words, 0);
}

// X64-V3: vpmovzxbd {{ymm\d+, .*\[}}
// X64-V3-NEXT: vcvtdq2ps
export function bytesToFloats(bytes: Uint8Array, floats: Float32Array): void {
  Vector.load(bytes, 0).widenUpper().widenLower().convertToSingle().store(floats, 0);
}

// X64-NOT: pand
// X64: packuswb
// X64-V3-NEXT: vpermq
export function highBytes(words: Uint16Array, bytes: Uint8Array): void {
  const [lower, upper] = [Vector.load(words, 0), Vector.load(words, Vector.laneCount<u16>())];
  lower.shiftRightLogical(8).narrow(upper.shiftRightLogical(8)).store(bytes, 0);
}

// X64-NOT: {{pmin|pmax}}
// X64: packuswb
export function toPixels(words: Int16Array, bytes: Uint8Array): void {
  Vector.load(words, 0).narrowWithUnsignedSaturation(Vector.load(words, Vector.laneCount<i16>())).store(bytes, 0);
}

// X64: paddusb
export function brighten(bytes: Uint8Array): void {
  Vector.load(bytes, 0).addSaturate(Vector.create<u8>(40)).store(bytes, 0);
}

// X64-V3: vpshufd {{ymm\d+, .*\[}}
// X64-V3-NEXT: vmovups
export function swapPairs(a: Int32Array): void {
  Vector256.load(a, 0).shuffle(Vector256.indices<i32>().xor(Vector256.one<i32>())).store(a, 0);
}

// X64-V3: vperm2f128
// X64-V3-NEXT: vpshufb
// X64-V3-NEXT: vmovups
export function reverseBytes(a: Uint8Array): void {
  Vector256.load(a, 0).shuffle(Vector256.createSequence<u8>(31, 255)).store(a, 0);
}

// X64: psrldq
// X64-NEXT: movups
export function slide(a: Uint8Array): void {
  Vector128.load(a, 0).shuffle(Vector128.createSequence<u8>(3, 1)).store(a, 0);
}

// X64-V3-NOT: {{vpaddusb|vperm}}
// X64-V3: vpshufb
// X64-V3-NEXT: vmovups
export function nibbleTable(a: Uint8Array): void {
  const table = Vector128.create<u8>(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4).asVector();
  table.shuffle(Vector.load(a, 0).shiftRightLogical(4)).store(a, 0);
}

// X64-V3-NOT: vpand
// X64-V3: vpermd
// X64-V3-NEXT: vmovups
export function permute(a: Float32Array, indices: Int32Array): void {
  Vector.load(a, 0).shuffleNative(Vector.load(indices, 0)).store(a, 0);
}

// X64: maxps
// X64-NOT: {{cmp.*ps|orps}}
// X64: minps
// X64-NEXT: movups
export function clampToConstants(a: Float32Array): void {
  Vector.load(a, 0).clamp(Vector.create<f32>(-1), Vector.create<f32>(1)).store(a, 0);
}

// X64-V3: vmulps
// X64-V3: vmulps
// X64-V3-NEXT: vsubps
// X64-V3-NEXT: vpermilps
export function cross(a: Float32Array): void {
  Vector3.load(a, 0).cross(Vector3.load(a, 3)).store(a, 6);
}

// X64-V4: vpternlogd
// X64-V4-NOT: vpxor
export function mixBits(values: Int32Array, key: i32, mask: i32): void {
  const bits = Vector.load(values, 0).bitwiseAnd(Vector.create<i32>(mask));
  bits.xor(Vector.create<i32>(key)).store(values, 0);
}
