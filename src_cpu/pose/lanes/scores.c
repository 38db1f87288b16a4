/* The scores and misses of a caller's poses, in double and a row a lane, so that one pose alone
 * costs what it does among many. */
#include "backend/stage_routines.h"
#include "row_lanes.h"

/* So many poses take turns on so many rows, which then stay in the cache. */
enum { POSES_AT_ONCE = 8, ROWS_AT_ONCE = 16 * SIFTED_ROWS };

typedef struct scored_pose {
    motion exact;
    lane inliers, inlier_cost;
    rough_pose rough;
    int is_finite;
    int sifts; /* the sieve pays only while most vectors hold no inlier */
} scored_pose;

static int is_finite_pose(motion m) {
    return all_lanes(is_finite(inner(m.rotation, m.rotation) + dot(m.translation, m.translation)));
}

static void begin_pose(const stage_rows *rows, const raygem_pose *pose, scored_pose *p) {
    p->exact = splat_pose(pose);
    p->inliers = p->inlier_cost = splat(0);
    p->is_finite = is_finite_pose(p->exact);
    p->sifts = 1;
    /* A residual's rounding stays under 5e-6 of the reach, even for a matrix that is no rotation.
     */
    const double gain = sqrt(1 + inner(p->exact.rotation, p->exact.rotation)[0]) / 2;
    const double length = sqrt(dot(p->exact.translation, p->exact.translation)[0]);
    const double reach = 2 * gain * (length + 2 * gain * rows->reach);
    const int fits_float = gain < 1e3 && reach < 1e12;
    p->rough.slack = fits_float ? (float)(2e-10 * reach * reach + 1e-30) : INFINITY;
    for (int j = 0; j < 12; j++) {
        const double number = j < 9 ? pose->rotation[j] : pose->translation[j - 9];
        p->rough.numbers[j] = fits_float ? (float)number : 0;
    }
}

/* A bit at the first row of each vector that has one set. */
RAYGEM_INLINE uint64_t vectors_among(uint64_t row_bits) {
    RAYGEM_UNROLL
    for (int shift = 1; shift < LANE_COUNT; shift *= 2) {
        row_bits |= row_bits >> shift;
    }
    return row_bits & UINT64_MAX / ((1U << LANE_COUNT) - 1);
}

RAYGEM_INLINE void score_block(raygem_pose_kind kind, const stage_rows *rows, row_sieve *sieve,
                               size_t first, scored_pose *p) {
    const size_t left = rows->exact.count - first;
    uint64_t candidates = left < SIFTED_ROWS ? (UINT64_C(1) << left) - 1 : UINT64_MAX;
    if (p->sifts) {
        candidates &= sieve(rows, &p->rough, first);
    }
    const lane limit = splat_square(rows->threshold_rad);
    lane inliers = p->inliers;
    lane cost = p->inlier_cost;
    int hits = 0;
    for (uint64_t vectors = vectors_among(candidates); vectors != 0; vectors &= vectors - 1) {
        const size_t row = first + (size_t)__builtin_ctzll(vectors);
        const lane miss = miss_at(kind, &rows->exact, p->exact, row);
        const mask fits = less(miss, limit);
        inliers += only_where(fits, splat(1));
        cost += only_where(fits, miss);
        hits += any_lane(fits);
    }
    p->inliers = inliers;
    p->inlier_cost = cost;
    p->sifts = 2 * hits < SIFTED_ROWS / LANE_COUNT;
}

static void score_rows_from(const stage_rows *rows, row_sieve *sieve, size_t begin,
                            scored_pose *p) {
    for (size_t first = begin; first < rows->exact.count && first < begin + ROWS_AT_ONCE;
         first += SIFTED_ROWS) {
        if (rows->exact.kind == RAYGEM_RELATIVE_POSE) {
            score_block(RAYGEM_RELATIVE_POSE, rows, sieve, first, p);
        } else if (rows->exact.kind == RAYGEM_ABSOLUTE_POSE) {
            score_block(RAYGEM_ABSOLUTE_POSE, rows, sieve, first, p);
        } else {
            score_block(RAYGEM_POINT_POSE, rows, sieve, first, p);
        }
    }
}

void RAYGEM_ISA_SYMBOL(score_poses)(const stage_rows *rows, row_sieve *sieve,
                                    const raygem_pose *poses, size_t count, size_t *inlier_counts,
                                    double *costs) {
    for (size_t first = 0; first < count; first += POSES_AT_ONCE) {
        const size_t used = count - first < POSES_AT_ONCE ? count - first : POSES_AT_ONCE;
        scored_pose some[POSES_AT_ONCE];
        for (size_t k = 0; k < used; k++) {
            begin_pose(rows, &poses[first + k], &some[k]);
        }
        for (size_t row = 0; row < rows->exact.count; row += ROWS_AT_ONCE) {
            for (size_t k = 0; k < used; k++) {
                if (some[k].is_finite) {
                    score_rows_from(rows, sieve, row, &some[k]);
                }
            }
        }
        for (size_t k = 0; k < used; k++) {
            const double inliers = total(some[k].inliers);
            const double outliers = (double)rows->exact.count - inliers;
            if (inlier_counts != NULL) {
                inlier_counts[first + k] = (size_t)inliers;
            }
            if (costs != NULL) {
                costs[first + k] = total(some[k].inlier_cost) +
                                   outliers * rows->threshold_rad * rows->threshold_rad;
            }
        }
    }
}

void RAYGEM_ISA_SYMBOL(measure_misses)(const stage_rows *rows, const raygem_pose *pose,
                                       double *misses_rad, uint8_t *inlier_mask) {
    const lane_columns *exact = &rows->exact;
    const motion m = splat_pose(pose);
    const lane most = splat(is_finite_pose(m) ? RAYGEM_LARGEST : 0);
    for (size_t first = 0; first < exact->count; first += LANE_COUNT) {
        const lane found = squared_miss(exact->kind, m, rows_from(table_of(exact), first));
        const lane miss = pick(less(found, most), found, splat(INFINITY));
        const lane angle = square_root(miss);
        const unsigned fits =
            lanes_set(less(miss * sharpness_at(exact, first), splat_square(rows->threshold_rad)));
        for (size_t k = 0; k < lanes_used(first, exact->count); k++) {
            if (misses_rad != NULL) {
                misses_rad[first + k] = angle[k];
            }
            if (inlier_mask != NULL) {
                inlier_mask[first + k] = fits >> k & 1;
            }
        }
    }
}
