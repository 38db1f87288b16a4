/* The pose stages on a device. Hypotheses go from the linear kernel to scoring without leaving it.
 */
#include "device_stages.h"

#include <limits.h>

#include "devices.h"
#include "failure.h"
#include "kernels.h"
#include "session.h"

/* The samples in one round of an estimator. A device would take about as long over fewer. */
#ifndef RAYGEM_POSE_ROUND
#define RAYGEM_POSE_ROUND 1024
#endif

/* The public stages take this many poses at a time, which bounds the memory of a call. */
#ifndef RAYGEM_POSE_CHUNK
#define RAYGEM_POSE_CHUNK 2048
#endif

/* The poses x rows from which cuBLAS should repay its start. */
#ifndef RAYGEM_SCREEN_PAIRS
#define RAYGEM_SCREEN_PAIRS (1 << 22)
#endif

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static raygem_error launched(cudaError_t status) {
    return raygem_check(status, "to launch a pose kernel");
}

/* Leaves the hypotheses in the buffer of poses. */
static raygem_error hypothesise(raygem_session *s, const size_t *samples, size_t sample_size,
                                size_t count) {
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_POSES, count * sizeof(raygem_pose)));
    RAYGEM_TRY(
        raygem_upload(s, RAYGEM_BUFFER_SAMPLES, samples, count * sample_size * sizeof *samples));
    const raygem_linear_job job = {s->rows, s->buffers[RAYGEM_BUFFER_SAMPLES], sample_size, count,
                                   s->buffers[RAYGEM_BUFFER_POSES]};
    return launched(raygem_launch_linear(&job, s->stream));
}

static int should_screen(const raygem_score_job *job) {
    return job->pose_count * job->rows.count >= RAYGEM_SCREEN_PAIRS && job->rows.count <= INT_MAX &&
           raygem_has_blas();
}

static raygem_error prepare_screen(raygem_session *s, raygem_score_job *job) {
    const size_t terms_size = RAYGEM_TERMS_AND_REACH * sizeof(float);
    const size_t tile_size = smaller(s->rows.count, RAYGEM_TILE_ROWS) * sizeof(float);
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_ROW_TERMS, s->rows.count * terms_size));
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_POSE_TERMS, job->pose_count * terms_size));
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_RESIDUALS, job->pose_count * tile_size));
    job->row_terms = s->buffers[RAYGEM_BUFFER_ROW_TERMS];
    job->pose_terms = s->buffers[RAYGEM_BUFFER_POSE_TERMS];
    job->residuals = s->buffers[RAYGEM_BUFFER_RESIDUALS];
    if (s->blas == NULL) {
        RAYGEM_TRY(raygem_open_blas(s->stream, &s->blas));
        RAYGEM_TRY(launched(raygem_launch_row_terms(job, s->stream)));
    }
    return launched(raygem_launch_pose_terms(job, s->stream));
}

static raygem_error multiply_tile(const raygem_session *s, const raygem_score_job *job) {
    const int rows = (int)job->row_count;
    const int poses = (int)job->pose_count;
    return raygem_multiply(
        s->blas,
        (raygem_blas_matrix){job->row_terms + job->first_row, rows, RAYGEM_TERMS,
                             (int)s->rows.count},
        (raygem_blas_matrix){job->pose_terms, RAYGEM_TERMS, poses, RAYGEM_TERMS_AND_REACH},
        (raygem_blas_matrix){job->residuals, rows, poses, rows});
}

/* Scores the buffer of poses into those of inlier counts and costs, which `job` then describes. */
static raygem_error score_chunk(raygem_session *s, size_t count, raygem_score_job *job) {
    RAYGEM_TRY(
        raygem_reserve(s, RAYGEM_BUFFER_TALLIES, count * RAYGEM_TILE_SPANS * sizeof(raygem_tally)));
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_INLIER_COUNTS, count * sizeof(size_t)));
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_COSTS, count * sizeof(double)));
    *job = (raygem_score_job){.rows = s->rows,
                              .poses = s->buffers[RAYGEM_BUFFER_POSES],
                              .pose_count = count,
                              .tallies = s->buffers[RAYGEM_BUFFER_TALLIES],
                              .inlier_counts = s->buffers[RAYGEM_BUFFER_INLIER_COUNTS],
                              .costs = s->buffers[RAYGEM_BUFFER_COSTS]};
    if (should_screen(job)) {
        RAYGEM_TRY(prepare_screen(s, job));
    }
    for (; job->first_row < s->rows.count; job->first_row += RAYGEM_TILE_ROWS) {
        job->row_count = smaller(s->rows.count - job->first_row, RAYGEM_TILE_ROWS);
        if (job->residuals != NULL) {
            RAYGEM_TRY(multiply_tile(s, job));
        }
        RAYGEM_TRY(launched(raygem_launch_score_tile(job, s->stream)));
    }
    return launched(raygem_launch_totals(job, s->stream));
}

