/* What the shared suites do not see: the kernels' use of memory, and the limits that ship. */
#include <stdlib.h>
#include <string.h>

#include "cuda/fixture.h"
#include "cuda/rig_batch.h"
#include "executor.h"
#include "support/families.h"

enum { SECTOR_BYTES = 32 };

static raygem_error correct_in_place(void *matrices, size_t count, size_t real_size,
                                     const raygem_correct_options *options) {
    raygem_outputs_f32 outputs = raygem_no_outputs_f32();
    outputs.matrix = matrices;
    return real_size == sizeof(float) ? raygem_correct_f32(matrices, NULL, count, &outputs, options)
                                      : correct_into(matrices, matrices, count, *options);
}

Test(shipped, the_common_route_moves_each_sector_once_without_bank_conflicts) {
    enum { COUNT = 128 };
    static double wide[36 * COUNT];
    static float narrow[36 * COUNT];
    random_source source = {1};
    for (int i = 0; i < 36 * COUNT; i++) {
        if (i % 36 == 0) {
            draw_noisy(&source, 0.05, wide + i);
        }
        narrow[i] = (float)wide[i];
    }
    ptx_this_machine.counts_traffic = 1;
    for (int variant = 0; variant < 8; variant++) {
        const size_t real_size = variant < 4 ? sizeof(double) : sizeof(float);
        const size_t size = 36 * real_size * COUNT;
        void *matrices = device_copy(variant < 4 ? (void *)wide : narrow, size);
        raygem_correct_options options = on_cuda(RAYGEM_MEMORY_DEVICE, NULL);
        options.method = variant & 1 ? RAYGEM_METHOD_DESCENT : RAYGEM_METHOD_CERTIFIED;
        options.up_to_scale = (variant & 2) != 0;
        assert_ok(correct_in_place(matrices, COUNT, real_size, &options));
        assert_cuda(cudaFree(matrices));
        const ptx_counts counts = ptx_take_counts("correct_common");
        cr_assert_eq(counts.sectors_read, size / SECTOR_BYTES, "variant %d", variant);
        cr_assert_eq(counts.sectors_written, size / SECTOR_BYTES, "variant %d", variant);
        cr_assert_gt(counts.wavefronts, 0);
        cr_assert_eq(counts.bank_conflicts, 0, "variant %d", variant);
    }
}

/* Beyond 32768 matrices a warp of the rare kernel searches more than 32 marks. Host arrays go
 * through the device in smaller pieces. */
Test(shipped, long_spans_of_marks_give_what_short_ones_give) {
    enum { COUNT = 33001 };
    double *batch = mixed_batch(COUNT);
    double *expected = corrected_batch(batch, COUNT);
    cr_assert_eq(ptx_take_counts("correct_rare").launches, 2);
    double *device = device_copy(batch, COUNT * MATRIX_SIZE);
    assert_ok(correct_into(device, device, COUNT, on_cuda(RAYGEM_MEMORY_DEVICE, NULL)));
    assert_device_holds(device, expected, COUNT * MATRIX_SIZE);
    free(batch);
    free(expected);
}

Test(shipped, the_screen_by_cublas_loses_no_inlier) {
    assert_scores_as_cpu(RAYGEM_RELATIVE_POSE, 8301, 507);
    cr_assert_eq(ptx_take_counts("row_terms").launches, 1);
}

Test(shipped, the_search_solves_hard_ray_pairs) {
    assert_solves_hard_problems(RAYGEM_RELATIVE_POSE, 3);
}
Test(shipped, the_search_solves_hard_lines) {
    assert_solves_hard_problems(RAYGEM_ABSOLUTE_POSE, 3);
}
Test(shipped, the_search_solves_hard_points) { assert_solves_hard_problems(RAYGEM_POINT_POSE, 3); }

Test(shipped, the_search_does_not_depend_on_the_schedule) {
    for (raygem_pose_kind kind = 0; kind <= RAYGEM_POINT_POSE; kind++) {
        const rig_batch batch = make_rig_batch((rig_plan){kind, 2, 100, hard_share(kind) - 0.1, 1});
        raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
        options.backend = RAYGEM_BACKEND_CUDA;
        options.min_iterations = options.max_iterations = 600;
        raygem_pose_result results[2][2];
        for (int alone = 0; alone < 2; alone++) {
            ptx_this_machine.runs_threads_alone = alone;
            assert_ok(solve_rig_batch(&batch, 0, 2, &options));
            memcpy(results[alone], batch.results, sizeof *results);
        }
        cr_assert_gt(count_solved(&batch), 0);
        cr_assert_arr_eq(results[0], results[1], sizeof *results);
        free_rig_batch(&batch);
    }
}
