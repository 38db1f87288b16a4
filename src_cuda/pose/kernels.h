/* The pose kernels. Every pointer here is the device's, and poses are in the caller's frames. */
#ifndef RAYGEM_CUDA_POSE_KERNELS_H
#define RAYGEM_CUDA_POSE_KERNELS_H

#include <cuda_runtime_api.h>

#include "pose_backend.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A warp scores one pose against a span of rows, and a launch covers a tile of spans. */
enum {
    RAYGEM_SPAN_ROWS = 512,
    RAYGEM_TILE_SPANS = 16,
    RAYGEM_TILE_ROWS = RAYGEM_TILE_SPANS * RAYGEM_SPAN_ROWS
};

/* A residual l2' E l1 is the product of two vectors of this many terms. Each vector is followed by
 * its reach, which is its share in a bound on the length of the baseline, and a row's then by the
 * largest residual over that length that an inlier can have. */
enum { RAYGEM_TERMS = 18, RAYGEM_POSE_TERMS = 19, RAYGEM_ROW_TERMS = 20 };

typedef struct raygem_tally {
    size_t inliers;
    double inlier_cost;
} raygem_tally;

typedef struct raygem_linear_job {
    raygem_pose_columns rows;
    const size_t *samples;
    size_t sample_size, sample_count;
    raygem_pose_arrays poses;
} raygem_linear_job;

typedef struct raygem_score_job {
    raygem_pose_columns rows;
    raygem_pose_arrays poses;
    size_t pose_count;
    size_t first_row, row_count; /* the tile */
    raygem_tally *tallies;       /* RAYGEM_TILE_SPANS a pose; the first tile resets them */
    size_t *inlier_counts;       /* this and the next may be NULL */
    double *costs;
    /* The screen, all NULL without one. */
    float *row_terms;  /* term j of row i at j * rows.count + i */
    float *pose_terms; /* pose after pose */
    float *residuals;  /* of the tile's rows, pose after pose */
} raygem_score_job;

cudaError_t raygem_launch_linear(const raygem_linear_job *job, cudaStream_t stream);

cudaError_t raygem_launch_row_terms(const raygem_score_job *job, cudaStream_t stream);
cudaError_t raygem_launch_pose_terms(const raygem_score_job *job, cudaStream_t stream);
cudaError_t raygem_launch_score_tile(const raygem_score_job *job, cudaStream_t stream);

/* After the last tile: turns the tallies into counts and costs. */
cudaError_t raygem_launch_totals(const raygem_score_job *job, cudaStream_t stream);

#ifdef __cplusplus
}
#endif

#endif
