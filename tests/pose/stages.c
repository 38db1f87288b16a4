/* The public stages. */
#include <math.h>

#include "fixture.h"
#include "support/random.h"

enum { SAMPLES = 37, LARGEST_SAMPLE = 30 };

static scene s;

/* Runs of consecutive rows, so that no row repeats within a sample. */
static void solve_samples(size_t size, raygem_pose *poses) {
    size_t samples[SAMPLES * LARGEST_SAMPLE];
    for (size_t i = 0; i < SAMPLES * size; i++) {
        samples[i] = (i + i / size) % s.count;
    }
    raygem_pose_options options = test_options();
    options.threshold_rad = 0;
    ASSERT_OK(
        raygem_linear_poses(s.kind, s.rows[0], s.count, samples, size, SAMPLES, &options, poses));
}

static const scene_plan linear_plans[] = {
    {"four cameras", .rows = 300, .turn_deg = 150, .travel = 1},
    {"same camera", .rows = 300, .turn_deg = 20, .travel = 1, .same_camera = 1},
    {"stereo", .cameras = STEREO, .rows = 300, .turn_deg = 20, .travel = 1},
    {"stereo, same camera", .cameras = STEREO, .rows = 300, .turn_deg = 20, .travel = 1,
     .same_camera = 1},
    {"mirror", .cameras = SPHERICAL_MIRROR, .rows = 300, .turn_deg = 20, .travel = 1},
    {"lines", RAYGEM_ABSOLUTE_POSE, FOUR_CAMERAS, 300, 100, 5, .rays_per_line = 1},
    {"central lines", RAYGEM_ABSOLUTE_POSE, ONE_CAMERA, 300, 100, 5, .rays_per_line = 2}};

Test(pose_stages, linear_poses_of_exact_samples_are_exact) {
    FOR_EACH_ISA {
        for (size_t i = 0; i < COUNT_OF(linear_plans); i++) {
            raygem_pose poses[SAMPLES];
            make_scene(&linear_plans[i], i, &s);
            change_frames(&s, 1000, 1e4);
            solve_samples(LARGEST_SAMPLE, poses);
            for (size_t k = 0; k < SAMPLES; k++) {
                cr_assert_lt(rotation_error_deg(&poses[k], &s.truth), 1e-6, "%s: %g",
                             linear_plans[i].name, rotation_error_deg(&poses[k], &s.truth));
                cr_assert_lt(displacement_at(&poses[k], &s.truth, s.rows[0]), 1e-3);
            }
        }
    }
}

Test(pose_stages, most_linear_poses_of_17_noisy_rows_fit_the_rest) {
    const raygem_pose_options options = test_options();
    FOR_EACH_ISA {
        for (size_t i = 0; i < COUNT_OF(linear_plans); i++) {
            raygem_pose poses[SAMPLES];
            size_t inliers[SAMPLES];
            make_scene(&linear_plans[i], i, &s);
            add_noise(&s, 0.5, i);
            solve_samples(17, poses);
            ASSERT_OK(raygem_score_poses(s.kind, s.rows[0], s.count, poses, SAMPLES, &options,
                                         inliers, NULL));
            size_t good = 0;
            for (size_t k = 0; k < SAMPLES; k++) {
                good += 2 * inliers[k] > s.count;
            }
            cr_expect_gt(2 * good, SAMPLES, "%s: %zu", linear_plans[i].name, good);
        }
    }
}

Test(pose_stages, a_central_sample_gives_rotation_and_heading) {
    raygem_pose poses[SAMPLES];
    make_scene(&(scene_plan){.cameras = ONE_CAMERA, .rows = 99, .turn_deg = 30, .travel = 2}, 1,
               &s);
    FOR_EACH_ISA {
        solve_samples(17, poses);
        for (size_t k = 0; k < SAMPLES; k++) {
            cr_assert_lt(rotation_error_deg(&poses[k], &s.truth), 1e-6);
            cr_assert_lt(heading_error_deg(&poses[k], &s.truth), 1e-6);
        }
    }
}

Test(pose_stages, a_sample_of_few_distinct_rows_gives_nan) {
    FOR_EACH_ISA {
        for (int kind = 0; kind < 2; kind++) {
            raygem_pose poses[SAMPLES];
            scene_plan plan = usual_plan((raygem_pose_kind)kind);
            plan.rows = 5;
            make_scene(&plan, 1, &s);
            solve_samples(17, poses);
            cr_expect(isnan(poses[0].rotation[0]) && isnan(poses[SAMPLES - 1].translation[2]));
        }
    }
}

