/* Problems that have an answer. */
#include "fixture.h"
#include "vector.h"

static scene s;

static const scene_plan solvable[] = {
    {"four cameras", .rows = 300, .turn_deg = 170, .travel = 1, .wrong_share = 0.3},
    {"half wrong", .rows = 400, .turn_deg = 20, .travel = 1, .wrong_share = 0.5},
    {"same camera", .rows = 400, .turn_deg = 30, .travel = 1, .wrong_share = 0.3, .same_camera = 1},
    {"stereo", .cameras = STEREO, .rows = 300, .turn_deg = 10, .travel = 1, .wrong_share = 0.3},
    {"straight stereo", .cameras = STEREO, .rows = 300, .travel = 1, .wrong_share = 0.3},
    {"turning on the spot", .rows = 300, .turn_deg = 20, .wrong_share = 0.3},
    {"coplanar points", .rows = 400, .turn_deg = 15, .travel = 1, .wrong_share = 0.2,
     .coplanar = 1},
    {"no pair has five", .cameras = FORTY_CAMERAS, .rows = 200, .turn_deg = 60, .travel = 1,
     .wrong_share = 0.3},
    {"mainly one camera", .cameras = MAINLY_ONE_OF_FOUR, .rows = 500, .turn_deg = 60, .travel = 1,
     .wrong_share = 0.2},
    {"mirror", .cameras = SPHERICAL_MIRROR, .rows = 500, .turn_deg = 50, .travel = 0.5,
     .wrong_share = 0.3},
    {"central lines", RAYGEM_ABSOLUTE_POSE, ONE_CAMERA, 200, 140, 5, .wrong_share = 0.3},
    {"rig lines", RAYGEM_ABSOLUTE_POSE, FOUR_CAMERAS, 300, 90, 5, .wrong_share = 0.5},
    {"coplanar lines", RAYGEM_ABSOLUTE_POSE, STEREO, 300, 40, 5, .wrong_share = 0.2, .coplanar = 1},
    {"a ray a line", RAYGEM_ABSOLUTE_POSE, FORTY_CAMERAS, 200, 120, 5, .wrong_share = 0.3,
     .rays_per_line = 1},
    {"lines in a mirror", RAYGEM_ABSOLUTE_POSE, SPHERICAL_MIRROR, 400, 70, 5, .wrong_share = 0.2,
     .rays_per_line = 20},
};

/* The displacement is taken at the first row's point, so that it holds in any frames. */
static void expect_truth(const char *name, const raygem_pose_result *result, double degrees,
                         double distance) {
    expect_status(name, result, RAYGEM_POSE_OK);
    const double turned = rotation_error_deg(&result->pose, &s.truth);
    const double shifted = displacement_at(&result->pose, &s.truth, s.rows[0]);
    cr_expect(turned < degrees && shifted < distance, "%s on %s: %g degrees, %g units", name,
              raygem_isa(), turned, shifted);
}

Test(pose_estimates, noisy_scenes_are_solved) {
    FOR_EACH_ISA {
        for (size_t i = 0; i < 4 * COUNT_OF(solvable); i++) {
            scene_plan plan = solvable[i % COUNT_OF(solvable)];
            plan.noise_px = 0.5;
            make_scene(&plan, i, &s);
            const raygem_pose_result result = estimate(&s);
            expect_truth(plan.name, &result, 0.3, 0.15);
        }
    }
}

Test(pose_estimates, exact_scenes_are_solved_exactly_at_any_threshold) {
    FOR_EACH_ISA {
        for (size_t i = 0; i < 2 * COUNT_OF(solvable); i++) {
            raygem_pose_options options = test_options();
            options.threshold_rad = i % 2 ? 1e-8 : THRESHOLD;
            make_scene(&solvable[i / 2], i, &s);
            const raygem_pose_result result = estimate_with(&s, &options);
            expect_truth(solvable[i / 2].name, &result, 1e-8, 1e-8);
        }
    }
}

/* One round of samples ends on a wrong pose in a tenth of these, unless the twin is tried. */
Test(pose_estimates, the_twin_pose_of_a_plane_is_tried) {
    const scene_plan plan = {.cameras = STEREO,
                             .rows = 200,
                             .turn_deg = 15,
                             .travel = 1,
                             .wrong_share = 0.3,
                             .noise_px = 0.5,
                             .coplanar = 1};
    raygem_pose_options options = test_options();
    options.backend = RAYGEM_BACKEND_CPU;
    options.max_iterations = 16;
    int twins = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        make_scene(&plan, seed, &s);
        const raygem_pose_result result = estimate_with(&s, &options);
        twins += result.inlier_count > 50 && rotation_error_deg(&result.pose, &s.truth) > 1;
    }
    cr_expect_leq(twins, 30, "%d of 400", twins);
}

