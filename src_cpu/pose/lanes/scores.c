/* The scores and misses of a caller's poses, in double and a row a lane, so that one pose alone
 * costs what it does among many. */
#include "backend/stage_routines.h"
#include "row_lanes.h"

/* So many poses take turns on so many rows, which then stay in the cache. */
enum { POSES_AT_ONCE = 8, ROWS_AT_ONCE = 16 * SIFTED_ROWS };

typedef struct scored_pose {
    motion exact;
    lane inlier_cost;
    double inliers;
    rough_pose rough;
    int is_finite;
    int sifts; /* the sieve pays only while few rows are inliers */
} scored_pose;

static int is_finite_pose(motion m) {
    return all_lanes(is_finite(inner(m.rotation, m.rotation) + dot(m.translation, m.translation)));
}

static void begin_pose(const stage_rows *rows, const raygem_pose *pose, scored_pose *p) {
    p->exact = splat_pose(pose);
    p->inlier_cost = splat(0);
    p->inliers = 0;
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

RAYGEM_INLINE double add_misses(const lane *misses, size_t count, double threshold_rad,
                                scored_pose *p) {
    const lane limit = splat_square(threshold_rad);
    lane inliers = splat(0);
    lane cost = splat(0);
    for (size_t i = 0; i < count; i++) {
        const mask fits = less(misses[i], limit);
        inliers += only_where(fits, splat(1));
        cost += only_where(fits, misses[i]);
    }
    const double found = total(inliers);
    p->inliers += found;
    p->inlier_cost += cost;
    return found;
}

RAYGEM_INLINE void score_block(raygem_pose_kind kind, const stage_rows *rows, size_t first,
                               size_t count, scored_pose *p) {
    const lane_columns exact = rows->exact;
    lane misses[SIFTED_ROWS / LANE_COUNT];
    size_t used = 0;
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        misses[used++] = miss_at(kind, &exact, p->exact, first + i);
    }
    p->sifts = add_misses(misses, used, rows->threshold_rad, p) < 0.3 * SIFTED_ROWS;
}

RAYGEM_INLINE lane gathered(const real *column, const size_t *list) {
    lane numbers = splat(0);
    RAYGEM_UNROLL
    for (int k = 0; k < LANE_COUNT; k++) {
        numbers[k] = column[list[k]];
    }
    return numbers;
}

/* The list has room to be filled up to a whole vector. */
RAYGEM_INLINE void score_listed(raygem_pose_kind kind, const stage_rows *rows, size_t *list,
                                size_t count, scored_pose *p) {
    const row_table table = table_of(&rows->exact);
    for (size_t k = 0; k < LANE_COUNT; k++) {
        list[count + k] = 0;
    }
    lane misses[ROWS_AT_ONCE / 2 / LANE_COUNT + 1];
    size_t used = 0;
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        lane numbers[12];
        RAYGEM_UNROLL
        for (size_t j = 0; j < 12; j++) {
            numbers[j] = gathered(table.columns + j * table.stride, list + i);
        }
        const lane sharpness = gathered(sharpness_column(table), list + i);
        misses[used++] = squared_miss(kind, p->exact, match_at(numbers)) * sharpness;
    }
    for (size_t k = count % LANE_COUNT; k > 0 && k < LANE_COUNT; k++) {
        misses[used - 1][k] = INFINITY;
    }
    add_misses(misses, used, rows->threshold_rad, p);
}

/* A block's rows that pass the sieve join a list, unless they are so many that gathering them would
 * cost more than scoring all. */
RAYGEM_INLINE void score_tile(raygem_pose_kind kind, const stage_rows *rows, row_sieve *sieve,
                              size_t begin, scored_pose *p) {
    size_t list[ROWS_AT_ONCE / 2 + LANE_COUNT];
    size_t listed = 0;
    const size_t end =
        rows->exact.count < begin + ROWS_AT_ONCE ? rows->exact.count : begin + ROWS_AT_ONCE;
    for (size_t first = begin; first < end; first += SIFTED_ROWS) {
        const size_t count = end - first < SIFTED_ROWS ? end - first : SIFTED_ROWS;
        uint64_t passed = UINT64_MAX >> (SIFTED_ROWS - count);
        if (p->sifts) {
            passed &= sieve(rows, &p->rough, first);
        }
        if (2 * (size_t)__builtin_popcountll(passed) > count) {
            score_block(kind, rows, first, count, p);
            continue;
        }
        for (; passed != 0; passed &= passed - 1) {
            list[listed++] = first + (size_t)__builtin_ctzll(passed);
        }
    }
    score_listed(kind, rows, list, listed, p);
}

static void score_rows_from(const stage_rows *rows, row_sieve *sieve, size_t begin,
                            scored_pose *p) {
    if (rows->exact.kind == RAYGEM_RELATIVE_POSE) {
        score_tile(RAYGEM_RELATIVE_POSE, rows, sieve, begin, p);
    } else if (rows->exact.kind == RAYGEM_ABSOLUTE_POSE) {
        score_tile(RAYGEM_ABSOLUTE_POSE, rows, sieve, begin, p);
    } else {
        score_tile(RAYGEM_POINT_POSE, rows, sieve, begin, p);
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
            const double inliers = some[k].inliers;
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
