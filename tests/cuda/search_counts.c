/* What a batch of hard problems asks of the device, and what it leaves to the host. */
#include <stdatomic.h>
#include <stdio.h>

#include "fixture.h"
#include "pose/search/search.h"
#include "rig_batch.h"

static atomic_size_t samples_on_host;

void __real_raygem_advance_search(search *s);
size_t __real_raygem_solve_request(const search *s, search_request request, raygem_pose *poses);

void __wrap_raygem_advance_search(search *s) {
    const size_t before = s->iterations;
    __real_raygem_advance_search(s);
    samples_on_host += s->iterations - before;
}

size_t __wrap_raygem_solve_request(const search *s, search_request request, raygem_pose *poses) {
    samples_on_host += request.count;
    return __real_raygem_solve_request(s, request, poses);
}

static emulator_counts counts_for(rig_plan plan, size_t max_iterations) {
    const rig_batch batch = make_rig_batch(plan);
    raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
    options.backend = RAYGEM_BACKEND_CUDA;
    options.max_iterations = max_iterations;
    samples_on_host = 0;
    const emulator_counts before = emulator_count();
    assert_ok(solve_rig_batch(&batch, 0, plan.problem_count, &options));
    emulator_counts used = emulator_count();
    used.launches -= before.launches;
    used.allocations -= before.allocations;
    used.waits -= before.waits;
    used.calls -= before.calls;

    const size_t samples = count_samples(&batch);
    const double on_device = 1 - (double)samples_on_host / (double)samples;
    printf("kind %d, %zu problems: %zu launches, %zu allocations, %zu waits, %zu calls; %.1f%% of "
           "%zu samples on the device\n",
           plan.kind, plan.problem_count, used.launches, used.allocations, used.waits, used.calls,
           100 * on_device, samples);
    fflush(stdout);
    cr_assert(on_device >= 0.95 || max_iterations < 10000);
    /* A thread takes two samples. */
    cr_assert_geq(2 * (used.launched_threads - before.launched_threads), samples - samples_on_host);
    cr_assert_eq(used.pageable_copies, 0);
    cr_assert_eq(used.most_busy_streams, 2);
    free_rig_batch(&batch);
    return used;
}

static void assert_same_for_10_and_1000(rig_plan plan, size_t max_iterations) {
    const emulator_counts few = counts_for(plan, max_iterations);
    assert_ok(raygem_release_memory());
    plan.problem_count = 1000;
    const emulator_counts many = counts_for(plan, max_iterations);
    cr_assert_gt(few.launches, 0);
    cr_assert_eq(many.launches, few.launches);
    cr_assert_eq(many.allocations, few.allocations);
    cr_assert_eq(many.waits, few.waits);
    cr_assert_eq(many.calls, few.calls);
    plan.problem_count = 10;
    cr_assert_eq(counts_for(plan, max_iterations).allocations, 0);
}

Test(search_counts, do_not_grow_with_the_problems) {
    assert_same_for_10_and_1000((rig_plan){RAYGEM_POINT_POSE, 10, 48, 1, 1}, 260);
}

/* The emulated device would take an hour over these, so it skips most blocks. They have no pose to
 * find anyway. */
Test(search_counts, do_not_grow_over_many_rounds) {
    emulator_run_last_blocks(4);
    assert_same_for_10_and_1000((rig_plan){RAYGEM_RELATIVE_POSE, 10, 200, 1, 1}, 100000);
}

Test(search_counts, leave_the_host_few_samples_of_any_kind) {
    for (int kind = 0; kind <= RAYGEM_POINT_POSE; kind++) {
        const raygem_pose_kind its = (raygem_pose_kind)kind;
        counts_for((rig_plan){its, 4, 200, hard_share(its), 1}, 100000);
    }
}
