/* Prepares a problem, and frees it. */
#include "problem.h"

#include <string.h>

#include "pose/allocate.h"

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

/* A maximum for each lane, which compilers vectorise where they would not a single one. */
static float largest_of(const float *numbers, size_t padded) {
    float largest[WIDEST_LANE_COUNT] = {0};
    for (size_t first = 0; first < padded; first += WIDEST_LANE_COUNT) {
        for (size_t k = 0; k < WIDEST_LANE_COUNT; k++) {
            const float size = fabsf(numbers[first + k]);
            largest[k] = size > largest[k] ? size : largest[k];
        }
    }
    for (size_t k = 1; k < WIDEST_LANE_COUNT; k++) {
        largest[0] = largest[k] > largest[0] ? largest[k] : largest[0];
    }
    return largest[0];
}

static raygem_error make_rough_columns(raygem_problem *p) {
    const working_columns *rows = &p->rows;
    p->rough_columns = allocate_lanes(COLUMN_COUNT * rows->stride, sizeof(float));
    if (p->rough_columns == NULL) {
        return out_of_memory(rows->count);
    }
    raygem_copy_columns_to_float(rows, p->rough_columns);
    for (size_t j = 0; j < 6; j++) {
        const float *origins = p->rough_columns + (j / 3 * 6 + j % 3) * rows->stride;
        p->stage.reach += largest_of(origins, padded_count(rows->count));
    }
    p->stage.exact = p->stage.rough = lane_columns_of(rows);
    p->stage.rough.columns = p->rough_columns;
    return RAYGEM_OK;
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
    return make_rough_columns(p);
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
    free(problem->rough_columns);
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
