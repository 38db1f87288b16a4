#include "commands/checks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "commands/synthetic.h"
#include "table/schema.h"

/* The count is odd, so that every vector width and block size leaves a tail. */
enum { ROW_COUNT = 403, SEED = 1 };

static double pose_error(const raygem_pose *a, const raygem_pose *b) {
    double squares = 0;
    for (int i = 0; i < 9; i++) {
        squares += pow(a->rotation[i] - b->rotation[i], 2);
        squares += i < 3 ? pow(a->translation[i] - b->translation[i], 2) : 0;
    }
    return sqrt(squares);
}

static bool estimate(check_target target, raygem_pose_kind kind, const double *rows,
                     double threshold_rad, raygem_pose_result *result, uint8_t *mask) {
    raygem_pose_options options = raygem_pose_defaults(threshold_rad);
    options.backend = target.backend;
    return library_ran(raygem_set_isa(target.isa)) &&
           library_ran((kind == RAYGEM_RELATIVE_POSE ? raygem_relative_pose
                        : kind == RAYGEM_ABSOLUTE_POSE
                            ? raygem_absolute_pose
                            : raygem_point_pose)(rows, ROW_COUNT, &options, result, mask));
}

static bool is_true_pose(const raygem_pose_result *result, const raygem_pose *truth,
                         double tolerance) {
    if (result->status != RAYGEM_POSE_OK) {
        return FAIL("the status is %s", raygem_pose_status_name(result->status));
    }
    const double error = pose_error(&result->pose, truth);
    return error <= tolerance || FAIL("the pose is off by %.3g", error);
}

bool check_pose(check_target target, raygem_pose_kind kind) {
    double rows[ROW_COUNT * POSE_ROW_SIZE];
    const raygem_pose truth = make_pose_problem(SEED, kind, ROW_COUNT, rows);
    raygem_pose_result result;
    uint8_t base_mask[ROW_COUNT];
    uint8_t mask[ROW_COUNT];
    return estimate(reference_target(), kind, rows, 1e-5, &result, base_mask) &&
           estimate(target, kind, rows, 1e-5, &result, mask) &&
           is_true_pose(&result, &truth, 1e-6) &&
           (memcmp(mask, base_mask, sizeof mask) == 0 || FAIL("the inliers are not the CPU's"));
}

bool check_long_search(check_target target, raygem_pose_kind kind) {
    /* Of every 20 rows, so many keep their ray. The rest take those of another problem. */
    static const size_t kept[] = {
        [RAYGEM_RELATIVE_POSE] = 9, [RAYGEM_ABSOLUTE_POSE] = 13, [RAYGEM_POINT_POSE] = 2};
    const size_t width = kind == RAYGEM_POINT_POSE ? POINT_ROW_SIZE : POSE_ROW_SIZE;
    double rows[ROW_COUNT * POSE_ROW_SIZE];
    double others[ROW_COUNT * POSE_ROW_SIZE];
    const raygem_pose truth = make_pose_problem(SEED, kind, ROW_COUNT, rows);
    make_pose_problem(SEED + 1, kind, ROW_COUNT, others);
    for (size_t i = 0; i < ROW_COUNT * width; i++) {
        rows[i] = i / width % 20 >= kept[kind] && i % width >= width - 6 ? others[i] : rows[i];
    }
    raygem_pose_result result;
    return estimate(target, kind, rows, 2e-4, &result, NULL) && is_true_pose(&result, &truth, 1e-4);
}

/* Poses times rows are enough for cuBLAS. */
enum { SAMPLE_COUNT = 129, SAMPLE_SIZE = 20, STAGE_ROW_COUNT = 32771 };

typedef struct stage_results {
    raygem_pose poses[SAMPLE_COUNT];
    size_t inlier_counts[SAMPLE_COUNT];
} stage_results;

/* Every other sample has a wrong row. */
static bool run_stages(check_target target, raygem_pose_kind kind, const double *rows,
                       const raygem_pose *scored, stage_results *results) {
    size_t samples[SAMPLE_COUNT * SAMPLE_SIZE];
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = 4 * i + (i % (2 * (size_t)SAMPLE_SIZE) == SAMPLE_SIZE ? 3 : 0);
    }
    raygem_pose_options options = raygem_pose_defaults(1e-3);
    options.backend = target.backend;
    raygem_problem *problem = NULL;
    const bool ok =
        library_ran(raygem_set_isa(target.isa)) &&
        library_ran(raygem_prepare_problem(kind, rows, STAGE_ROW_COUNT, &options, &problem)) &&
        library_ran(raygem_problem_linear_poses(problem, samples, SAMPLE_SIZE, SAMPLE_COUNT, NULL,
                                                results->poses)) &&
        library_ran(raygem_problem_score_poses(problem, scored, SAMPLE_COUNT, NULL,
                                               results->inlier_counts, NULL));
    raygem_free_problem(problem);
    return ok;
}

bool check_stages(check_target target, raygem_pose_kind kind) {
    double *rows = allocate(STAGE_ROW_COUNT * sizeof(double[POSE_ROW_SIZE]));
    const raygem_pose truth = make_pose_problem(SEED, kind, STAGE_ROW_COUNT, rows);
    stage_results base = {0};
    stage_results ours = {0};
    bool ok = run_stages(reference_target(), kind, rows, base.poses, &base) &&
              run_stages(target, kind, rows, base.poses, &ours);
    for (size_t i = 0; ok && i < SAMPLE_COUNT; i++) {
        ok = (i % 2 == 1 || pose_error(&ours.poses[i], &truth) <= 1e-6 ||
              FAIL("sample %zu does not give the true pose", i)) &&
             (ours.inlier_counts[i] == base.inlier_counts[i] ||
              FAIL("pose %zu has %zu inliers, and on the CPU %zu", i, ours.inlier_counts[i],
                   base.inlier_counts[i]));
    }
    free(rows);
    return ok;
}
