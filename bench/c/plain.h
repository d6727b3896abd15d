// What the twins of the corpus share.
#include <math.h>
#include <stdlib.h>

// gcc 12 can vectorise a loop into `vfmaddsub` in spite of -ffp-contract=off. It finds that instruction in both sets.
#if __GNUC__ == 12 && defined(__x86_64__)
#define NEVER_FUSED __attribute__((target("no-fma,no-avx512f")))
#else
#define NEVER_FUSED
#endif

// On floats these are a C programmer's plain comparisons, which do less than `Math.min` and `Math.max`: they pass over
// a NaN, and ignore the sign of zero.
#define MIN_AND_MAX(suffix, type)                                           \
  static inline type min_##suffix(type a, type b) { return b < a ? b : a; } \
  static inline type max_##suffix(type a, type b) { return b > a ? b : a; }

MIN_AND_MAX(i32, int32_t)
MIN_AND_MAX(u32, uint32_t)
MIN_AND_MAX(int, int64_t)
MIN_AND_MAX(f32, float)
