/* Scores on the device against those of the CPU. */
#include <math.h>
#include <stdlib.h>

#include "fixture.h"
#include "rig_batch.h"

/* From the truth to far from it, and some that are no poses at all. */
static raygem_pose *poses_around(raygem_pose truth, size_t count) {
    raygem_pose *poses = host_array(count * sizeof *poses);
    for (size_t i = 0; i < count; i++) {
        poses[i] = truth;
        poses[i].translation[i % 3] += 1e-4 * pow(1.3, (double)(i % 50));
        if (i % 5 == 4) {
            poses[i].rotation[i % 9] += 1e-7 * pow(1.3, (double)(i % 50));
        }
    }
    poses[count - 1].translation[0] = NAN;
    return poses;
}

void assert_scores_as_cpu(raygem_pose_kind kind, size_t row_count, size_t pose_count) {
    const rig_batch batch = make_rig_batch((rig_plan){kind, 1, row_count, 0.2, 1});
    const double *rows = batch.rows;
    double *thresholds = host_array(row_count * sizeof *thresholds);
    for (size_t i = 0; i < row_count; i++) {
        thresholds[i] = RIG_NOISE_RAD * (double)(1 + i % 3);
    }
    raygem_pose *poses = poses_around(batch.truths[0], pose_count);
    size_t *counts = host_array(2 * pose_count * sizeof *counts);
    double *costs = host_array(2 * pose_count * sizeof *costs);
    raygem_pose_options options = raygem_pose_defaults(0);
    options.row_thresholds_rad = thresholds;
    assert_ok(
        raygem_score_poses(kind, rows, row_count, poses, pose_count, &options, counts, costs));
    options.backend = RAYGEM_BACKEND_CUDA;
    assert_ok(raygem_score_poses(kind, rows, row_count, poses, pose_count, &options,
                                 counts + pose_count, costs + pose_count));
    /* The noise puts many rows on either side of the threshold. */
    cr_assert(counts[0] > row_count / 4 && counts[0] < row_count - row_count / 8, "%zu", counts[0]);
    for (size_t i = 0; i < pose_count; i++) {
        cr_assert_eq(counts[pose_count + i], counts[i], "pose %zu", i);
        cr_assert_leq(fabs(costs[pose_count + i] - costs[i]), 1e-10 * costs[i], "pose %zu", i);
    }
    assert_ok(raygem_release_memory());
    cr_assert_eq(emulator_count().live_allocations, 0);
    free_rig_batch(&batch);
    free(thresholds);
    free(poses);
    free(counts);
    free(costs);
}
