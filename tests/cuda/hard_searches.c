#include "fixture.h"
#include "rig_batch.h"

/* Local optimisation often rescues a sample that is nearly clean, so the host's first rounds solve
 * some problems by themselves. Those prove nothing here, and are passed over. */
void assert_solves_hard_problems(raygem_pose_kind kind, size_t problem_count) {
    raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
    options.backend = RAYGEM_BACKEND_CUDA;
    raygem_pose_options first_rounds = options;
    first_rounds.max_iterations = 256;
    size_t solved = 0;
    for (uint64_t seed = 1; seed <= 100 && solved < problem_count; seed++) {
        const rig_batch batch = make_rig_batch((rig_plan){kind, 1, 400, hard_share(kind), seed});
        const size_t launches = emulator_count().launches;
        assert_ok(solve_rig_batch(&batch, 0, 1, &first_rounds));
        cr_assert_eq(emulator_count().launches, launches);
        if (batch.results->status != RAYGEM_POSE_OK) {
            assert_ok(solve_rig_batch(&batch, 0, 1, &options));
            cr_assert_gt(emulator_count().launches, launches);
            cr_assert_eq(count_solved(&batch), 1, "kind %d, seed %d", kind, (int)seed);
            solved++;
        }
        free_rig_batch(&batch);
    }
    cr_assert_eq(solved, problem_count);
}
