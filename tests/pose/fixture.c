#include "fixture.h"

#include <math.h>

#include "backend.h"
#include "support/geometry.h"

int use_isa(size_t index) {
    const int on_cpu = pose_test_backend() == RAYGEM_BACKEND_CPU;
    const char *name = on_cpu || index == 0 ? raygem_available_isa(index) : NULL;
    ASSERT_OK(raygem_set_isa(name));
    return name != NULL;
}

raygem_pose_options test_options(void) {
    raygem_pose_options options = raygem_pose_defaults(THRESHOLD);
    options.backend = pose_test_backend();
    return options;
}

scene_plan usual_plan(raygem_pose_kind kind) {
    return (scene_plan){.name = "usual",
                        .kind = kind,
                        .rows = 300,
                        .turn_deg = 15,
                        .travel = 1,
                        .wrong_share = 0.3,
                        .noise_px = 0.5};
}

/* Elimination leaves positive pivots. */
static int is_positive_definite(const double *covariance) {
    double a[6][6];
    memcpy(a, covariance, sizeof a);
    for (int k = 0; k < 6; k++) {
        if (!(a[k][k] > 0 && isfinite(a[k][k]))) {
            return 0;
        }
        for (int i = k + 1; i < 6; i++) {
            for (int j = k + 1; j < 6; j++) {
                a[i][j] -= a[i][k] / a[k][k] * a[k][j];
            }
        }
    }
    return 1;
}

static void check_pose(const scene *s, double threshold_rad, const raygem_pose_result *result,
                       const uint8_t *mask) {
    double essential[36];
    compose_essential(result->pose.rotation, result->pose.translation, essential);
    cr_assert(distance_between(essential, result->essential, 36) <= 1e-14 * norm_of(essential, 36));
    cr_assert(structure_error(result->essential) < 1e-12);
    cr_assert(is_positive_definite(result->covariance));
    size_t marked = 0;
    size_t disputed = 0;
    for (size_t row = 0; row < s->count; row++) {
        marked += mask[row];
        disputed += mask[row] != (miss_rad(s->kind, &result->pose, s->rows[row]) < threshold_rad);
    }
    cr_assert_eq(marked, result->inlier_count);
    cr_assert_leq(disputed, 1); /* one may lie on the threshold */
}

static void check_no_pose(const scene *s, const raygem_pose_result *result, const uint8_t *mask) {
    cr_assert(isnan(result->pose.rotation[0]) && isnan(result->pose.translation[2]));
    cr_assert(isnan(result->essential[35]) && isnan(result->covariance[0]));
    cr_assert_eq(result->inlier_count, 0);
    cr_assert_null(memchr(mask, 1, s->count));
}

raygem_pose_result estimate_with(const scene *s, const raygem_pose_options *options) {
    raygem_pose_result result;
    uint8_t mask[MOST_ROWS + 1];
    memset(mask, 1, sizeof mask);
    mask[s->count] = 7;
    ASSERT_OK((s->kind == RAYGEM_RELATIVE_POSE ? raygem_relative_pose : raygem_absolute_pose)(
        s->rows[0], s->count, options, &result, mask));
    cr_assert_eq(mask[s->count], 7);
    cr_assert_leq(result.iterations, options->max_iterations);
    if (result.status <= RAYGEM_POSE_NO_MOTION) {
        check_pose(s, options->threshold_rad, &result, mask);
    } else {
        check_no_pose(s, &result, mask);
    }
    return result;
}

raygem_pose_result estimate(const scene *s) {
    const raygem_pose_options options = test_options();
    return estimate_with(s, &options);
}

void expect_status(const char *name, const raygem_pose_result *result, raygem_pose_status status) {
    cr_expect_eq(result->status, status, "%s on %s: %s", name, raygem_isa(),
                 raygem_pose_status_name(result->status));
}
