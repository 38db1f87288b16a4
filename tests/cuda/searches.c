/* The search on the device. */
#include <string.h>

#include "fixture.h"
#include "rig_batch.h"

static raygem_pose_options on_device(void) {
    raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
    options.backend = RAYGEM_BACKEND_CUDA;
    return options;
}

Test(searches, solve_hard_ray_pairs) { assert_solves_hard_problems(RAYGEM_RELATIVE_POSE, 3); }
Test(searches, solve_hard_lines) { assert_solves_hard_problems(RAYGEM_ABSOLUTE_POSE, 3); }
Test(searches, solve_hard_points) { assert_solves_hard_problems(RAYGEM_POINT_POSE, 3); }

Test(searches, do_not_depend_on_neighbours_or_threads) {
    enum { COUNT = 5 };
    for (int kind = 0; kind <= RAYGEM_POINT_POSE; kind++) {
        const double share = hard_share((raygem_pose_kind)kind) - 0.07;
        const rig_batch batch =
            make_rig_batch((rig_plan){(raygem_pose_kind)kind, COUNT, 150, share, 2});
        batch.offsets[1] = 140; /* sizes differ, and one problem has rows of another */
        raygem_pose_options options = on_device();
        options.max_iterations = 3000;
        for (size_t i = 0; i < COUNT; i++) {
            const size_t launches = emulator_count().launches;
            assert_ok(solve_rig_batch(&batch, i, 1, &options));
            cr_assert_gt(emulator_count().launches, launches);
        }
        raygem_pose_result alone[COUNT];
        memcpy(alone, batch.results, sizeof alone);
        options.threads = 1 + kind;
        assert_ok(solve_rig_batch(&batch, 0, COUNT, &options));
        cr_assert_arr_eq(batch.results, alone, sizeof alone);
        free_rig_batch(&batch);
    }
}

Test(searches, leave_easy_problems_and_fine_thresholds_to_the_cpu) {
    const rig_batch batch = make_rig_batch((rig_plan){RAYGEM_RELATIVE_POSE, 20, 200, 0.2, 1});
    raygem_pose_options options = on_device();
    assert_ok(solve_rig_batch(&batch, 0, 20, &options));
    cr_assert_eq(count_solved(&batch), 20);
    options.threshold_rad = 1e-6;
    options.max_iterations = 1000;
    assert_ok(solve_rig_batch(&batch, 0, 1, &options));
    cr_assert_eq(batch.results[0].iterations, 1000);
    cr_assert_eq(emulator_count().launches, 0);
    cr_assert_eq(emulator_count().allocations, 0);
    options.device = 2;
    assert_error(solve_rig_batch(&batch, 0, 1, &options), RAYGEM_ERROR_ARGUMENT,
                 "no CUDA device 2");
    free_rig_batch(&batch);
}

/* More than the two shifts hold, so that later problems take the places of finished ones. */
Test(searches, take_a_long_batch_in_bounded_chunks) {
    enum { COUNT = 2100 };
    const rig_batch batch = make_rig_batch((rig_plan){RAYGEM_POINT_POSE, COUNT, 16, 0, 1});
    raygem_pose_options options = on_device();
    options.min_iterations = options.max_iterations = 260;
    emulator_run_last_blocks(16); /* the host's rounds solve these */
    assert_ok(solve_rig_batch(&batch, 0, COUNT, &options));
    cr_assert_eq(emulator_count().launches, 3);
    cr_assert_eq(count_samples(&batch), 260 * COUNT);
    cr_assert_eq(count_solved(&batch), COUNT);
    free_rig_batch(&batch);
}

static int stop_while_the_device_works(void *context) {
    (void)context;
    return emulator_count().queued > 0;
}

Test(searches, leave_nothing_behind_when_stopped) {
    const rig_batch batch = make_rig_batch((rig_plan){RAYGEM_POINT_POSE, 4, 100, 1, 1});
    raygem_pose_options options = on_device();
    options.should_stop = stop_while_the_device_works;
    options.threads = 1;
    assert_error(solve_rig_batch(&batch, 0, 4, &options), RAYGEM_ERROR_STOPPED, "should_stop");
    cr_assert_eq(emulator_count().queued, 0);
    assert_ok(raygem_release_memory());
    cr_assert_eq(emulator_count().live_allocations, 0);
    free_rig_batch(&batch);
}
