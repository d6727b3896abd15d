// The one table of instruction sets. Flags, detection, images and code generation all read it.

export type Architecture = "x64" | "arm64";

/** One feature bit of CPUID. */
export type CpuidBit = readonly [leaf: number, subleaf: number, register: "eax" | "ebx" | "ecx" | "edx", bit: number];

interface Row {
  readonly implies: readonly string[];
  /** Bits that must all be set. */
  readonly cpuid?: readonly CpuidBit[];
  /** The least version of AVX10 that leaf 0x24 must report. */
  readonly avx10?: number;
  /** Register state that the operating system must have enabled in XCR0. */
  readonly xcr0?: number;
  /** Bits of Linux's AT_HWCAP that must all be set. Those of AT_HWCAP2 count from 64. */
  readonly hwcaps?: readonly number[];
  /** macOS's names under `hw.optional.`, of which one must be set. */
  readonly sysctl?: readonly string[];
  /** The number to pass to Windows's IsProcessorFeaturePresent. */
  readonly processorFeature?: number;
}

const leaf1 = (register: "ecx" | "edx", ...bits: number[]): CpuidBit[] => bits.map((bit) => [1, 0, register, bit]);
const leaf7 = (register: "ebx" | "ecx" | "edx", ...bits: number[]): CpuidBit[] =>
  bits.map((bit) => [7, 0, register, bit]);

// A row follows every row that it implies. Its position is its id in images, so new rows go last.
const X64 = {
  sse2: { implies: [], cpuid: leaf1("edx", 25, 26) },
  sse3: { implies: ["sse2"], cpuid: leaf1("ecx", 0) },
  ssse3: { implies: ["sse3"], cpuid: leaf1("ecx", 9) },
  "sse4.1": { implies: ["ssse3"], cpuid: leaf1("ecx", 19) },
  "sse4.2": { implies: ["sse4.1"], cpuid: leaf1("ecx", 20) },
  popcnt: { implies: ["sse4.2"], cpuid: leaf1("ecx", 23) },
  lzcnt: { implies: ["sse2"], cpuid: [[0x80000001, 0, "ecx", 5]] },
  movbe: { implies: ["sse2"], cpuid: leaf1("ecx", 22) },
  aes: { implies: ["sse2"], cpuid: leaf1("ecx", 25) },
  pclmul: { implies: ["sse2"], cpuid: leaf1("ecx", 1) },
  sha: { implies: ["sse2"], cpuid: leaf7("ebx", 29) },
  gfni: { implies: ["sse2"], cpuid: leaf7("ecx", 8) },
  serialize: { implies: ["sse2"], cpuid: leaf7("edx", 14) },
  avx: { implies: ["sse4.2"], cpuid: leaf1("ecx", 28), xcr0: 0x06 },
  f16c: { implies: ["avx"], cpuid: leaf1("ecx", 29) },
  fma: { implies: ["avx"], cpuid: leaf1("ecx", 12) },
  bmi: { implies: ["avx"], cpuid: leaf7("ebx", 3) },
  bmi2: { implies: ["avx"], cpuid: leaf7("ebx", 8) },
  avx2: { implies: ["avx"], cpuid: leaf7("ebx", 5) },
  avxvnni: { implies: ["avx2"], cpuid: [[7, 1, "eax", 4]] },
  vaes: { implies: ["avx", "aes"], cpuid: leaf7("ecx", 9) },
  vpclmul: { implies: ["avx", "pclmul"], cpuid: leaf7("ecx", 10) },
  avx512: { implies: ["avx2", "fma"], cpuid: leaf7("ebx", 16, 17, 28, 30, 31), xcr0: 0xe6 },
  avx512vbmi: { implies: ["avx512"], cpuid: leaf7("ecx", 1) },
  avx512vbmi2: { implies: ["avx512"], cpuid: leaf7("ecx", 6) },
  avx512vnni: { implies: ["avx512"], cpuid: leaf7("ecx", 11) },
  avx512vpopcntdq: { implies: ["avx512"], cpuid: leaf7("ecx", 14) },
  avx512bitalg: { implies: ["avx512"], cpuid: leaf7("ecx", 12) },
  avx512ifma: { implies: ["avx512"], cpuid: leaf7("ebx", 21) },
  avx512bf16: { implies: ["avx512"], cpuid: [[7, 1, "eax", 5]] },
  // The second bit is for 512-bit vectors, which early revisions of AVX10 left optional.
  avx10v1: {
    implies: ["avx512vbmi", "avx512vbmi2", "avx512vnni", "avx512vpopcntdq", "avx512bitalg", "avx512ifma", "avx512bf16"],
    cpuid: [
      [7, 1, "edx", 19],
      [0x24, 0, "ebx", 18],
    ],
    avx10: 1,
  },
} as const satisfies Record<string, Row>;

