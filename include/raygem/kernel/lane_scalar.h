/* A lane of one number: a CUDA thread, or plain scalar code. */

typedef real lane;
typedef int mask;
enum { LANE_COUNT = 1 };

RAYGEM_INLINE lane splat(real x) { return x; }
RAYGEM_INLINE mask less(lane a, lane b) { return (mask)(a < b); }
RAYGEM_INLINE mask at_most(lane a, lane b) { return (mask)(a <= b); }
RAYGEM_INLINE mask equal(lane a, lane b) { return (mask)(a == b); }
RAYGEM_INLINE mask invert(mask m) { return m ^ 1; }
RAYGEM_INLINE unsigned lanes_set(mask m) { return (unsigned)m; }
RAYGEM_INLINE int any_lane(mask m) { return m; }
RAYGEM_INLINE lane pick(mask m, lane yes, lane no) { return m != 0 ? yes : no; }

/* Both give b if either is NaN, as on vectors. */
RAYGEM_INLINE lane minimum(lane a, lane b) { return a < b ? a : b; }
RAYGEM_INLINE lane maximum(lane a, lane b) { return a > b ? a : b; }

RAYGEM_INLINE lane absolute(lane a) { return RAYGEM_BY_PRECISION(fabs(a), fabsf(a)); }
RAYGEM_INLINE lane square_root(lane a) { return RAYGEM_BY_PRECISION(sqrt(a), sqrtf(a)); }
RAYGEM_INLINE lane rough_reciprocal(lane a) { return 1 / a; }

RAYGEM_INLINE lane rough_reciprocal_root(lane a) {
#ifdef __CUDA_ARCH__
    return RAYGEM_BY_PRECISION(rsqrt(a), rsqrtf(a));
#else
    return 1 / square_root(a);
#endif
}

RAYGEM_INLINE lane floor_to_power_of_two(lane a) {
    real_bits bits;
    memcpy(&bits, &a, sizeof bits);
    bits &= RAYGEM_EXPONENT_MASK;
    memcpy(&a, &bits, sizeof a);
    return a;
}
