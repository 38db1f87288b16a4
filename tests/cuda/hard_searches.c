#include "fixture.h"
#include "rig_batch.h"

void assert_solves_hard_problems(raygem_pose_kind kind, size_t problem_count) {
    const rig_batch batch =
        make_rig_batch((rig_plan){kind, problem_count, 400, hard_share(kind), 1});
    raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
    options.backend = RAYGEM_BACKEND_CUDA;
    assert_ok(solve_rig_batch(&batch, 0, problem_count, &options));
    cr_assert_eq(count_solved(&batch), problem_count, "kind %d", kind);
    cr_assert_gt(emulator_count().launches, 0);

    const size_t launches = emulator_count().launches;
    options.max_iterations = 128;
    assert_ok(solve_rig_batch(&batch, 0, problem_count, &options));
    cr_assert_eq(emulator_count().launches, launches);
    cr_assert_lt(count_solved(&batch), problem_count, "the host's rounds were enough");
    free_rig_batch(&batch);
}
