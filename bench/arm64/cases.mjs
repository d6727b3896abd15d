// For each C file, its kernels and the key instructions of one step of each (see loops.mjs). A kernel with a main loop
// for each kind of input, or for each of its passes, has a case for each.
export const STEPS = {
  "dense.c": {
    sum: { fadd: 8, loads: 8 },
    sumOfSquares: { fmla: 8 },
    maxAbs: { smax: 8 },
    dot: { fmla: 8 },
    squaredDistance: { fmla: 8 },
    cosine: { fmla: 6 },
    addScalar: { fadd: 4 },
    scale: { fmul: 4 },
    addScale: { fmla: 4 },
    sdcaL1Update: { fmla: 1 },
  },
  "sparse.c": { dotSparse: { products: 4 }, addScaleSparse: { products: 1 }, sdcaL1UpdateSparse: { products: 1 } },
  "matrices.c": {
    matrixTimesVector: { fmla: 8, loads: 10 },
    transposeTimesVector: { fmla: 4, loads: 5 },
    matrixProduct: { fmla: 12 },
  },
  "top-k.c": {
    topKByDistance: { fmla: 8, loads: 10 },
    topKByDot: { fmla: 8, loads: 10 },
    "topKByCosine/products": { fmla: 8, loads: 10 },
    "topKByCosine/squares": { fmla: 8, loads: 8 },
  },
  "images.c": { convolve3x3: { fmla: 6, loads: 9 }, rgbaToGrey: { sqxtn2: 2 } },
  "scan.c": {
    count: { cmeq: 4 },
    "indexOfAny/single": { loads: 4, cmeq: 4, tbl: 0 },
    "indexOfAny/few": { loads: 4, cmeq: 12 },
    "indexOfAny/bitmap": { tbl: 12 },
  },
  "utf8.c": { "isUtf8/ascii": { loads: 5, tbl: 0 }, "isUtf8/mixed": { tbl: 12 } },
  "main-loops.c": {
    dotInt8: { sdot: 4 },
    hammingDistance: { cnt: 4 },
    encodeBase64: { st4: 1 },
    decodeBase64: { st3: 1 },
    crc32: { crc32x: 3 },
    crc32c: { crc32cx: 3 },
  },
};

/** The kernels whose hot loop lies in a method that they call. */
export const CALLEES = { matrixProduct: "multiplyTile", transposeTimesVector: "sumColumns" };
