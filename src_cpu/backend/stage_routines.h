/* The lane code that scores a caller's poses, which is built once for each instruction set. */
#ifndef RAYGEM_SRC_BACKEND_STAGE_ROUTINES_H
#define RAYGEM_SRC_BACKEND_STAGE_ROUTINES_H

#include "pose/routines.h"

enum { LONGEST_STRETCH = 256, POSES_COUNTED_AT_ONCE = 512 };

/* It begins a whole vector, and is padded to one with rows whose sharpness is NaN. */
typedef struct row_stretch {
    size_t first, count;
    int shares_origins; /* its rows are ray pairs of one camera pair */
    int continues;      /* it was cut from the one before only for their length */
} row_stretch;

/* The rows in an order of their own. */
typedef struct scoring_rows {
    lane_columns exact; /* in double */
    lane_columns rough; /* in float */
    row_stretch *stretches;
    size_t stretch_count;
    double reach; /* no row's two origins add up to a greater length */
    void *block;
} scoring_rows;

typedef struct stage_rows {
    lane_columns exact; /* in the caller's order */
    double threshold_rad;
    scoring_rows scoring;
} stage_rows;

typedef struct rough_pose {
    float numbers[12];
    float slack; /* what rounding may add to a squared residual */
    float limit; /* the squared threshold */
} rough_pose;

/* Sets a bit for each row of the stretch that float arithmetic proves an outlier. */
typedef void row_sieve(const lane_columns *rows, const row_stretch *stretch, const rough_pose *pose,
                       uint64_t *outliers);

/* Whether a row of `rows->scoring` is an inlier, in double. */
typedef int row_judge(const stage_rows *rows, const raygem_pose *pose, size_t row);

/* The count of a pose for which float is too coarse, or which is no rotation. */
#define NOT_COUNTED SIZE_MAX

/* For up to POSES_COUNTED_AT_ONCE poses. */
typedef void inlier_counter(const stage_rows *rows, row_judge *fits_in_double,
                            const raygem_pose *poses, size_t count, size_t *inlier_counts);

/* Either output of these may be NULL. */
typedef void stage_scorer(const stage_rows *rows, row_sieve *sieve, const raygem_pose *poses,
                          size_t count, size_t *inlier_counts, double *costs);
typedef void miss_measurer(const stage_rows *rows, const raygem_pose *pose, double *misses_rad,
                           uint8_t *inlier_mask);

#endif
