// Sets the thread's floating-point controls as a library built with fast-math does, and rounds toward zero besides.
#ifdef __aarch64__
enum { UNUSUAL = 1 << 24 | 3 << 22 };
#define GET __builtin_aarch64_get_fpcr
#define SET __builtin_aarch64_set_fpcr
#else
enum { UNUSUAL = 1 << 15 | 3 << 13 | 1 << 6 };
#define GET __builtin_ia32_stmxcsr
#define SET __builtin_ia32_ldmxcsr
#endif

void flush_to_zero(int is_on) { SET(is_on ? GET() | UNUSUAL : GET() & ~UNUSUAL); }

int is_flushing(void) { return (GET() & UNUSUAL) == UNUSUAL; }
