/* A lane as a GCC/Clang vector, with the few operations that need an instruction set's help. */

typedef real lane __attribute__((vector_size(RAYGEM_LANE_BYTES)));
typedef real_bits lane_bits __attribute__((vector_size(RAYGEM_LANE_BYTES)));
enum { LANE_COUNT = RAYGEM_LANE_BYTES / sizeof(real) };

RAYGEM_INLINE lane splat(real x) {
    const lane zero = {0};
    return x - zero;
}

RAYGEM_INLINE lane absolute(lane a) { return (lane)((lane_bits)a & ~(lane_bits)splat(-0.0F)); }

/* Of |a|; zero for a subnormal. */
RAYGEM_INLINE lane floor_to_power_of_two(lane a) {
    return (lane)((lane_bits)a & RAYGEM_EXPONENT_MASK);
}

/* Each of these defines mask, the comparisons, pick, lanes_set and signs_set (a bit a lane),
 * minimum and maximum (b if either is NaN), square_root, and the rough reciprocals (good to 11 bits
 * or more). */
#if RAYGEM_LANE_BYTES == 64
#include <raygem/kernel/lane_avx512.h>
#else
#include <raygem/kernel/lane_narrow.h>
#endif

RAYGEM_INLINE int any_lane(mask m) { return lanes_set(m) != 0; }
