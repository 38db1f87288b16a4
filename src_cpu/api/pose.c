/* The entry points that end in a raygem_pose_result. */
#include "machine/team.h"
#include "pose/pipeline.h"
#include "pose/scalar.h"
#include "pose_call.h"

typedef struct batch {
    pose_call call;
    const double *rows;
    const size_t *offsets;
    const raygem_pose *start;
    raygem_pose_result *results;
    uint8_t *inlier_mask;
} batch;

static raygem_error solve_one(void *context, size_t index, const raygem_pose_options *options) {
    const batch *b = context;
    const size_t first = b->offsets[index];
    pose_call call = b->call;
    call.options = *options;
    return raygem_run_pipeline(&call, b->rows ? b->rows + first * RAYGEM_ROW_SIZE : NULL,
                               b->offsets[index + 1] - first, b->start, &b->results[index],
                               b->inlier_mask ? b->inlier_mask + first : NULL);
}

static raygem_error check_batch(const batch *b, size_t problem_count) {
    if (problem_count > 0 && (b->offsets == NULL || b->results == NULL)) {
        return bad_argument(b->offsets == NULL ? "offsets is NULL" : "result is NULL");
    }
    for (size_t i = 0; i < problem_count; i++) {
        if (b->offsets[i + 1] < b->offsets[i]) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "offsets[%zu] is below offsets[%zu]", i + 1,
                               i);
        }
        const char *fault = raygem_fault_in_rows(b->rows, b->offsets[i + 1] - b->offsets[i]);
        if (fault != NULL) {
            return bad_argument(fault);
        }
    }
    return RAYGEM_OK;
}

static raygem_error solve_all(raygem_pose_kind kind, const double *rows, const size_t *offsets,
                              size_t problem_count, const raygem_pose *start,
                              const raygem_pose_options *options, raygem_pose_result *results,
                              uint8_t *inlier_mask) {
    batch b = {.rows = rows, .offsets = offsets, .start = start, .results = results};
    b.inlier_mask = inlier_mask;
    raygem_error error = raygem_begin_pose_call(kind, options, &b.call);
    error = error != RAYGEM_OK ? error : raygem_check_threshold(&b.call);
    error = error != RAYGEM_OK ? error : check_batch(&b, problem_count);
    return error != RAYGEM_OK ? error
                              : raygem_run_tasks(solve_one, &b, problem_count, &b.call.options);
}

raygem_error raygem_relative_poses(const double *rows, const size_t *offsets, size_t problem_count,
                                   const raygem_pose_options *options, raygem_pose_result *results,
                                   uint8_t *inlier_mask) {
    return solve_all(RAYGEM_RELATIVE_POSE, rows, offsets, problem_count, NULL, options, results,
                     inlier_mask);
}

raygem_error raygem_absolute_poses(const double *rows, const size_t *offsets, size_t problem_count,
                                   const raygem_pose_options *options, raygem_pose_result *results,
                                   uint8_t *inlier_mask) {
    return solve_all(RAYGEM_ABSOLUTE_POSE, rows, offsets, problem_count, NULL, options, results,
                     inlier_mask);
}

raygem_error raygem_relative_pose(const double *rows, size_t row_count,
                                  const raygem_pose_options *options, raygem_pose_result *result,
                                  uint8_t *inlier_mask) {
    return raygem_relative_poses(rows, (size_t[]){0, row_count}, 1, options, result, inlier_mask);
}

raygem_error raygem_absolute_pose(const double *rows, size_t row_count,
                                  const raygem_pose_options *options, raygem_pose_result *result,
                                  uint8_t *inlier_mask) {
    return raygem_absolute_poses(rows, (size_t[]){0, row_count}, 1, options, result, inlier_mask);
}

static int is_pose(const raygem_pose *pose) {
    const motion m = splat_pose(pose);
    const mat3 skew = subtract_mat3(times_transposed(m.rotation, m.rotation), identity());
    return inner(skew, skew) < 0.01 && determinant(m.rotation) > 0 &&
           isfinite(m.translation.x + m.translation.y + m.translation.z);
}

raygem_error raygem_refine_pose(raygem_pose_kind kind, const double *rows, size_t row_count,
                                const raygem_pose *start, const raygem_pose_options *options,
                                raygem_pose_result *result, uint8_t *inlier_mask) {
    if (start == NULL || !is_pose(start)) {
        return bad_argument(start == NULL ? "start is NULL"
                                          : "start is not a rotation and a finite translation");
    }
    return solve_all(kind, rows, (size_t[]){0, row_count}, 1, start, options, result, inlier_mask);
}
