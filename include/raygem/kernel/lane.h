/* The type `lane`, its scalar `real`, and `mask`, the result of a comparison.
 *
 * Lanes take + - * / with each other, with a `real` and with an integer literal; wrap any other
 * constant in splat(), or float kernels would compute in double. Masks take & and |.
 * Comparisons are false for NaN. No operation but any_lane() and all_lanes() crosses lanes. */

#if RAYGEM_LANE_BITS == 64
typedef double real;
typedef int64_t real_bits;
#elif RAYGEM_LANE_BITS == 32
typedef float real;
typedef int32_t real_bits;
#else
#error "define RAYGEM_LANE_BITS as 32 or 64"
#endif

/* Picks a constant for this precision. */
#undef RAYGEM_BY_PRECISION
#if RAYGEM_LANE_BITS == 64
#define RAYGEM_BY_PRECISION(in_double, in_float) (in_double)
#else
#define RAYGEM_BY_PRECISION(in_double, in_float) (in_float)
#endif

#define RAYGEM_EPSILON RAYGEM_BY_PRECISION(DBL_EPSILON, FLT_EPSILON)
#define RAYGEM_SMALLEST RAYGEM_BY_PRECISION(DBL_MIN, FLT_MIN)
#define RAYGEM_LARGEST RAYGEM_BY_PRECISION(DBL_MAX, FLT_MAX)
#define RAYGEM_EXPONENT_MASK RAYGEM_BY_PRECISION(INT64_C(0x7ff0000000000000), 0x7f800000)

#ifndef RAYGEM_LANE_BYTES
#include <raygem/kernel/lane_scalar.h>
#else
#include <raygem/kernel/lane_vector.h>
#endif

RAYGEM_INLINE mask greater(lane a, lane b) { return less(b, a); }
RAYGEM_INLINE mask at_least(lane a, lane b) { return at_most(b, a); }
RAYGEM_INLINE mask every_lane(void) { return equal(splat(0), splat(0)); }
RAYGEM_INLINE int all_lanes(mask m) { return !any_lane(invert(m)); }
RAYGEM_INLINE mask is_finite(lane a) { return at_most(absolute(a), splat(RAYGEM_LARGEST)); }
RAYGEM_INLINE lane square(lane a) { return a * a; }
RAYGEM_INLINE lane halve(lane a) { return a * splat(0.5F); }
RAYGEM_INLINE lane clamp(lane a, lane low, lane high) { return minimum(maximum(a, low), high); }
RAYGEM_INLINE lane negate_where(mask m, lane a) { return pick(m, -a, a); }

/* How many of the items from `first` up to `count` go into one vector. */
RAYGEM_INLINE size_t lanes_used(size_t first, size_t count) {
    return count - first < LANE_COUNT ? count - first : (size_t)LANE_COUNT;
}
