/* Calls that are refused, and calls with nothing to do. */
#include <math.h>

#include "fixture.h"

static scene s;
static raygem_pose_options options;
static raygem_pose_result result;

static void set_up(void) {
    const scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
    make_scene(&plan, 1, &s);
    options = test_options();
}

static void expect_refusal(raygem_error error, const char *cause) {
    cr_expect_eq(error, RAYGEM_ERROR_ARGUMENT, "%s", cause);
    cr_expect_not_null(strstr(raygem_last_error(), cause), "%s", raygem_last_error());
    cr_expect_eq(result.pose.rotation[0], 0);
}

#define EXPECT_BAD_OPTION(field, value)                                                            \
    options = test_options();                                                                      \
    options.field = (value);                                                                       \
    expect_refusal(raygem_relative_pose(s.rows[0], s.count, &options, &result, NULL), #field)

Test(pose_arguments, a_bad_option_is_named) {
    set_up();
    EXPECT_BAD_OPTION(threshold_rad, 0);
    EXPECT_BAD_OPTION(threshold_rad, NAN);
    EXPECT_BAD_OPTION(threshold_rad, 2);
    EXPECT_BAD_OPTION(confidence, 1.5);
    EXPECT_BAD_OPTION(confidence, NAN);
    EXPECT_BAD_OPTION(max_iterations, 0);
    EXPECT_BAD_OPTION(threads, -1);
    EXPECT_BAD_OPTION(device, -2);
    EXPECT_BAD_OPTION(backend, (raygem_backend)3);
    EXPECT_BAD_OPTION(struct_size, 8);
}

Test(pose_arguments, the_estimators_name_a_bad_argument) {
    set_up();
    const double *rows = s.rows[0];
    expect_refusal(raygem_relative_pose(rows, 9, NULL, &result, NULL), "options");
    expect_refusal(raygem_absolute_pose(NULL, 9, &options, &result, NULL), "rows");
    expect_refusal(raygem_relative_pose(rows, SIZE_MAX, &options, &result, NULL), "2^30");
    expect_refusal(raygem_relative_pose(rows, 9, &options, NULL, NULL), "result");
    expect_refusal(raygem_relative_poses(rows, NULL, 1, &options, &result, NULL), "offsets");
    expect_refusal(raygem_relative_poses(rows, (size_t[]){0, 50, 40}, 2, &options, &result, NULL),
                   "offsets[2]");
    expect_refusal(raygem_refine_pose(s.kind, rows, 9, NULL, &options, &result, NULL), "start");
    s.truth.rotation[0] += 1;
    expect_refusal(raygem_refine_pose(s.kind, rows, 9, &s.truth, &options, &result, NULL), "start");
}

Test(pose_arguments, the_stages_name_a_bad_argument) {
    set_up();
    const double *rows = s.rows[0];
    size_t samples[34] = {[20] = 300};
    raygem_pose *out = &result.pose;
    expect_refusal(raygem_linear_poses(s.kind, rows, 300, samples, 16, 1, &options, out), "17");
    expect_refusal(raygem_linear_poses(s.kind, rows, 300, samples, 17, 2, &options, out),
                   "sample 1 names row 300");
    expect_refusal(raygem_linear_poses(s.kind, rows, 300, NULL, 17, 1, &options, out), "samples");
    expect_refusal(
        raygem_linear_poses((raygem_pose_kind)3, rows, 300, samples, 17, 1, &options, out), "kind");
    expect_refusal(raygem_score_poses(s.kind, rows, 300, NULL, 1, &options, NULL, NULL), "poses");
    s.rows[42][4] = NAN;
    expect_refusal(raygem_score_poses(s.kind, rows, 300, &s.truth, 1, &options, NULL, NULL),
                   "row 42");
}

Test(pose_arguments, empty_calls_succeed) {
    set_up();
    size_t inliers = 1;
    double cost = 1;
    ASSERT_OK(raygem_relative_poses(NULL, NULL, 0, &options, NULL, NULL));
    ASSERT_OK(raygem_linear_poses(s.kind, NULL, 0, NULL, 17, 0, &options, NULL));
    ASSERT_OK(raygem_score_poses(s.kind, NULL, 0, &s.truth, 1, &options, &inliers, &cost));
    cr_expect(inliers == 0 && cost == 0);
    ASSERT_OK(raygem_absolute_pose(NULL, 0, &options, &result, NULL));
    expect_status("no rows", &result, RAYGEM_POSE_TOO_FEW_ROWS);
}

Test(pose_arguments, extreme_thresholds_give_no_pose) {
    set_up();
    options.max_iterations = 500;
    for (int widest = 0; widest < 2; widest++) {
        options.threshold_rad = widest ? M_PI_2 : 1e-300;
        result = estimate_with(&s, &options);
        expect_status("extreme threshold", &result, RAYGEM_POSE_NO_CONSENSUS);
    }
}