static void expect_score(const raygem_pose *pose, size_t inliers, double cost) {
    size_t expected_inliers = 0;
    double expected_cost = 0;
    for (size_t row = 0; row < s.count; row++) {
        const double miss = miss_rad(s.kind, pose, s.rows[row]);
        expected_inliers += miss < THRESHOLD;
        expected_cost += miss < THRESHOLD ? miss * miss : THRESHOLD * THRESHOLD;
    }
    cr_expect_eq(inliers, expected_inliers);
    cr_expect_float_eq(cost, expected_cost, 1e-8 * expected_cost);
}

static void expect_true_scores(const scene_plan *plan, size_t pose_count) {
    const raygem_pose_options options = test_options();
    random_source random = {1};
    raygem_pose poses[SAMPLES];
    make_scene(plan, 1, &s);
    change_frames(&s, 10, 30);
    for (size_t k = 0; k < SAMPLES; k++) {
        poses[k] = s.truth;
        poses[k].translation[k % 3] += 0.02 * (double)k * random_normal(&random);
    }
    random_rotation(&random, poses[1].rotation);
    poses[2].rotation[4] = NAN;
    size_t inliers[SAMPLES];
    double costs[SAMPLES];
    ASSERT_OK(raygem_score_poses(s.kind, s.rows[0], s.count, poses, pose_count, &options, inliers,
                                 costs));
    for (size_t k = 0; k < pose_count; k++) {
        expect_score(&poses[k], inliers[k], costs[k]);
    }
}

Test(pose_stages, scores_match_an_independent_sum) {
    FOR_EACH_ISA {
        for (int kind = 0; kind < 2; kind++) {
            const scene_plan plan = usual_plan((raygem_pose_kind)kind);
            expect_true_scores(&plan, SAMPLES);
            expect_true_scores(&plan, 3);
        }
    }
}

Test(pose_stages, scores_hold_for_camera_pairs_of_any_size) {
    const camera_model rigs[] = {STEREO, ONE_CAMERA, MAINLY_ONE_OF_FOUR, SPHERICAL_MIRROR};
    FOR_EACH_ISA {
        for (size_t i = 0; i < 2 * COUNT_OF(rigs); i++) {
            scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
            plan.cameras = rigs[i / 2];
            plan.rows = 701;
            plan.wrong_share = i % 2 ? 0.85 : 0.1;
            expect_true_scores(&plan, SAMPLES);
        }
    }
}

Test(pose_stages, poses_that_only_fit_algebraically_score_nothing) {
    const raygem_pose_options options = test_options();
    make_scene(&(scene_plan){.rows = 200, .travel = 2, .same_camera = 1}, 1, &s);
    raygem_pose poses[] = {s.truth, s.truth, s.truth};
    for (int i = 0; i < 3; i++) {
        poses[1].translation[i] = 0;
        poses[2].translation[i] *= -1;
    }
    size_t inliers[3];
    ASSERT_OK(raygem_score_poses(s.kind, s.rows[0], s.count, poses, 3, &options, inliers, NULL));
    cr_expect_eq(inliers[0], s.count);
    cr_expect_eq(inliers[1] + inliers[2], 0);
}

Test(pose_stages, refinement_reaches_the_estimate_from_a_rough_start) {
    const raygem_pose_options options = test_options();
    FOR_EACH_ISA {
        for (int kind = 0; kind < 2; kind++) {
            scene_plan plan = usual_plan((raygem_pose_kind)kind);
            make_scene(&plan, 2, &s);
            raygem_pose start = s.truth;
            plan.turn_deg += 3;
            plan.travel *= 1.2;
            make_scene(&plan, 2, &s);
            const raygem_pose_result searched = estimate(&s);
            raygem_pose_result refined;
            ASSERT_OK(
                raygem_refine_pose(s.kind, s.rows[0], s.count, &start, &options, &refined, NULL));
            expect_status("refined", &refined, RAYGEM_POSE_OK);
            cr_expect_eq(refined.iterations, 0);
            cr_expect_lt(rotation_error_deg(&refined.pose, &searched.pose), 0.01);
        }
    }
}