Test(pose_estimates, units_and_origins_do_not_matter) {
    static const double changes[][2] = {{1000, 0}, {1e-6, 0}, {1, 1e6}, {1000, 1e9}, {1e100, 0}};
    FOR_EACH_ISA {
        for (size_t i = 0; i < 2 * COUNT_OF(changes); i++) {
            const scene_plan plan = usual_plan((raygem_pose_kind)(i % 2));
            make_scene(&plan, 1, &s);
            const raygem_pose_result plain = estimate(&s);
            s.truth = plain.pose;
            change_frames(&s, changes[i / 2][0], changes[i / 2][1]);
            const raygem_pose_result changed = estimate(&s);
            expect_truth("changed frames", &changed, 0.005, 0.002 * changes[i / 2][0]);
        }
    }
}

Test(pose_estimates, directions_may_have_any_length) {
    static const double lengths[] = {3, 1e-3, 800, 1e-250, 1e250};
    const scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
    const raygem_pose_options options = test_options();
    make_scene(&plan, 2, &s);
    s.truth = estimate(&s).pose;
    for (size_t i = 0; i < 2 * s.count; i++) {
        double *direction = s.rows[i / 2] + 3 + 6 * (i % 2);
        put_vector(direction, times(lengths[i % COUNT_OF(lengths)], vector_at(direction)));
    }
    FOR_EACH_ISA {
        raygem_pose_result result;
        ASSERT_OK(raygem_relative_pose(s.rows[0], s.count, &options, &result, NULL));
        expect_truth("long and short directions", &result, 0.005, 0.002);
    }
}

Test(pose_estimates, repeated_rows_count_once_but_are_all_marked) {
    const scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
    make_scene(&plan, 3, &s);
    const raygem_pose_result once = estimate(&s);
    const size_t wrong = (size_t)((uint8_t *)memchr(s.is_wrong, 1, s.count) - s.is_wrong);
    memcpy(s.rows[plan.rows], s.rows[0], plan.rows * sizeof s.rows[0]);
    for (s.count = 2 * plan.rows; s.count < MOST_ROWS; s.count++) {
        memcpy(s.rows[s.count], s.rows[wrong], sizeof s.rows[0]);
    }
    const raygem_pose_result repeated = estimate(&s);
    cr_expect_arr_eq(&repeated.pose, &once.pose, sizeof once.pose);
    cr_expect_arr_eq(repeated.covariance, once.covariance, sizeof once.covariance);
    cr_expect_eq(repeated.inlier_count, 2 * once.inlier_count);
}

Test(pose_estimates, wild_rows_are_mere_outliers) {
    FOR_EACH_ISA {
        for (uint64_t seed = 0; seed < 16; seed++) {
            const int kind = (int)(seed % 2);
            const scene_plan plan = usual_plan((raygem_pose_kind)kind);
            const raygem_pose_options options = test_options();
            make_scene(&plan, seed, &s);
            s.rows[5][0] = 1e300;
            s.rows[6][7] = -1e30;
            raygem_pose_result result;
            ASSERT_OK((kind ? raygem_absolute_pose
                            : raygem_relative_pose)(s.rows[0], s.count, &options, &result, NULL));
            expect_truth("wild rows", &result, 0.3, 0.15);
        }
    }
}

Test(pose_estimates, every_count_of_clean_rows_from_eight_up_is_solved) {
    FOR_EACH_ISA {
        for (size_t rows = 8; rows <= 49; rows++) {
            const scene_plan plan = {.rows = rows, .turn_deg = 25, .travel = 1};
            make_scene(&plan, rows, &s);
            const raygem_pose_result result = estimate(&s);
            expect_truth("few rows", &result, 1e-6, 1e-6);
        }
    }
}

Test(pose_estimates, the_search_adapts_and_keeps_its_bounds) {
    scene_plan plan = usual_plan(RAYGEM_RELATIVE_POSE);
    raygem_pose_options options = test_options();
    make_scene(&plan, 5, &s);
    const size_t when_easy = estimate(&s).iterations;
    options.min_iterations = when_easy + 500;
    cr_expect_geq(estimate_with(&s, &options).iterations, options.min_iterations);
    options.max_iterations = 37;
    cr_expect_eq(estimate_with(&s, &options).iterations, 37);

    plan.wrong_share = 0.65;
    make_scene(&plan, 5, &s);
    const size_t when_hard = estimate(&s).iterations;
    options = test_options();
    options.confidence = 0.5;
    cr_expect_gt(when_hard, 2 * when_easy);
    cr_expect_lt(estimate_with(&s, &options).iterations, when_hard);
}
