/* The entry points for a RANSAC loop of the caller's own. */
#include "pose/allocate.h"
#include "pose_call.h"

typedef struct stage_session {
    working_columns rows;
    raygem_pose_columns view;
    void *handle;
} stage_session;

static raygem_error begin(raygem_pose_kind kind, const double *rows, size_t row_count,
                          const raygem_pose_options *options, pose_call *call) {
    const raygem_error error = raygem_begin_pose_call(kind, options, call);
    if (error != RAYGEM_OK) {
        return error;
    }
    const char *fault = raygem_fault_in_rows(rows, row_count);
    if (fault != NULL) {
        return bad_argument(fault);
    }
    const size_t invalid = raygem_first_invalid_row(call->kind, rows, row_count);
    if (invalid < row_count) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "row %zu holds a NaN, an infinity or a zero direction", invalid);
    }
    return RAYGEM_OK;
}

static raygem_error open_stage(const pose_call *call, const double *rows, size_t row_count,
                               stage_session *s) {
    raygem_error error = raygem_load_columns(call->kind, rows, NULL, row_count, &s->rows);
    if (error != RAYGEM_OK) {
        return error;
    }
    s->view = backend_columns_of(&s->rows, call->options.threshold_rad);
    error = call->backend->open(&s->view, &call->options, &s->handle);
    if (error != RAYGEM_OK) {
        free(s->rows.columns);
    }
    return error;
}

static raygem_error close_stage(const pose_call *call, stage_session *s, raygem_error outcome) {
    const raygem_error error = call->backend->close(s->handle, outcome);
    free(s->rows.columns);
    return error;
}

static raygem_error check_samples(const size_t *samples, size_t sample_size, size_t sample_count,
                                  size_t row_count) {
    if (sample_size < RAYGEM_LINEAR_SAMPLE_SIZE) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "sample_size is %zu, but must be 17 or more",
                           sample_size);
    }
    if (sample_count > PTRDIFF_MAX / sizeof *samples / sample_size) {
        return bad_argument("sample_count is more than memory can hold");
    }
    for (size_t i = 0; i < sample_count * sample_size; i++) {
        if (samples[i] >= row_count) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "sample %zu names row %zu of %zu rows",
                               i / sample_size, samples[i], row_count);
        }
    }
    return RAYGEM_OK;
}

raygem_error raygem_linear_poses(raygem_pose_kind kind, const double *rows, size_t row_count,
                                 const size_t *samples, size_t sample_size, size_t sample_count,
                                 const raygem_pose_options *options, raygem_pose *poses) {
    if (sample_count > 0 && (samples == NULL || poses == NULL)) {
        return bad_argument(samples == NULL ? "samples is NULL" : "poses is NULL");
    }
    pose_call call;
    raygem_error error = begin(kind, rows, row_count, options, &call);
    if (error == RAYGEM_OK) {
        error = check_samples(samples, sample_size, sample_count, row_count);
    }
    if (error != RAYGEM_OK || sample_count == 0) {
        return error;
    }
    stage_session s;
    error = open_stage(&call, rows, row_count, &s);
    if (error != RAYGEM_OK) {
        return error;
    }
    error = call.backend->linear(s.handle, samples, sample_size, sample_count, poses);
    for (size_t i = 0; i < sample_count && error == RAYGEM_OK; i++) {
        poses[i] = raygem_to_callers_frames(&s.rows.frames, &poses[i]);
    }
    return close_stage(&call, &s, error);
}

/* The poses change frames a piece at a time, which bounds the memory that takes. */
static raygem_error score_in_pieces(const pose_call *call, const stage_session *s,
                                    const raygem_pose *poses, size_t pose_count,
                                    size_t *inlier_counts, double *costs) {
    const size_t piece = pose_count < 65536 ? pose_count : 65536;
    raygem_pose *working = malloc(piece * sizeof *working);
    raygem_error error = working ? RAYGEM_OK : out_of_memory(s->rows.count);
    for (size_t first = 0; first < pose_count && error == RAYGEM_OK; first += piece) {
        const size_t count = pose_count - first < piece ? pose_count - first : piece;
        for (size_t i = 0; i < count; i++) {
            working[i] = raygem_to_working_frames(&s->rows.frames, &poses[first + i]);
        }
        error = call->backend->score(s->handle, working, count,
                                     inlier_counts ? inlier_counts + first : NULL,
                                     costs ? costs + first : NULL);
    }
    free(working);
    return error;
}

static void score_without_rows(size_t pose_count, size_t *inlier_counts, double *costs) {
    for (size_t i = 0; i < pose_count; i++) {
        if (inlier_counts != NULL) {
            inlier_counts[i] = 0;
        }
        if (costs != NULL) {
            costs[i] = 0;
        }
    }
}

raygem_error raygem_score_poses(raygem_pose_kind kind, const double *rows, size_t row_count,
                                const raygem_pose *poses, size_t pose_count,
                                const raygem_pose_options *options, size_t *inlier_counts,
                                double *costs) {
    if (pose_count > 0 && poses == NULL) {
        return bad_argument("poses is NULL");
    }
    pose_call call;
    raygem_error error = begin(kind, rows, row_count, options, &call);
    error = error != RAYGEM_OK ? error : raygem_check_threshold(&call);
    if (error != RAYGEM_OK || pose_count == 0) {
        return error;
    }
    if (row_count == 0) {
        score_without_rows(pose_count, inlier_counts, costs);
        return RAYGEM_OK;
    }
    stage_session s;
    error = open_stage(&call, rows, row_count, &s);
    if (error != RAYGEM_OK) {
        return error;
    }
    error = score_in_pieces(&call, &s, poses, pose_count, inlier_counts, costs);
    return close_stage(&call, &s, error);
}
