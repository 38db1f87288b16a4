/* Consecutive rows, with all that the counting of inliers can work out before it has a pose. */
#ifndef RAYGEM_SRC_POSE_LANES_ROW_BLOCK_H
#define RAYGEM_SRC_POSE_LANES_ROW_BLOCK_H

#include "backend/stage_routines.h"
#include "linear_sieve.h"
#include "rough_fit.h"
#include "row_lanes.h"

enum {
    PAIR_ROWS = 2 * LANE_COUNT,
    BLOCK_VECTORS = 2 * MOST_SIFTED_PAIRS,
    BLOCK_ROWS = BLOCK_VECTORS * LANE_COUNT
};

typedef struct row_vector {
    match rows;
    rough_limits limits;
    lane reach;    /* |o1| + |o2| */
    unsigned used; /* a bit for each lane that is no padding */
} row_vector;

typedef struct row_block {
    size_t first, count;
    size_t pair_count; /* of vectors */
    float least_threshold;
    fixed terms[MOST_SIFTED_PAIRS * MOST_SIEVE_TERMS];
    row_vector vectors[BLOCK_VECTORS]; /* each in the place of its bit from sift() */
} row_block;

RAYGEM_INLINE lane norm_of(vec3 v) { return square_root(dot(v, v)); }

RAYGEM_INLINE size_t first_row_at(const row_block *block, size_t place) {
    return block->first + (place % MOST_SIFTED_PAIRS * 2 + place / MOST_SIFTED_PAIRS) * LANE_COUNT;
}

/* Returns the rows' thresholds, which are NaN for padding. A vector past the block is all padding.
 */
RAYGEM_INLINE lane describe_vector(raygem_pose_kind kind, int shares_origins,
                                   const stage_rows *rows, row_block *block, size_t place,
                                   lane *terms) {
    const lane_columns *rough = &rows->scoring.rough;
    const size_t first = first_row_at(block, place);
    const int is_past = first >= block->first + block->count;
    const match row = rows_from(table_of(rough), is_past ? block->first : first);
    const lane sharpness = is_past ? splat(NAN) : sharpness_at(rough, first);
    const lane threshold =
        maximum(splat(finest_threshold), (float)rows->threshold_rad / square_root(sharpness));
    const lane reach = norm_of(row.origin1) + norm_of(row.origin2);
    put_sieve_row(kind, shares_origins, row, reach, threshold, terms);
    block->vectors[place] =
        (row_vector){row, limits_at(threshold), reach, lanes_set(is_finite(threshold))};
    return threshold;
}

/* The block has its `first` and `count`. */
RAYGEM_INLINE void describe_rows(raygem_pose_kind kind, int shares_origins, const stage_rows *rows,
                                 row_block *block) {
    const size_t terms_used = sieve_term_count(kind, shares_origins);
    lane least = splat(INFINITY);
    block->pair_count = (block->count + PAIR_ROWS - 1) / PAIR_ROWS;
    for (size_t pair = 0; pair < block->pair_count; pair++) {
        lane terms[2][MOST_SIEVE_TERMS];
        RAYGEM_NEVER_UNROLL
        for (size_t half = 0; half < 2; half++) {
            const size_t place = half * MOST_SIFTED_PAIRS + pair;
            least = minimum(describe_vector(kind, shares_origins, rows, block, place, terms[half]),
                            least);
        }
        for (size_t j = 0; j < terms_used; j++) {
            block->terms[pair * terms_used + j] = (fixed)fixed_pairs_of(terms[0][j], terms[1][j]);
        }
    }
    for (int k = 1; k < LANE_COUNT; k++) {
        least = minimum(least, splat(least[k]));
    }
    block->least_threshold = least[0];
}

#endif
