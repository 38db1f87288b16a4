/* AVX2, SSE2 and NEON, whose masks are vectors. */

typedef lane_bits mask;

#ifdef __x86_64__
#if RAYGEM_LANE_BYTES == 32 && RAYGEM_LANE_BITS == 64
#define RAYGEM_X86(operation) _mm256_##operation##_pd
#elif RAYGEM_LANE_BYTES == 32
#define RAYGEM_X86(operation) _mm256_##operation##_ps
#elif RAYGEM_LANE_BITS == 64
#define RAYGEM_X86(operation) _mm_##operation##_pd
#else
#define RAYGEM_X86(operation) _mm_##operation##_ps
#endif
#endif

#if defined(__x86_64__) && RAYGEM_LANE_BYTES == 16
/* GCC 12 can crash on the generic comparison of doubles when SSE2 is all it has. */
RAYGEM_INLINE mask less(lane a, lane b) { return (mask)RAYGEM_X86(cmplt)(a, b); }
RAYGEM_INLINE mask at_most(lane a, lane b) { return (mask)RAYGEM_X86(cmple)(a, b); }
RAYGEM_INLINE mask equal(lane a, lane b) { return (mask)RAYGEM_X86(cmpeq)(a, b); }
#else
RAYGEM_INLINE mask less(lane a, lane b) { return (mask)(a < b); }
RAYGEM_INLINE mask at_most(lane a, lane b) { return (mask)(a <= b); }
RAYGEM_INLINE mask equal(lane a, lane b) { return (mask)(a == b); }
#endif

RAYGEM_INLINE mask invert(mask m) { return ~m; }

RAYGEM_INLINE lane pick(mask m, lane yes, lane no) {
#if defined(__x86_64__) && RAYGEM_LANE_BYTES == 32
    return RAYGEM_X86(blendv)(no, yes, (lane)m);
#else
    return (lane)((m & (mask)yes) | (~m & (mask)no));
#endif
}

#ifdef __x86_64__

RAYGEM_INLINE unsigned lanes_set(mask m) { return (unsigned)RAYGEM_X86(movemask)((lane)m); }
RAYGEM_INLINE unsigned signs_set(lane_bits a) { return lanes_set(a); }
RAYGEM_INLINE lane minimum(lane a, lane b) { return RAYGEM_X86(min)(a, b); }
RAYGEM_INLINE lane maximum(lane a, lane b) { return RAYGEM_X86(max)(a, b); }
RAYGEM_INLINE lane square_root(lane a) { return RAYGEM_X86(sqrt)(a); }

#else

RAYGEM_INLINE unsigned lanes_set(mask m) {
    unsigned bits = 0;
    for (int i = 0; i < LANE_COUNT; i++) {
        bits |= (unsigned)(m[i] & (1 << i));
    }
    return bits;
}

RAYGEM_INLINE unsigned signs_set(lane_bits a) { return lanes_set(a < 0); }
RAYGEM_INLINE lane minimum(lane a, lane b) { return pick(less(a, b), a, b); }
RAYGEM_INLINE lane maximum(lane a, lane b) { return pick(less(b, a), a, b); }

RAYGEM_INLINE lane square_root(lane a) {
#ifdef __aarch64__
    return RAYGEM_BY_PRECISION((lane)vsqrtq_f64((float64x2_t)a), (lane)vsqrtq_f32((float32x4_t)a));
#else
    for (int i = 0; i < LANE_COUNT; i++) {
        a[i] = RAYGEM_BY_PRECISION(sqrt(a[i]), sqrtf(a[i]));
    }
    return a;
#endif
}

#endif

#if defined(__x86_64__) && RAYGEM_LANE_BITS == 32
RAYGEM_INLINE lane rough_reciprocal(lane a) { return RAYGEM_X86(rcp)(a); }
RAYGEM_INLINE lane rough_reciprocal_root(lane a) { return RAYGEM_X86(rsqrt)(a); }
#else
RAYGEM_INLINE lane rough_reciprocal(lane a) { return 1 / a; }
RAYGEM_INLINE lane rough_reciprocal_root(lane a) { return 1 / square_root(a); }
#endif
