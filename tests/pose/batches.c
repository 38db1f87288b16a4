/* Many problems in one call, threads, and stopping. */
#include <math.h>
#include <pthread.h>

#include "fixture.h"

static const size_t offsets[] = {0, 300, 300, 305, 700, 750, 1400, 1500, 1517, MOST_ROWS};
enum { PROBLEMS = COUNT_OF(offsets) - 1, BROKEN_ROW = 1403 };

static scene s;

static void make_batch(raygem_pose_kind kind) {
    scene_plan plan = usual_plan(kind);
    plan.rows = MOST_ROWS;
    make_scene(&plan, 1, &s);
    s.rows[BROKEN_ROW][2] = NAN;
}

static raygem_error solve(const size_t *first, size_t count, const raygem_pose_options *options,
                          raygem_pose_result *results, uint8_t *mask) {
    return (s.kind == RAYGEM_RELATIVE_POSE ? raygem_relative_poses : raygem_absolute_poses)(
        s.rows[0], first, count, options, results, mask);
}

Test(pose_batches, a_batch_on_any_threads_equals_single_calls) {
    FOR_EACH_ISA {
        for (int kind = 0; kind < 2; kind++) {
            raygem_pose_options options = test_options();
            raygem_pose_result alone[PROBLEMS];
            uint8_t alone_mask[MOST_ROWS];
            make_batch((raygem_pose_kind)kind);
            for (size_t i = 0; i < PROBLEMS; i++) {
                ASSERT_OK(solve(offsets + i, 1, &options, &alone[i], alone_mask));
            }
            expect_status("first", &alone[0], RAYGEM_POSE_OK);
            expect_status("empty", &alone[1], RAYGEM_POSE_TOO_FEW_ROWS);
            cr_expect_eq(alone[6].invalid_row, BROKEN_ROW - offsets[6]);
            for (options.threads = 1; options.threads <= 5; options.threads += 2) {
                raygem_pose_result together[PROBLEMS];
                uint8_t mask[MOST_ROWS];
                ASSERT_OK(solve(offsets, PROBLEMS, &options, together, mask));
                cr_expect_arr_eq(together, alone, sizeof alone);
                cr_expect_arr_eq(mask, alone_mask, sizeof mask);
            }
        }
    }
}

Test(pose_batches, stages_do_not_depend_on_threads) {
    enum { COUNT = 1100 };
    static size_t samples[COUNT * 17];
    static raygem_pose poses[2][COUNT];
    static double costs[2][COUNT];
    const scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
    raygem_pose_options options = test_options();
    make_scene(&plan, 1, &s);
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = (i + i / s.count) % s.count;
    }
    for (int run = 0; run < 2; run++) {
        options.threads = 1 + 2 * run;
        ASSERT_OK(raygem_linear_poses(s.kind, s.rows[0], s.count, samples, 17, COUNT, &options,
                                      poses[run]));
        ASSERT_OK(raygem_score_poses(s.kind, s.rows[0], s.count, poses[run], COUNT, &options, NULL,
                                     costs[run]));
    }
    cr_expect_gt(costs[0][COUNT - 1], 0);
    cr_expect_arr_eq(poses[0], poses[1], sizeof poses[0]);
    cr_expect_arr_eq(costs[0], costs[1], sizeof costs[0]);
}

Test(pose_batches, another_seed_gives_another_search) {
    raygem_pose_options options = test_options();
    raygem_pose_result results[2];
    make_batch(RAYGEM_RELATIVE_POSE);
    for (options.seed = 0; options.seed < 2; options.seed++) {
        ASSERT_OK(solve(offsets, 1, &options, &results[options.seed], NULL));
    }
    const double apart = rotation_error_deg(&results[0].pose, &results[1].pose);
    cr_expect(apart > 0 && apart < 0.02, "%g", apart);
}

typedef struct stopper {
    pthread_t caller;
    int polls, polls_from_elsewhere;
} stopper;

static int stop_at_the_tenth_poll(void *context) {
    stopper *state = context;
    state->polls_from_elsewhere += !pthread_equal(pthread_self(), state->caller);
    return ++state->polls >= 10;
}

Test(pose_batches, the_calling_thread_can_end_an_endless_search, .timeout = 120) {
    make_batch(RAYGEM_RELATIVE_POSE);
    for (int threads = 1; threads <= 3; threads++) {
        stopper state = {.caller = pthread_self()};
        raygem_pose_options options = test_options();
        options.threads = threads;
        options.min_iterations = options.max_iterations = SIZE_MAX;
        options.should_stop = stop_at_the_tenth_poll;
        options.context = &state;
        raygem_pose_result results[3];
        cr_expect_eq(solve(offsets + 1, 3, &options, results, NULL), RAYGEM_ERROR_STOPPED);
        cr_expect_not_null(strstr(raygem_last_error(), "should_stop"));
        cr_expect_eq(state.polls, 10);
        cr_expect_eq(state.polls_from_elsewhere, 0);
    }
}
