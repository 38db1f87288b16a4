/* What the translator's C is written in. */
#ifndef RAYGEM_PTX_HANDLERS_H
#define RAYGEM_PTX_HANDLERS_H

#include <fenv.h>
#include <math.h>
#include <string.h>

#include "program.h"

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef unsigned __int128 u128;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;
typedef __int128 s128;

#define OPERAND(i) u64 *const operand##i = w->registers + (size_t)o[i] * WARP_SIZE
#define R(i) operand##i[l]
#define FLUSHED(x) (fpclassify(x) == FP_SUBNORMAL ? (x)*0 : (x))

/* A compiler would take minutes over the instructions as initialisers. */
#define PTX_CODE_FROM(file)                                                                        \
    __asm__(".pushsection .rodata\n.balign 4\ncode: .incbin \"" file "\"\n.popsection");           \
    extern const ptx_instruction code[] __attribute__((visibility("hidden")))

#define PTX_REGISTER(kernels)                                                                      \
    __attribute__((constructor)) static void register_kernels(void) {                              \
        ptx_register(kernels, sizeof(kernels) / sizeof *(kernels));                                \
    }

static inline float f32(u64 bits) {
    const u32 word = (u32)bits;
    float x;
    memcpy(&x, &word, sizeof x);
    return x;
}

static inline double f64(u64 bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* A device has one NaN in float, and it is positive. */
static inline u64 bits_of_f32(float x) {
    u32 bits;
    memcpy(&bits, &x, sizeof bits);
    return isnan(x) ? 0x7fffffff : bits;
}

static inline u64 bits_of_f64(double x) {
    u64 bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* Up or down; but as on a device, the same input gives the same output. */
static inline double off_by(double exact, double input, double error) {
    const u64 choice = scrambled(bits_of_f64(input) + scrambled(ptx_this_machine.seed + 1));
    return !isfinite(exact) || exact == 0 ? exact : choice % 2 ? exact + error : exact - error;
}

static inline double off_by_ulps(double exact, double input, double ulps, int precision) {
    return off_by(exact, input, ldexp(ulps, ilogb(exact) - precision));
}

static inline double upper_word(double x) { return isnan(x) ? x : f64(bits_of_f64(x) >> 32 << 32); }

static inline double least(double a, double b) {
    return isnan(b) || a < b || (a == b && signbit(a)) ? a : b;
}

static inline double most(double a, double b) { return -least(-a, -b); }

static inline u64 ones(u32 count) { return count > 63 ? UINT64_MAX : (UINT64_C(1) << count) - 1; }

static inline u64 reversed(u64 a, int width) {
    u64 result = 0;
    for (int i = 0; i < width; i++) {
        result = result << 1 | (a >> i & 1);
    }
    return result;
}

static inline u64 bit_field(u64 a, u32 first, u32 length, u32 width, int is_signed) {
    const u32 kept = first >= width ? 0 : first + length < width ? length : width - first;
    const u32 top = first + length < width ? first + length : width;
    const u64 filling = is_signed && length > 0 && (a >> (top - 1) & 1) ? ~ones(kept) : 0;
    return (kept > 0 ? a >> first & ones(kept) : 0) | filling;
}

static inline u32 permuted(u64 bytes, u32 choices) {
    u32 result = 0;
    for (int i = 0; i < 4; i++, choices >>= 4) {
        const u8 byte = (u8)(bytes >> 8 * (choices & 7));
        result |= (u32)(choices & 8 ? (byte >> 7) * 255 : byte) << 8 * i;
    }
    return result;
}

#endif
