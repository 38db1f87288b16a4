/* The stages of a prepared problem on the CPU: lanes within a task, and tasks over threads.
 * Arguments are checked, counts are not zero, and poses are in the working frames. */
#ifndef RAYGEM_SRC_BACKEND_CPU_POSE_H
#define RAYGEM_SRC_BACKEND_CPU_POSE_H

#include "stage_routines.h"

raygem_error raygem_cpu_linear_poses(const stage_rows *rows, const raygem_pose_options *options,
                                     const size_t *samples, size_t sample_size, size_t count,
                                     raygem_pose *poses);

raygem_error raygem_cpu_minimal_poses(const stage_rows *rows, const raygem_pose_options *options,
                                      const size_t *samples, size_t count, raygem_pose *poses,
                                      size_t *sample_of_pose, size_t *pose_count);

raygem_error raygem_cpu_score_poses(const stage_rows *rows, const raygem_pose_options *options,
                                    const raygem_pose *poses, size_t count, size_t *inlier_counts,
                                    double *costs);

raygem_error raygem_cpu_misses(const stage_rows *rows, const raygem_pose *pose, double *misses_rad,
                               uint8_t *inlier_mask);

static inline size_t minimal_sample_size(raygem_pose_kind kind) {
    return kind == RAYGEM_POINT_POSE ? 3 : 6;
}

static inline size_t tasks_for(size_t count, size_t per_task) {
    return (count + per_task - 1) / per_task;
}

static inline size_t share_from(size_t first, size_t count, size_t most) {
    return count - first < most ? count - first : most;
}

#endif
