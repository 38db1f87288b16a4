#ifndef RAYGEM_SRC_POSE_RANDOM_H
#define RAYGEM_SRC_POSE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* Steele, Lea and Flood's SplitMix64. Any state is a good seed. */
typedef struct random_bits {
    uint64_t state;
} random_bits;

static inline uint64_t next_bits(random_bits *random) {
    uint64_t z = random->state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

/* `bound` is below 2^32. */
static inline size_t random_below(random_bits *random, size_t bound) {
    return (size_t)(((next_bits(random) >> 32) * bound) >> 32);
}

/* From -1 to 1. */
static inline float random_signed(random_bits *random) {
    return (float)(next_bits(random) >> 40) * 0x1p-23F - 1;
}

#endif
