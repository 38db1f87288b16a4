#include <math.h>

#include "backend.h"
#include "fixture.h"
#include "support/geometry.h"

static scene exact, noisy;

/* The (w, v) that takes the estimate to the truth. */
static void error_of(const raygem_pose *found, const raygem_pose *truth, double *error) {
    double back[9];
    double turn[9];
    transpose_square(3, found->rotation, back);
    multiply_square(3, truth->rotation, back, turn);
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        error[i] = (turn[3 * k + j] - turn[3 * j + k]) / 2;
        error[3 + i] = truth->translation[i] - found->translation[i];
    }
}

static void expect_scatter_to_match(raygem_pose_kind kind) {
    const int trials = pose_test_backend() == RAYGEM_BACKEND_CPU ? 600 : 100;
    const scene_plan plan = {.kind = kind, .rows = 200, .turn_deg = 40, .travel = 1};
    make_scene(&plan, 1, &exact);
    /* Away from the origin and in other units, turns and shifts mix. */
    change_frames(&exact, 50, 100);
    double scatter[36] = {0};
    double claimed[36] = {0};
    for (int trial = 0; trial < trials; trial++) {
        noisy = exact;
        add_noise(&noisy, 0.4, (uint64_t)trial);
        const raygem_pose_result result = estimate(&noisy);
        double error[6];
        error_of(&result.pose, &exact.truth, error);
        for (int i = 0; i < 36; i++) {
            scatter[i] += error[i / 6] * error[i % 6] / trials;
            claimed[i] += result.covariance[i] / trials;
        }
    }
    const double four_standard_errors = 4 * sqrt(2.0 / trials);
    for (size_t i = 0; i < 36; i++) {
        const double size = sqrt(scatter[i / 6 * 7] * scatter[i % 6 * 7]);
        cr_expect_lt(fabs(claimed[i] - scatter[i]), four_standard_errors * size,
                     "entry %zu: claimed %g, seen %g", i, claimed[i], scatter[i]);
    }
}

Test(pose_covariance, matches_the_scatter_of_ray_pairs) {
    expect_scatter_to_match(RAYGEM_RELATIVE_POSE);
}

Test(pose_covariance, matches_the_scatter_of_lines) {
    expect_scatter_to_match(RAYGEM_ABSOLUTE_POSE);
}
