/* Fails each of the library's allocations in turn. */
#include <criterion/criterion.h>

#include <raygem/problem.h>

#include "scenes.h"
#include "support/allocations.h"

static scene s;

static raygem_error estimate(const raygem_pose_options *options) {
    raygem_pose_result result;
    return raygem_absolute_pose(s.rows[0], s.count, options, &result, NULL);
}

static raygem_error score(const raygem_pose_options *options) {
    return raygem_score_poses(s.kind, s.rows[0], s.count, &s.truth, 1, options, NULL, NULL);
}

static raygem_error draw_and_solve(const raygem_pose_options *options) {
    raygem_problem *problem;
    size_t sample[6];
    size_t count;
    raygem_pose poses[RAYGEM_MOST_POSES_PER_SAMPLE];
    raygem_error error = raygem_prepare_problem(s.kind, s.rows[0], s.count, options, &problem);
    error = error != RAYGEM_OK ? error : raygem_problem_draw_samples(problem, 0, 0, 1, sample);
    if (error == RAYGEM_OK) {
        error = raygem_problem_minimal_poses(problem, sample, 1, NULL, poses, NULL, &count);
    }
    raygem_free_problem(problem);
    return error;
}

static void fail_each_allocation_of(raygem_error (*call)(const raygem_pose_options *)) {
    /* Single rays take the longest way, through both groupings and the linear stage. */
    make_scene(&(scene_plan){.kind = RAYGEM_ABSOLUTE_POSE, .rows = 99, .rays_per_line = 1}, 1, &s);
    const raygem_pose_options options = raygem_pose_defaults(THRESHOLD);
    for (int failing = 0;; failing++) {
        watch_allocations(failing);
        const raygem_error error = call(&options);
        const allocation_record record = stop_watching_allocations();
        cr_assert_eq(record.held_blocks, 0);
        cr_assert_eq(error, record.has_failed ? RAYGEM_ERROR_MEMORY : RAYGEM_OK);
        if (!record.has_failed) {
            cr_assert_geq(failing, 3);
            return;
        }
    }
}

Test(pose_memory, an_estimate_reports_it_and_leaks_nothing) { fail_each_allocation_of(estimate); }
Test(pose_memory, a_stage_reports_it_and_leaks_nothing) { fail_each_allocation_of(score); }
Test(pose_memory, a_problem_reports_it_and_leaks_nothing) {
    fail_each_allocation_of(draw_and_solve);
}