static raygem_error linear_here(raygem_session *s, const size_t *samples, size_t sample_size,
                                size_t sample_count, raygem_pose *poses) {
    for (size_t first = 0; first < sample_count; first += RAYGEM_POSE_CHUNK) {
        const size_t count = smaller(sample_count - first, RAYGEM_POSE_CHUNK);
        RAYGEM_TRY(hypothesise(s, samples + first * sample_size, sample_size, count));
        RAYGEM_TRY(raygem_download(s, poses + first, RAYGEM_BUFFER_POSES, count * sizeof *poses));
    }
    return RAYGEM_OK;
}

static raygem_error score_here(raygem_session *s, const raygem_pose *poses, size_t pose_count,
                               size_t *inlier_counts, double *costs) {
    for (size_t first = 0; first < pose_count; first += RAYGEM_POSE_CHUNK) {
        const size_t count = smaller(pose_count - first, RAYGEM_POSE_CHUNK);
        raygem_score_job job;
        RAYGEM_TRY(raygem_upload(s, RAYGEM_BUFFER_POSES, poses + first, count * sizeof *poses));
        RAYGEM_TRY(score_chunk(s, count, &job));
        RAYGEM_TRY(raygem_download(s, inlier_counts ? inlier_counts + first : NULL,
                                   RAYGEM_BUFFER_INLIER_COUNTS, count * sizeof *inlier_counts));
        RAYGEM_TRY(raygem_download(s, costs ? costs + first : NULL, RAYGEM_BUFFER_COSTS,
                                   count * sizeof *costs));
    }
    return RAYGEM_OK;
}

static raygem_error best_linear_here(raygem_session *s, const size_t *samples, size_t sample_size,
                                     size_t sample_count, raygem_pose *best) {
    RAYGEM_TRY(raygem_reserve(s, RAYGEM_BUFFER_BEST, sizeof *best));
    raygem_score_job job;
    RAYGEM_TRY(hypothesise(s, samples, sample_size, sample_count));
    RAYGEM_TRY(score_chunk(s, sample_count, &job));
    RAYGEM_TRY(launched(raygem_launch_best(&job, s->buffers[RAYGEM_BUFFER_BEST], s->stream)));
    return raygem_download(s, best, RAYGEM_BUFFER_BEST, sizeof *best);
}

/* The device is selected for each stage alone: the caller's should_stop runs in between. */
static raygem_error enter(const raygem_session *s, raygem_device_visit *visit) {
    return raygem_enter_device(s->device, visit);
}

static raygem_error linear(void *session, const size_t *samples, size_t sample_size,
                           size_t sample_count, raygem_pose *poses) {
    raygem_device_visit visit;
    RAYGEM_TRY(enter(session, &visit));
    return raygem_leave_device(visit,
                               linear_here(session, samples, sample_size, sample_count, poses));
}

static raygem_error score(void *session, const raygem_pose *poses, size_t pose_count,
                          size_t *inlier_counts, double *costs) {
    raygem_device_visit visit;
    RAYGEM_TRY(enter(session, &visit));
    return raygem_leave_device(visit, score_here(session, poses, pose_count, inlier_counts, costs));
}

static raygem_error best_linear(void *session, const size_t *samples, size_t sample_size,
                                size_t sample_count, raygem_pose *best) {
    raygem_device_visit visit;
    RAYGEM_TRY(enter(session, &visit));
    return raygem_leave_device(visit,
                               best_linear_here(session, samples, sample_size, sample_count, best));
}

const raygem_pose_backend raygem_device_pose_backend = {
    .round_size = RAYGEM_POSE_ROUND,
    .open = raygem_open_session,
    .linear = linear,
    .score = score,
    .best_linear = best_linear,
    .close = raygem_close_session,
};
