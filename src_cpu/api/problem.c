/* Prepares a problem, and frees it. */
#include "problem.h"

#include <string.h>

#include "pose/allocate.h"
#include "pose/prepare/stretches.h"

static raygem_error check_rows(const pose_call *call, const double *rows, size_t row_count) {
    const char *fault = raygem_fault_in_rows(rows, row_count);
    if (fault != NULL) {
        return bad_argument(fault);
    }
    const size_t invalid = first_invalid_row(call, rows, row_count);
    if (invalid < row_count) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "row %zu holds a NaN, an infinity or a zero direction", invalid);
    }
    return raygem_check_row_options(call, 0, row_count);
}

static raygem_error load(raygem_problem *p, const double *rows, const double *thresholds_rad) {
    raygem_error error =
        raygem_load_columns(p->call.kind, p->call.routines->preparing,
                            given_rows_of(p->call.kind, rows, p->rows.count), &p->rows);
    if (error != RAYGEM_OK) {
        return error;
    }
    p->stage.threshold_rad = thresholds_rad ? raygem_load_thresholds(thresholds_rad, NULL, &p->rows)
                                            : p->call.options.threshold_rad;
    /* The padding must not fit even a matrix that is no rotation. */
    for (size_t i = p->rows.count; i < padded_count(p->rows.count); i++) {
        p->rows.columns[RAYGEM_ROW_SIZE * p->rows.stride + i] = NAN;
    }
    p->stage.exact = lane_columns_of(&p->rows);
    return RAYGEM_OK;
}

static raygem_error open_session(const raygem_problem *p) {
    const working_columns *rows = &p->rows;
    raygem_pose_columns columns = {p->call.kind->id,       rows->count,
                                   rows->stride,           rows->columns,
                                   p->stage.threshold_rad, .unit = rows->frames.unit};
    memcpy(columns.centres, rows->frames.centres, sizeof columns.centres);
    return p->call.backend->open(&columns, p->call.options.device, &p->guarded->session);
}

raygem_error raygem_prepare_briefly(const pose_call *call, const double *rows, size_t row_count,
                                    raygem_problem **problem) {
    *problem = NULL;
    raygem_error error = check_rows(call, rows, row_count);
    if (error != RAYGEM_OK) {
        return error;
    }
    struct {
        raygem_problem problem;
        guarded_state guarded;
    } *block = calloc(1, sizeof *block);
    if (block == NULL) {
        return out_of_memory(row_count);
    }
    raygem_problem *p = &block->problem;
    p->guarded = &block->guarded;
    pthread_mutex_init(&p->guarded->lock, NULL);
    p->call = *call;
    p->call.options = raygem_pose_defaults(call->options.threshold_rad);
    p->call.options.backend = call->options.backend;
    p->call.options.device = call->options.device;
    p->call.options.threads = call->options.threads;
    p->rows.count = row_count;
    error = row_count > 0 ? load(p, rows, call->options.row_thresholds_rad) : RAYGEM_OK;
    if (error == RAYGEM_OK && call->options.backend == RAYGEM_BACKEND_CUDA) {
        error = open_session(p);
    }
    if (error != RAYGEM_OK) {
        return raygem_close_prepared(p, error);
    }
    *problem = p;
    return RAYGEM_OK;
}

raygem_error raygem_prepare_scoring(raygem_problem *problem, size_t pose_count) {
    enum { POSES_THAT_REPAY_SORTING = 16 };
    if (problem->rows.count == 0 || problem->guarded->session != NULL) {
        return RAYGEM_OK;
    }
    const int by_camera_pair =
        problem->call.kind->has_two_rays && pose_count >= POSES_THAT_REPAY_SORTING;
    return raygem_lay_out_stretches(&problem->rows, by_camera_pair, &problem->stage.scoring);
}

raygem_error raygem_close_prepared(raygem_problem *problem, raygem_error outcome) {
    if (problem == NULL) {
        return outcome;
    }
    guarded_state *state = problem->guarded;
    if (state->session != NULL) {
        outcome = problem->call.backend->close(state->session, outcome);
    }
    pthread_mutex_destroy(&state->lock);
    free(state->entries);
    free(problem->rows.columns);
    free(problem->stage.scoring.block);
    free(problem->given);
    free(problem);
    return outcome;
}

void raygem_free_problem(raygem_problem *problem) { raygem_close_prepared(problem, RAYGEM_OK); }

static raygem_error keep_given(raygem_problem *p, const double *rows, const double *thresholds) {
    const size_t count = p->rows.count;
    const size_t numbers = count * p->call.kind->row_width;
    p->given = malloc((numbers + count + 1) * sizeof *p->given);
    if (p->given == NULL) {
        return out_of_memory(count);
    }
    if (count > 0) {
        memcpy(p->given, rows, numbers * sizeof *rows);
    }
    if (thresholds != NULL) {
        p->call.options.row_thresholds_rad =
            memcpy(p->given + numbers, thresholds, count * sizeof *thresholds);
    }
    return RAYGEM_OK;
}

raygem_error raygem_prepare_problem(raygem_pose_kind kind, const double *rows, size_t row_count,
                                    const raygem_pose_options *options, raygem_problem **problem) {
    if (problem == NULL) {
        return bad_argument("problem is NULL");
    }
    *problem = NULL;
    pose_call call;
    raygem_problem *p = NULL;
    raygem_error error = raygem_begin_pose_call(kind, options, &call);
    error = error != RAYGEM_OK ? error : raygem_check_threshold(&call);
    error = error != RAYGEM_OK ? error : raygem_prepare_briefly(&call, rows, row_count, &p);
    if (p == NULL) {
        return error;
    }
    error = keep_given(p, rows, call.options.row_thresholds_rad);
    error = error != RAYGEM_OK ? error : raygem_prepare_scoring(p, SIZE_MAX);
    if (error != RAYGEM_OK) {
        return raygem_close_prepared(p, error);
    }
    *problem = p;
    return RAYGEM_OK;
}

/* The diagnosis weighs and marks the rows for each pose, so it works on a copy of its own. */
raygem_error raygem_problem_refine_pose(const raygem_problem *problem, const raygem_pose *start,
                                        raygem_pose_result *result, uint8_t *inlier_mask) {
    if (problem == NULL) {
        return bad_argument("problem is NULL");
    }
    raygem_pose_options options = problem->call.options;
    options.backend = RAYGEM_BACKEND_CPU;
    return raygem_refine_pose(problem->call.kind->id, problem->given, problem->rows.count, start,
                              &options, result, inlier_mask);
}
