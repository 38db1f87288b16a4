/* What a caller may know beside the rows. */
#include <string.h>

#include "fixture.h"
#include "support/random.h"
#include "vector.h"

static scene s;
static double for_rows[MOST_ROWS];

static raygem_pose_result solve(const raygem_pose_options *options, uint8_t *mask) {
    raygem_pose_result result;
    ASSERT_OK((s.kind == RAYGEM_RELATIVE_POSE ? raygem_relative_pose : raygem_absolute_pose)(
        s.rows[0], s.count, options, &result, mask));
    return result;
}

static void make_hard_scene(double wrong_share) {
    scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
    plan.rows = 800;
    plan.same_camera = 1;
    plan.wrong_share = wrong_share;
    make_scene(&plan, 1, &s);
}

Test(pose_knowledge, each_row_is_judged_and_weighed_by_its_own_threshold) {
    static scene rough;
    for (int kind = 0; kind < 2; kind++) {
        scene_plan plan = usual_plan((raygem_pose_kind)kind);
        plan.noise_px = 3;
        make_scene(&plan, 2, &rough);
        plan.noise_px = 0.15;
        make_scene(&plan, 2, &s);
        for (size_t row = 0; row < s.count; row++) {
            const int is_rough = row % 8 > 1;
            memmove(s.rows[row], (is_rough ? &rough : &s)->rows[row], sizeof s.rows[0]);
            for_rows[row] = (is_rough ? 12 : 0.6) * PIXEL;
        }
        raygem_pose_options options = test_options();
        options.threshold_rad = 12 * PIXEL;
        const raygem_pose_result alike = solve(&options, NULL);
        options.threshold_rad = 0;
        options.row_thresholds_rad = for_rows;
        uint8_t mask[MOST_ROWS];
        const raygem_pose_result own = solve(&options, mask);
        expect_status("own thresholds", &own, RAYGEM_POSE_OK);
        cr_expect_lt(rotation_error_deg(&own.pose, &s.truth), 0.06);
        cr_expect_lt(own.covariance[0], alike.covariance[0] / 10);
        for (size_t row = 0; row < s.count; row++) {
            cr_expect_eq(mask[row], miss_rad(s.kind, &own.pose, s.rows[row]) < for_rows[row]);
        }
    }
}

Test(pose_knowledge, telling_qualities_shorten_the_search_and_others_do_no_harm) {
    random_source random = {1};
    raygem_pose_options options = test_options();
    make_hard_scene(0.6);
    const size_t without = solve(&options, NULL).iterations;
    options.row_qualities = for_rows;
    for (int hint = -1; hint <= 2; hint++) {
        for (size_t row = 0; row < s.count; row++) {
            for_rows[row] = hint == 2 ? 7 : random_normal(&random) - 2 * hint * s.is_wrong[row];
        }
        const raygem_pose_result result = solve(&options, NULL);
        cr_expect_lt(rotation_error_deg(&result.pose, &s.truth), 0.2, "hint %d", hint);
        cr_expect_eq(10 * result.iterations < without, hint == 1, "%zu of %zu", result.iterations,
                     without);
    }
}

Test(pose_knowledge, a_first_pose_solves_what_a_short_search_cannot_and_a_bad_one_does_no_harm) {
    raygem_pose_options options = test_options();
    make_hard_scene(0.9);
    options.max_iterations = 16;
    raygem_pose_result result = solve(&options, NULL);
    expect_status("short search", &result, RAYGEM_POSE_NO_CONSENSUS);
    raygem_pose first = s.truth;
    first.translation[0] += 0.01;
    options.first_poses = &first;
    result = solve(&options, NULL);
    cr_expect_lt(rotation_error_deg(&result.pose, &s.truth), 0.2);

    make_hard_scene(0.3);
    options.max_iterations = test_options().max_iterations;
    for (int is_nan = 0; is_nan < 2; is_nan++) {
        first = (raygem_pose){{is_nan ? NAN : -1, 0, 0, 0, -1, 0, 0, 0, 1}, {3, 0, 0}};
        result = solve(&options, NULL);
        cr_expect_lt(rotation_error_deg(&result.pose, &s.truth), 0.2);
    }
}

Test(pose_knowledge, too_few_inliers_are_neither_sought_nor_returned) {
    for (int by_share = 0; by_share < 2; by_share++) {
        raygem_pose_options options = test_options();
        options.min_inliers = by_share ? 0 : 400;
        options.min_inlier_share = by_share ? 0.5 : 0;
        for (int tenths = 4; tenths <= 10; tenths += 2) {
            make_hard_scene(0.1 * tenths);
            const raygem_pose_result result = estimate_with(&s, &options);
            expect_status("least inliers", &result,
                          tenths < 5 ? RAYGEM_POSE_OK : RAYGEM_POSE_NO_CONSENSUS);
            cr_expect_lt(result.iterations, 5000);
        }
    }
}

static void expect_named(const raygem_pose_options *options, const char *cause) {
    raygem_pose_result result;
    cr_expect_eq(raygem_relative_pose(s.rows[0], s.count, options, &result, NULL),
                 RAYGEM_ERROR_ARGUMENT);
    cr_expect_not_null(strstr(raygem_last_error(), cause), "%s", raygem_last_error());
}

Test(pose_knowledge, a_bad_value_is_named) {
    make_hard_scene(0);
    for (size_t row = 0; row < s.count; row++) {
        for_rows[row] = row == 17 ? NAN : THRESHOLD;
    }
    raygem_pose_options options = test_options();
    options.row_thresholds_rad = for_rows;
    expect_named(&options, "row_thresholds_rad[17]");
    options = test_options();
    options.row_qualities = for_rows;
    expect_named(&options, "row_qualities[17]");
    options = test_options();
    options.first_poses = &(raygem_pose){{2}, {0}};
    expect_named(&options, "first_poses[0]");
    options = test_options();
    options.min_inlier_share = 1.5;
    expect_named(&options, "min_inlier_share");
}
