/* Rules out most rows of a wrong pose by their linear residual, in 16 bits.
 *
 * In front or behind, an inlier's residual is less than its baseline times its threshold, or
 * sqrt(2) times that for ray pairs. A baseline is no longer than |t| and the row's reach together.
 * So the bound, like the residual, is a sum of products of a row's terms and a pose's. The terms of
 * each row and each pose are scaled to fit fixed point, which changes no comparison. */
#ifndef RAYGEM_SRC_POSE_LANES_LINEAR_SIEVE_H
#define RAYGEM_SRC_POSE_LANES_LINEAR_SIEVE_H

#include "fixed_point.h"
#include "linear_residual.h"
#include "row_lanes.h"

enum {
    /* The terms of the residual are followed by those of its bound. */
    BOUND_TERMS = 2,
    MOST_SIEVE_TERMS = MOST_TERMS + BOUND_TERMS,
    /* Two vectors of rows share one of fixed point, and each has a bit in 16. Of the widest, half
     * as many fill the first-level cache. */
    MOST_SIFTED_PAIRS = LANE_COUNT < 16 ? 16 : 8
};

/* A share of the reach that covers the terms' rounding in float, and a rotation's defect. */
static const float linear_rounding = 1e-5F;

/* Of either product in the bound, so that their sum stays in range. */
static const float largest_bound = 0.25F;

RAYGEM_INLINE size_t sieve_term_count(raygem_pose_kind kind, int shares_origins) {
    return term_count(kind, shares_origins) + BOUND_TERMS;
}

/* Within a camera pair, lengths are in units of its baseline, and `reach` is not used. Padding has
 * a threshold of NaN, and gets a negative bound. */
RAYGEM_INLINE void put_sieve_row(raygem_pose_kind kind, int shares_origins, match row, lane reach,
                                 lane threshold, lane *terms) {
    const size_t count = term_count(kind, shares_origins);
    const lane limit =
        threshold * (kind == RAYGEM_RELATIVE_POSE ? 1.415F : 1.001F) + linear_rounding;
    const lane size = shares_origins ? splat(1) : maximum(reach, splat(1));
    const lane weight = 1 / (size * maximum(limit * (1 / largest_bound), splat(1)));
    lane unscaled[MOST_TERMS];
    put_row_terms(kind, row, unscaled);
    RAYGEM_UNROLL
    for (size_t j = 0; j < count; j++) {
        terms[j] = unscaled[j] * weight;
    }
    const mask is_row = is_finite(threshold);
    const lane none = splat(-2 * largest_bound);
    terms[count] = pick(is_row, limit * weight * (shares_origins ? splat(1) : reach), none);
    terms[count + 1] = pick(is_row, limit * weight, none);
}

/* `reach` is at least |t|. Within a camera pair, `m` holds its heading in place of t, and `reach`
 * is the error of that. Both numbers of a pair are the same. */
RAYGEM_INLINE void put_sieve_poses(raygem_pose_kind kind, int shares_origins, motion m, lane reach,
                                   fixed_pairs *terms) {
    const size_t count = term_count(kind, shares_origins);
    /* A heading with too large an error gets no terms, and so lets all rows pass. */
    const lane weight = shares_origins ? only_where(less(reach, splat(largest_bound)), splat(1))
                                       : 1 / maximum(reach, splat(1));
    lane unscaled[MOST_SIEVE_TERMS];
    put_pose_terms(kind, m, unscaled);
    unscaled[count] = splat(1);
    unscaled[count + 1] = reach;
    RAYGEM_UNROLL
    for (size_t j = 0; j < count + BOUND_TERMS; j++) {
        terms[j] = fixed_pairs_of(unscaled[j] * weight, unscaled[j] * weight);
    }
}

/* `rows` holds the terms of each pair of vectors. Gives a bit for each vector that may hold an
 * inlier of pose k: bit i for the first of pair i, and bit MOST_SIFTED_PAIRS + i for the second. */
RAYGEM_INLINE uint32_t sift(raygem_pose_kind kind, int shares_origins, const fixed *rows,
                            size_t pair_count, const fixed_pairs *poses, size_t k) {
    const size_t count = term_count(kind, shares_origins);
    fixed pose[MOST_SIEVE_TERMS];
    RAYGEM_UNROLL
    for (size_t j = 0; j < count; j++) {
        pose[j] = spread_fixed(poses + j, k);
    }
    const fixed of_rows_reach = spread_fixed(poses + count, k);
    const fixed of_own_reach = spread_fixed(poses + count + 1, k);
    /* Half a unit for each product, and half a unit times the other factor for each term. */
    const uint16_t rounding_units = (uint16_t)(count + 5);
    fixed near = {0};
#pragma GCC unroll 2
    for (size_t i = pair_count; i-- > 0;) {
        const fixed *row = rows + i * (count + BOUND_TERMS);
        fixed residual = rounded_product(pose[0], row[0]);
        RAYGEM_UNROLL
        for (size_t j = 1; j < count; j++) {
            residual += rounded_product(pose[j], row[j]);
        }
        /* Within a camera pair the factors that are left out are all but 1, and no more. */
        const fixed bound = shares_origins ? row[count] + (of_own_reach + rounding_units)
                                           : rounded_product(of_rows_reach, row[count]) +
                                                 rounded_product(of_own_reach, row[count + 1]) +
                                                 rounding_units;
        near = near + near - (fixed)(magnitude(residual) < (signed_fixed)bound);
    }
    const uint32_t both = union_of((fixed_pairs)near);
    return (both & UINT16_MAX) | both >> 16 << MOST_SIFTED_PAIRS;
}

#endif
