#include "estimate.h"

#include "diagnose.h"
#include "pencil.h"
#include "refine.h"
#include "scalar.h"
#include "search.h"

static void fill_with_nan(double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        numbers[i] = NAN;
    }
}

static void report_no_pose(size_t row_count, raygem_pose_result *result, uint8_t *inlier_mask) {
    fill_with_nan(result->pose.rotation, 9);
    fill_with_nan(result->pose.translation, 3);
    fill_with_nan(result->essential, 36);
    fill_with_nan(result->covariance, 36);
    if (inlier_mask != NULL) {
        memset(inlier_mask, 0, row_count);
    }
}

static void report_pose(const pose_problem *p, const raygem_pose *pose, size_t row_count,
                        raygem_pose_result *result, uint8_t *inlier_mask) {
    result->pose = raygem_to_callers_frames(&p->rows.frames, pose);
    if (result->status == RAYGEM_POSE_NO_MOTION) {
        put_vec3(result->pose.translation, vec3_of(0, 0, 0));
    }
    const motion m = splat_pose(&result->pose);
    put_block(result->essential, 6, hat_times(m.translation, m.rotation));
    put_block(result->essential + 3, 6, m.rotation);
    put_block(result->essential + 18, 6, m.rotation);

    const double limit = square(p->threshold_rad);
    size_t inliers = 0;
    for (size_t row = 0; row < row_count; row++) {
        const int fits = p->misses[p->order.place[row]] < limit;
        inliers += (size_t)fits;
        if (inlier_mask != NULL) {
            inlier_mask[row] = (uint8_t)fits;
        }
    }
    result->inlier_count = inliers;
}

static raygem_error find_start(pose_problem *p, const raygem_pose *start, search_outcome *found) {
    if (start == NULL) {
        return raygem_search_pose(p, found);
    }
    raygem_pose upright = *start;
    put_mat3(upright.rotation, nearest_rotation(mat3_at(start->rotation)));
    *found = (search_outcome){.pose = raygem_to_working_frames(&p->rows.frames, &upright)};
    found->score = raygem_optimise_from_afar(p, &found->pose);
    return RAYGEM_OK;
}

static raygem_error find_pose(pose_problem *p, const raygem_pose *start, raygem_pose *pose,
                              raygem_pose_result *result) {
    if (p->order.count < FEWEST_ROWS) {
        result->status = RAYGEM_POSE_TOO_FEW_ROWS;
        return RAYGEM_OK;
    }
    if (p->rows.kind == RAYGEM_ABSOLUTE_POSE && raygem_all_lines_form_pencil(p)) {
        result->status = RAYGEM_POSE_DEGENERATE_LINES;
        return RAYGEM_OK;
    }
    search_outcome found;
    const raygem_error error = find_start(p, start, &found);
    result->iterations = found.iterations;
    result->status = RAYGEM_POSE_NO_CONSENSUS;
    if (error == RAYGEM_OK && found.score.inliers > SAMPLE_SIZE) {
        *pose = found.pose;
        raygem_refine_finally(p, p->rows.central, pose);
        result->status = raygem_diagnose(p, pose, result->covariance);
    }
    return error;
}

raygem_error raygem_estimate_pose(const pose_call *call, const double *rows, size_t row_count,
                                  const raygem_pose *start, raygem_pose_result *result,
                                  uint8_t *inlier_mask) {
    raygem_pose_result found = {.status = RAYGEM_POSE_INVALID_ROW};
    pose_problem p = {.call = call};
    raygem_pose pose;
    raygem_error error = RAYGEM_OK;
    const size_t invalid_row = raygem_first_invalid_row(call->kind, rows, row_count);
    if (invalid_row < row_count) {
        found.invalid_row = invalid_row;
    } else {
        error = raygem_open_problem(call, rows, row_count, &p);
        error = error != RAYGEM_OK ? error : find_pose(&p, start, &pose, &found);
    }
    if (error == RAYGEM_OK) {
        if (found.status <= RAYGEM_POSE_NO_MOTION) {
            report_pose(&p, &pose, row_count, &found, inlier_mask);
        } else {
            report_no_pose(row_count, &found, inlier_mask);
        }
        memcpy(result, &found, sizeof found);
    }
    raygem_close_problem(&p);
    return error;
}
