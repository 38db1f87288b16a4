/* The stages on the CPU: lanes within a task, and tasks over threads. */
#include "machine/team.h"
#include "pose/allocate.h"
#include "pose/routines.h"
#include "pose_backend.h"

enum { ROUND_SIZE = 8, SAMPLES_PER_TASK = 256, MISSES_PER_TASK = 1 << 18 };

typedef struct cpu_session {
    const pose_routines *routines;
    const raygem_pose_options *options;
    lane_columns rows;
    double threshold_rad;
} cpu_session;

typedef struct stage_job {
    const cpu_session *session;
    size_t count, per_task;
    const size_t *samples;
    size_t sample_size;
    raygem_pose *made;
    const raygem_pose *scored;
    size_t *inlier_counts;
    double *costs;
} stage_job;

static raygem_error open_session(const raygem_pose_columns *rows,
                                 const raygem_pose_options *options, void **session) {
    const pose_routines *routines;
    const raygem_error error = raygem_choose_pose_routines(&routines);
    if (error != RAYGEM_OK) {
        return error;
    }
    cpu_session *s = malloc(sizeof *s);
    if (s == NULL) {
        return out_of_memory(rows->count);
    }
    *s = (cpu_session){routines,
                       options,
                       {rows->kind, rows->count, rows->stride, rows->columns},
                       rows->threshold_rad};
    *session = s;
    return RAYGEM_OK;
}

static raygem_error run_task(void *context, size_t index, const raygem_pose_options *options) {
    (void)options;
    const stage_job *job = context;
    const cpu_session *s = job->session;
    const size_t first = index * job->per_task;
    const size_t count = job->count - first < job->per_task ? job->count - first : job->per_task;
    if (job->made != NULL) {
        s->routines->linear(&s->rows, job->samples + first * job->sample_size, job->sample_size,
                            count, job->made + first);
    } else {
        s->routines->score(&s->rows, job->scored + first, count, s->threshold_rad,
                           job->inlier_counts ? job->inlier_counts + first : NULL,
                           job->costs ? job->costs + first : NULL);
    }
    return RAYGEM_OK;
}

static raygem_error run_job(stage_job job) {
    const size_t tasks = (job.count + job.per_task - 1) / job.per_task;
    return raygem_run_tasks(run_task, &job, tasks, job.session->options);
}

static raygem_error linear(void *session, const size_t *samples, size_t sample_size,
                           size_t sample_count, raygem_pose *poses) {
    return run_job((stage_job){.session = session,
                               .count = sample_count,
                               .per_task = SAMPLES_PER_TASK,
                               .samples = samples,
                               .sample_size = sample_size,
                               .made = poses});
}

static raygem_error score(void *session, const raygem_pose *poses, size_t pose_count,
                          size_t *inlier_counts, double *costs) {
    const cpu_session *s = session;
    const size_t vectors = MISSES_PER_TASK / WIDEST_LANE_COUNT / s->rows.count + 1;
    stage_job job = {.session = s,
                     .count = pose_count,
                     .per_task = vectors * WIDEST_LANE_COUNT,
                     .scored = poses};
    job.inlier_counts = inlier_counts;
    job.costs = costs;
    return run_job(job);
}

static raygem_error best_linear(void *session, const size_t *samples, size_t sample_size,
                                size_t sample_count, raygem_pose *best) {
    const cpu_session *s = session;
    raygem_pose poses[ROUND_SIZE];
    double costs[ROUND_SIZE];
    s->routines->linear(&s->rows, samples, sample_size, sample_count, poses);
    s->routines->score(&s->rows, poses, sample_count, s->threshold_rad, NULL, costs);
    size_t least = 0;
    for (size_t i = 1; i < sample_count; i++) {
        least = costs[i] < costs[least] ? i : least;
    }
    *best = poses[least];
    return RAYGEM_OK;
}

static raygem_error close_session(void *session, raygem_error outcome) {
    free(session);
    return outcome;
}

const raygem_pose_backend *raygem_cpu_pose_backend(void) {
    static const raygem_pose_backend backend = {ROUND_SIZE, open_session, linear,
                                                score,      best_linear,  close_session};
    return &backend;
}
