/* Where a device meets a prepared problem: linear hypotheses and scoring, on checked arguments. */
#ifndef RAYGEM_SRC_BACKEND_POSE_BACKEND_H
#define RAYGEM_SRC_BACKEND_POSE_BACKEND_H

#include <raygem/problem.h>

enum { RAYGEM_ROW_SIZE = 12, RAYGEM_COLUMN_COUNT = 13, RAYGEM_LINEAR_SAMPLE_SIZE = 17 };

/* Finite rows with unit directions: origin and direction in frame 1, then in frame 2, and then the
 * sharpness. Number j of row i is columns[j * stride + i]. A point X of the caller's frame k is
 * (X - centres[k]) / unit here. */
typedef struct raygem_pose_columns {
    raygem_pose_kind kind;
    size_t count;
    size_t stride;
    const double *columns;
    double threshold_rad;
    double centres[2][3];
    double unit;
} raygem_pose_columns;

/* Pose i starts at rotations[i * rotation_step] and translations[i * translation_step]. On the host
 * it is always an array of raygem_pose. */
typedef struct raygem_pose_arrays {
    double *rotations, *translations;
    size_t rotation_step, translation_step;
} raygem_pose_arrays;

static inline raygem_pose_arrays raygem_arrays_in(const raygem_pose *poses) {
    double *numbers = (double *)poses;
    const raygem_pose_arrays arrays = {numbers, numbers + 9, 12, 12};
    return arrays;
}

static inline raygem_pose_arrays raygem_arrays_from(raygem_pose_arrays arrays, size_t first) {
    arrays.rotations += first * arrays.rotation_step;
    arrays.translations += first * arrays.translation_step;
    return arrays;
}

/* Poses are in the caller's frames, and arrays where the options say. There is at least one sample
 * or pose. Any one thread at a time may use a session. A function that fails has set
 * raygem_last_error(). */
typedef struct raygem_pose_backend {
    /* Copies the rows. After a failure there is nothing to close. */
    raygem_error (*open)(const raygem_pose_columns *rows, int64_t device, void **session);

    /* The kernel's linear_motion() of each sample, or NaN if it names a row that is not there. */
    raygem_error (*linear)(void *session, const size_t *samples, size_t sample_size,
                           size_t sample_count, const raygem_stage_options *options,
                           raygem_pose_arrays poses);

    /* As raygem_score_poses(). Either output may be NULL. */
    raygem_error (*score)(void *session, raygem_pose_arrays poses, size_t pose_count,
                          const raygem_stage_options *options, size_t *inlier_counts,
                          double *costs);

    /* Returns `outcome`, or its own failure if that was RAYGEM_OK. */
    raygem_error (*close)(void *session, raygem_error outcome);
} raygem_pose_backend;

/* Fails with what is missing where CUDA cannot run. */
raygem_error raygem_cuda_pose_backend(const raygem_pose_backend **backend);

#endif
