/* What the pose suite cannot see: tiles, chunks, and the screen by cuBLAS. */
#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>

#include "cuda_module.h"
#include "fixture.h"
#include "support/geometry.h"

static const double threshold_rad = 2e-3;

static int has_loaded_blas(void) {
    return dlopen(RAYGEM_CUBLAS_STEM ".so.13", RTLD_NOW | RTLD_NOLOAD) != NULL;
}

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

static void assert_scores_as_cpu(raygem_pose_kind kind, size_t row_count, size_t pose_count) {
    raygem_pose truth;
    double *rows = noisy_rays(row_count, 1e-2, &truth);
    for (size_t i = 0; kind == RAYGEM_ABSOLUTE_POSE && i < 3 * row_count; i++) {
        rows[i / 3 * 12 + i % 3 + 3] += rows[i / 3 * 12 + i % 3]; /* a second point of the line */
    }
    raygem_pose *poses = poses_around(truth, pose_count);
    size_t *counts = host_array(2 * pose_count * sizeof *counts);
    double *costs = host_array(2 * pose_count * sizeof *costs);
    raygem_pose_options options = raygem_pose_defaults(threshold_rad);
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
    cr_assert_eq(emulator_count().live_allocations, 0);
    free(rows);
    free(poses);
    free(counts);
    free(costs);
}

Test(pose_calls, cublas_is_loaded_only_for_a_large_product) {
    assert_scores_as_cpu(RAYGEM_RELATIVE_POSE, 100, 10);
    cr_assert_not(has_loaded_blas());
    assert_scores_as_cpu(RAYGEM_RELATIVE_POSE, 600, 10);
    cr_assert(has_loaded_blas());
}

Test(pose_calls, the_screen_loses_no_inlier_over_many_tiles_and_chunks) {
    assert_scores_as_cpu(RAYGEM_RELATIVE_POSE, 2 * 8192 + 700, 101);
    assert_scores_as_cpu(RAYGEM_ABSOLUTE_POSE, 8192 + 1, 101);
}

Test(pose_calls, scores_are_the_same_without_cublas) {
    setenv("RAYGEM_CUBLAS", RAYGEM_CUBLAS_STEM ".absent", 1);
    assert_scores_as_cpu(RAYGEM_RELATIVE_POSE, 8192 + 700, 50);
    cr_assert_not(has_loaded_blas());
}

/* The estimators would make up for a wrong choice, so this asks the module itself. */
Test(pose_calls, the_best_hypothesis_is_the_one_from_clean_rows) {
    enum { ROWS = 40, SAMPLES = RAYGEM_POSE_ROUND, SIZE = RAYGEM_LINEAR_SAMPLE_SIZE };
    raygem_pose truth;
    double *rows = noisy_rays(ROWS, 0, &truth);
    static double columns[RAYGEM_ROW_SIZE][ROWS];
    for (int i = 0; i < RAYGEM_ROW_SIZE * ROWS; i++) {
        const int row = i / RAYGEM_ROW_SIZE;
        const int column = i % RAYGEM_ROW_SIZE;
        const int is_swapped = row >= 30 && column >= 6; /* ten wrong matches */
        columns[column][row] = rows[is_swapped ? i - 20 * RAYGEM_ROW_SIZE : i];
    }
    const raygem_cuda_module *module =
        dlsym(dlopen(EMULATED_MODULE, RTLD_NOW), RAYGEM_CUDA_MODULE_SYMBOL);
    const raygem_pose_columns table = {RAYGEM_RELATIVE_POSE, ROWS, ROWS, *columns, threshold_rad};
    const raygem_pose_options options = raygem_pose_defaults(threshold_rad);
    void *session;
    assert_ok(module->pose->open(&table, &options, &session));
    for (size_t clean = 0; clean < SAMPLES; clean += 37) {
        static size_t samples[SAMPLES * SIZE];
        for (size_t i = 0; i < (size_t)SAMPLES * SIZE; i++) {
            samples[i] = i % SIZE + (i / SIZE == clean ? 0 : ROWS - SIZE);
        }
        raygem_pose best;
        assert_ok(module->pose->best_linear(session, samples, SIZE, SAMPLES, &best));
        cr_assert_lt(distance_between(best.translation, truth.translation, 3), 1e-6);
    }
    assert_ok(module->pose->close(session, RAYGEM_OK));
    free(rows);
}
