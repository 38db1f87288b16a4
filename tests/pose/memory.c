/* Fails each of the library's allocations in turn. */
#include <criterion/criterion.h>

#include <raygem/problem.h>

#include "scenes.h"

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);

static int allocations_before_failure = -1;
static int blocks_held;

static int may_allocate(void) {
    const int allowed = allocations_before_failure-- != 0;
    blocks_held += allowed;
    return allowed;
}

void *__wrap_malloc(size_t size) { return may_allocate() ? __real_malloc(size) : NULL; }

void *__wrap_calloc(size_t count, size_t size) {
    return may_allocate() ? __real_calloc(count, size) : NULL;
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return may_allocate() ? __real_aligned_alloc(alignment, size) : NULL;
}

void __wrap_free(void *block) {
    blocks_held -= block != NULL;
    __real_free(block);
}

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
        blocks_held = 0;
        allocations_before_failure = failing;
        const raygem_error error = call(&options);
        const int has_failed = allocations_before_failure < 0;
        const int leaked = blocks_held;
        allocations_before_failure = -1;
        cr_assert_eq(leaked, 0);
        cr_assert_eq(error, has_failed ? RAYGEM_ERROR_MEMORY : RAYGEM_OK);
        if (!has_failed) {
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
