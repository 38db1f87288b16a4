/* The frame of every minimal solver: samples in, valid poses out. */
#ifndef RAYGEM_SRC_POSE_LANES_SOLVING_H
#define RAYGEM_SRC_POSE_LANES_SOLVING_H

#include "common.h"

/* Fills slots of hypotheses for the task's samples from `first` on, and returns how many. */
typedef int lane_solver(raygem_pose_kind kind, const match *rows, const solver_task *task,
                        size_t first, hypothesis *found);

RAYGEM_INLINE size_t solve_samples(lane_solver *solve, size_t sample_size, const lane_columns *rows,
                                   const solver_task *task, raygem_pose *poses) {
    size_t written = 0;
    for (size_t first = 0; first < task->count; first += LANE_COUNT) {
        const sample_set set = samples_from(rows, task->samples, sample_size, first, task->count);
        match sample[MINIMAL_SIZE];
        for (size_t i = 0; i < sample_size; i++) {
            sample[i] = sample_row(&set, i);
        }
        hypothesis found[POSES_PER_SAMPLE];
        const int slots = solve(rows->kind, sample, task, first, found);
        for (int slot = 0; slot < slots; slot++) {
            unsigned left = lanes_set(found[slot].valid) & ((1U << set.count) - 1);
            for (; left != 0; left &= left - 1, written++) {
                const size_t k = (size_t)__builtin_ctz(left);
                poses[written] = pose_in(&found[slot].pose, k);
                if (task->sample_of != NULL) {
                    task->sample_of[written] = first + k;
                }
            }
        }
    }
    return written;
}

#endif
