#include "pipeline.h"

#include "finish/finish.h"
#include "machine/team.h"
#include "refine.h"
#include "scalar.h"
#include "search/search.h"

static raygem_error run_search(pose_problem *p, search_outcome *outcome) {
    search s = {.problem = p};
    raygem_error error = RAYGEM_OK;
    for (size_t round = 1; error == RAYGEM_OK && !raygem_search_is_over(&s); round++) {
        error = raygem_advance_search(&s);
        if (error == RAYGEM_OK && round % ROUNDS_BETWEEN_POLLS == 0) {
            error = poll_caller(&p->call->options);
        }
    }
    error = raygem_end_search(&s, error);
    *outcome = s.best;
    return error;
}

static raygem_error find_start(pose_problem *p, const raygem_pose *start, search_outcome *found) {
    if (start == NULL) {
        return run_search(p, found);
    }
    raygem_pose upright = *start;
    put_mat3(upright.rotation, nearest_rotation(mat3_at(start->rotation)));
    *found = (search_outcome){.pose = raygem_to_working_frames(&p->rows.frames, &upright)};
    found->score = raygem_optimise_from_afar(p, &found->pose);
    return RAYGEM_OK;
}

static raygem_error find_pose(pose_problem *p, const raygem_pose *start, size_t row_count,
                              raygem_pose_result *result, uint8_t *inlier_mask) {
    if (p->order.count < FEWEST_ROWS) {
        result->status = RAYGEM_POSE_TOO_FEW_ROWS;
        return RAYGEM_OK;
    }
    if (p->rows.kind->is_degenerate != NULL && p->rows.kind->is_degenerate(p)) {
        result->status = RAYGEM_POSE_DEGENERATE_LINES;
        return RAYGEM_OK;
    }
    search_outcome found;
    const raygem_error error = find_start(p, start, &found);
    result->iterations = found.iterations;
    result->status = RAYGEM_POSE_NO_CONSENSUS;
    if (error == RAYGEM_OK && found.score.inliers > SAMPLE_SIZE) {
        raygem_finish(p, found.pose, row_count, result, inlier_mask);
    }
    return error;
}

raygem_error raygem_run_pipeline(const pose_call *call, const double *rows, size_t row_count,
                                 const raygem_pose *start, raygem_pose_result *result,
                                 uint8_t *inlier_mask) {
    raygem_pose_result found = {.status = RAYGEM_POSE_INVALID_ROW};
    pose_problem p = {.call = call};
    raygem_error error = RAYGEM_OK;
    const size_t invalid_row = raygem_first_invalid_row(call->kind, rows, row_count);
    if (invalid_row < row_count) {
        found.invalid_row = invalid_row;
    } else {
        error = raygem_open_problem(call, rows, row_count, &p);
        error = error != RAYGEM_OK ? error : find_pose(&p, start, row_count, &found, inlier_mask);
    }
    if (error == RAYGEM_OK) {
        if (found.status > RAYGEM_POSE_NO_MOTION) {
            raygem_report_no_pose(row_count, &found, inlier_mask);
        }
        memcpy(result, &found, sizeof found);
    }
    raygem_close_problem(&p);
    return error;
}
