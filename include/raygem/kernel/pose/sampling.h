/* Random samples of rows. A sample depends on its number alone, so any thread can draw it. Nothing
 * here depends on the precision: include it once, outside any namespace. */
#ifndef RAYGEM_KERNEL_POSE_SAMPLING_H
#define RAYGEM_KERNEL_POSE_SAMPLING_H

#include <stddef.h>

#include <raygem/kernel/prelude.h>

/* Steele, Lea and Flood's SplitMix64. Any state is a good seed. */
typedef struct random_bits {
    uint64_t state;
} random_bits;

RAYGEM_INLINE uint64_t next_bits(random_bits *random) {
    uint64_t z = random->state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

/* Each sample has a stretch of the sequence to itself, longer than it can use. */
RAYGEM_INLINE random_bits bits_of_sample(uint64_t seed, uint64_t number) {
    const random_bits random = {seed + 64 * number * UINT64_C(0x9e3779b97f4a7c15)};
    return random;
}

/* `bound` is below 2^32. */
RAYGEM_INLINE size_t random_below(random_bits *random, size_t bound) {
    return (size_t)(((next_bits(random) >> 32) * bound) >> 32);
}

/* From -1 to 1. */
RAYGEM_INLINE float random_signed(random_bits *random) {
    return (float)(next_bits(random) >> 40) / (1 << 23) - 1;
}

/* A row, and where the entries of its group lie in the pool. */
typedef struct pool_entry {
    uint32_t row, group_first, group_size;
} pool_entry;

/* The rows to draw from. The first `grouped_count` are in groups large enough to draw from. */
typedef struct row_pool {
    const pool_entry *entries;
    uint32_t count, grouped_count, group_count;
} row_pool;

/* So many rows from each of so many groups, and then others: from outside the group, if any. */
typedef struct sample_recipe {
    uint32_t groups, rows_per_group, other_rows;
} sample_recipe;

RAYGEM_INLINE size_t size_of_sample(sample_recipe recipe) {
    return recipe.groups * recipe.rows_per_group + recipe.other_rows;
}

/* Floyd's way to draw `count` distinct numbers below `bound`. */
RAYGEM_INLINE void draw_distinct(random_bits *random, size_t bound, size_t count, size_t *drawn) {
    for (size_t i = 0; i < count; i++) {
        const size_t top = bound - count + i;
        const size_t number = random_below(random, top + 1);
        int taken = 0;
        for (size_t j = 0; j < i; j++) {
            taken |= (int)(drawn[j] == number);
        }
        drawn[i] = taken != 0 ? top : number;
    }
}

/* Groups are chosen in proportion to their size. Where none is left to take the other rows from,
 * the first row stands in for them. */
RAYGEM_INLINE void draw_sample(row_pool pool, sample_recipe recipe, random_bits *random,
                               size_t *sample) {
    pool_entry group = {0, 0, 0};
    size_t stand_in = 0;
    size_t *next = sample;
    for (uint32_t k = 0; k < recipe.groups; k++) {
        group = pool.entries[random_below(random, pool.grouped_count)];
        draw_distinct(random, group.group_size, recipe.rows_per_group, next);
        for (uint32_t i = 0; i < recipe.rows_per_group; i++, next++) {
            *next = pool.entries[group.group_first + *next].row;
            stand_in = next == sample ? *next : stand_in;
        }
    }
    const size_t others = pool.count - group.group_size;
    if (others >= recipe.other_rows) {
        draw_distinct(random, others, recipe.other_rows, next);
    }
    for (uint32_t i = 0; i < recipe.other_rows; i++, next++) {
        *next =
            others < recipe.other_rows
                ? stand_in
                : pool.entries[*next < group.group_first ? *next : *next + group.group_size].row;
    }
}

/* Whether a pose is unlikely to have `share` of inliers. Rows are in random order, so the inliers
 * among the first ones are binomial. */
RAYGEM_INLINE int falls_short(size_t inliers, size_t seen, float share) {
    const float deviations = 2.3F;
    const float expected = share * (float)seen;
    const float shortfall = expected - (float)inliers;
    return (int)(shortfall > 0 &&
                 shortfall * shortfall > deviations * deviations * expected * (1 - share));
}

/* The random part of a six-ray solver's start: see six_ray_start(). */
typedef struct pose_guess {
    float jolt[4];
    float length;
} pose_guess;

/* Ray pairs start from their own hint of the rotation, half of them jolted, and from lengths
 * between a quarter of the rig's size and 64 times it. Lines give no hint. */
RAYGEM_INLINE pose_guess draw_guess(int has_hint, random_bits *random) {
    const float reach = has_hint != 0 ? 0.3F * (float)(next_bits(random) & 1) : 1;
    pose_guess guess;
    guess.jolt[0] = has_hint != 0 ? 1 : random_signed(random);
    for (int j = 1; j < 4; j++) {
        guess.jolt[j] = reach * random_signed(random);
    }
    guess.length = has_hint != 0 ? exp2f(2 + 4 * random_signed(random)) : 0;
    return guess;
}

/* The solvers that turn samples into poses. */
typedef enum pose_solver {
    SOLVE_FIVE_PLUS_ONE,
    SOLVE_THREE_LINES,
    SOLVE_THREE_POINTS,
    SOLVE_SIX_ROWS,    /* from a guess */
    SOLVE_THREE_PAIRS, /* under a given rotation */
    SOLVE_LINEAR
} pose_solver;

#endif
