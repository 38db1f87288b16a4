/* Numbers from -1 to 1 in 16 bits, two in the place of each float of a lane. Sums wrap around. */
#ifndef RAYGEM_SRC_POSE_LANES_FIXED_POINT_H
#define RAYGEM_SRC_POSE_LANES_FIXED_POINT_H

#include "common.h"

typedef uint16_t fixed __attribute__((vector_size(RAYGEM_LANE_BYTES)));
typedef int16_t signed_fixed __attribute__((vector_size(RAYGEM_LANE_BYTES)));
typedef uint32_t fixed_pairs __attribute__((vector_size(RAYGEM_LANE_BYTES)));

/* 1 becomes a little less than 2^15, so that rounding cannot take it out of range. Adding the large
 * number rounds the product, and leaves it in the low bits. */
RAYGEM_INLINE fixed_pairs rounded_to_fixed(lane a) {
    return (fixed_pairs)(a * 32760 + 0x1.8p23F) & UINT16_MAX;
}

RAYGEM_INLINE fixed_pairs fixed_pairs_of(lane low, lane high) {
    return rounded_to_fixed(low) | rounded_to_fixed(high) << 16;
}

/* Pair k, in the place of all. */
RAYGEM_INLINE fixed spread_fixed(const fixed_pairs *pairs, size_t k) {
    uint32_t pair;
    memcpy(&pair, (const char *)pairs + k * sizeof pair, sizeof pair);
    return (fixed)((fixed_pairs){0} + pair);
}

#if RAYGEM_LANE_BYTES == 64

RAYGEM_INLINE fixed rounded_product(fixed a, fixed b) {
    return (fixed)_mm512_mulhrs_epi16((__m512i)a, (__m512i)b);
}
RAYGEM_INLINE signed_fixed magnitude(fixed a) { return (signed_fixed)_mm512_abs_epi16((__m512i)a); }

#elif RAYGEM_LANE_BYTES == 32

RAYGEM_INLINE fixed rounded_product(fixed a, fixed b) {
    return (fixed)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
}
RAYGEM_INLINE signed_fixed magnitude(fixed a) { return (signed_fixed)_mm256_abs_epi16((__m256i)a); }

#else

RAYGEM_INLINE fixed rounded_product(fixed a, fixed b) {
#if defined(__x86_64__)
    const fixed high = (fixed)_mm_mulhi_epi16((__m128i)a, (__m128i)b);
    return high + high + (((a * b >> 14) + 1) >> 1);
#elif defined(__aarch64__)
    return (fixed)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
#else
    for (int i = 0; i < 2 * LANE_COUNT; i++) {
        a[i] = (uint16_t)((uint32_t)((int16_t)a[i] * (int16_t)b[i] + (1 << 14)) >> 15);
    }
    return a;
#endif
}

RAYGEM_INLINE signed_fixed magnitude(fixed a) {
    const fixed sign = (fixed)((signed_fixed)a >> 15);
    return (signed_fixed)((a ^ sign) - sign);
}

#endif

/* The bits that any of the pairs has. */
RAYGEM_INLINE uint32_t union_of(fixed_pairs pairs) {
    typedef uint64_t narrow __attribute__((vector_size(16)));
    narrow parts[sizeof pairs / sizeof(narrow)];
    memcpy(parts, &pairs, sizeof pairs);
    RAYGEM_UNROLL
    for (size_t k = 1; k < sizeof pairs / sizeof(narrow); k++) {
        parts[0] |= parts[k];
    }
    const uint64_t both = parts[0][0] | parts[0][1];
    return (uint32_t)(both | both >> 32);
}

#endif
