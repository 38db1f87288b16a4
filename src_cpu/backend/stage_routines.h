/* The lane code that scores a caller's poses, which is built once for each instruction set. */
#ifndef RAYGEM_SRC_BACKEND_STAGE_ROUTINES_H
#define RAYGEM_SRC_BACKEND_STAGE_ROUTINES_H

#include "pose/routines.h"

typedef struct stage_rows {
    lane_columns exact; /* in double */
    lane_columns rough; /* in float */
    double threshold_rad;
    double reach; /* no row's two origins add up to a greater length */
} stage_rows;

typedef struct rough_pose {
    float numbers[12];
    float slack; /* what rounding may add to a squared residual */
} rough_pose;

enum { SIFTED_ROWS = 64 };

/* A bit for each of the SIFTED_ROWS rows from `first` on, which is set unless float arithmetic
 * proves the row an outlier. */
typedef uint64_t row_sieve(const stage_rows *rows, const rough_pose *pose, size_t first);

/* Either output of these may be NULL. */
typedef void stage_scorer(const stage_rows *rows, row_sieve *sieve, const raygem_pose *poses,
                          size_t count, size_t *inlier_counts, double *costs);
typedef void miss_measurer(const stage_rows *rows, const raygem_pose *pose, double *misses_rad,
                           uint8_t *inlier_mask);

#endif
