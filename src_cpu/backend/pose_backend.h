/* Where a back end meets the pose code: linear hypotheses and scoring, on checked arguments. */
#ifndef RAYGEM_SRC_BACKEND_POSE_BACKEND_H
#define RAYGEM_SRC_BACKEND_POSE_BACKEND_H

#include <raygem/pose.h>

enum { RAYGEM_ROW_SIZE = 12, RAYGEM_LINEAR_SAMPLE_SIZE = 17 };

/* Finite rows, centred and scaled, with unit directions: origin and direction in frame 1, then in
 * frame 2. Number j of row i is columns[j * stride + i]. Poses are in the same frames. */
typedef struct raygem_pose_columns {
    raygem_pose_kind kind;
    size_t count;
    size_t stride;
    const double *columns;
    double threshold_rad;
} raygem_pose_columns;

/* All pointers are the host's, and no count is zero. A session stays on the thread that opened it.
 * A function that fails has set raygem_last_error(). */
typedef struct raygem_pose_backend {
    /* The most samples that best_linear() is handed at a time. */
    size_t round_size;

    /* `rows` and `options` outlive the session. After a failure there is nothing to close. */
    raygem_error (*open)(const raygem_pose_columns *rows, const raygem_pose_options *options,
                         void **session);

    /* The kernel's linear_motion() of each sample. */
    raygem_error (*linear)(void *session, const size_t *samples, size_t sample_size,
                           size_t sample_count, raygem_pose *poses);

    /* The kernel's score_rows() of each pose. Either output may be NULL. */
    raygem_error (*score)(void *session, const raygem_pose *poses, size_t pose_count,
                          size_t *inlier_counts, double *costs);

    /* Both at once, handing back only the first pose of least cost, which may be NaN. */
    raygem_error (*best_linear)(void *session, const size_t *samples, size_t sample_size,
                                size_t sample_count, raygem_pose *best);

    /* Returns `outcome`, or its own failure if that was RAYGEM_OK. */
    raygem_error (*close)(void *session, raygem_error outcome);
} raygem_pose_backend;

/* Fails with what is missing where CUDA cannot run. */
raygem_error raygem_cuda_pose_backend(const raygem_pose_backend **backend);

#endif