// `aes` includes the 64-bit polynomial multiply. Windows has no number for `rdma`, which every CPU with `dotprod` has.
const ARM64 = {
  neon: { implies: [], hwcaps: [0, 1], sysctl: ["AdvSIMD", "neon"], processorFeature: 19 },
  crc: { implies: ["neon"], hwcaps: [7], sysctl: ["arm.FEAT_CRC32", "armv8_crc32"], processorFeature: 31 },
  aes: { implies: ["neon"], hwcaps: [3, 4], sysctl: ["arm.FEAT_PMULL"], processorFeature: 30 },
  sha1: { implies: ["neon"], hwcaps: [5], sysctl: ["arm.FEAT_SHA1"], processorFeature: 30 },
  sha2: { implies: ["neon"], hwcaps: [6], sysctl: ["arm.FEAT_SHA256"], processorFeature: 30 },
  lse: { implies: ["neon"], hwcaps: [8], sysctl: ["arm.FEAT_LSE", "armv8_1_atomics"], processorFeature: 34 },
  rdma: { implies: ["neon"], hwcaps: [12], sysctl: ["arm.FEAT_RDM"], processorFeature: 43 },
  dotprod: { implies: ["neon"], hwcaps: [20], sysctl: ["arm.FEAT_DotProd"], processorFeature: 43 },
  rcpc: { implies: ["neon"], hwcaps: [15], sysctl: ["arm.FEAT_LRCPC"], processorFeature: 45 },
  sve: { implies: ["neon"], hwcaps: [22], processorFeature: 46 },
  sve2: { implies: ["sve"], hwcaps: [65], processorFeature: 47 },
} as const satisfies Record<string, Row>;

export type X64Set = keyof typeof X64;
export type Arm64Set = keyof typeof ARM64;
export type InstructionSet = X64Set | Arm64Set;

export interface SetInfo extends Row {
  readonly name: InstructionSet;
  readonly id: number;
  readonly implies: readonly InstructionSet[];
}

const listRows = (rows: Record<string, Omit<SetInfo, "name" | "id">>): readonly SetInfo[] =>
  Object.entries(rows).map(([name, row], id) => ({ name: name as InstructionSet, id, ...row }));

/** Every set of an architecture, indexed by id. */
export const SETS: Readonly<Record<Architecture, readonly SetInfo[]>> = { x64: listRows(X64), arm64: listRows(ARM64) };

export function setInfo(arch: Architecture, name: InstructionSet): SetInfo {
  const info = SETS[arch].find((row) => row.name === name);
  if (!info) throw new RangeError(`${name} is not an ${arch} instruction set`);
  return info;
}

/** The given sets and all that they imply. */
export function withImplied(arch: Architecture, sets: Iterable<InstructionSet>): Set<InstructionSet> {
  const closed = new Set(sets);
  for (const name of closed) for (const implied of setInfo(arch, name).implies) closed.add(implied);
  return closed;
}

/** The given sets in table order, which is the order in which they are stored and shown. */
export function inTableOrder(arch: Architecture, sets: Iterable<InstructionSet>): InstructionSet[] {
  const present = new Set(sets);
  return SETS[arch].map((row) => row.name).filter((name) => present.has(name));
}
