/* Hands each of a caller's minimal samples to the solver that suits it. */
#include <string.h>

#include "cpu_pose.h"
#include "machine/team.h"
#include "pose/allocate.h"

enum { MOST_SAMPLE_ROWS = 6, SAMPLES_AT_ONCE = 32, SAMPLES_PER_TASK = 16 * SAMPLES_AT_ONCE };

/* Whether two rows have the same three numbers from column `first` on. */
static int agree(const lane_columns *rows, size_t first, size_t a, size_t b) {
    const double *x = (const double *)rows->columns + first * rows->stride;
    const double *y = x + rows->stride;
    const double *z = y + rows->stride;
    return x[a] == x[b] && y[a] == y[b] && z[a] == z[b];
}

/* Brings the rows that are like the first to its side, up to `size` in all. Rows are alike if they
 * agree in their first origin and from `column` on. */
static int gather_alike(const lane_columns *rows, size_t column, size_t *sample, size_t count,
                        size_t size) {
    size_t found = 1;
    for (size_t i = 1; i < count && found < size; i++) {
        const size_t row = sample[i];
        if (agree(rows, 0, sample[0], row) && agree(rows, column, sample[0], row)) {
            sample[i] = sample[found];
            sample[found++] = row;
        }
    }
    return found == size;
}

static int order_five_plus_one(const lane_columns *rows, size_t *sample) {
    if (gather_alike(rows, 6, sample, 6, 5)) {
        return 1;
    }
    const size_t odd = sample[0];
    sample[0] = sample[5];
    sample[5] = odd;
    return gather_alike(rows, 6, sample, 5, 5);
}

/* Reorders the sample for the solver that it returns. */
static pose_solver choose_solver(const lane_columns *rows, size_t *sample) {
    if (rows->kind == RAYGEM_POINT_POSE) {
        return SOLVE_THREE_POINTS;
    }
    if (rows->kind == RAYGEM_RELATIVE_POSE) {
        return order_five_plus_one(rows, sample) ? SOLVE_FIVE_PLUS_ONE : SOLVE_SIX_ROWS;
    }
    const int paired = gather_alike(rows, 3, sample, 6, 2) &&
                       gather_alike(rows, 3, sample + 2, 4, 2) &&
                       gather_alike(rows, 3, sample + 4, 2, 2);
    return paired ? SOLVE_THREE_LINES : SOLVE_SIX_ROWS;
}

/* A guess depends on its sample alone. */
static pose_guess guess_for(raygem_pose_kind kind, const size_t *sample) {
    random_bits random = {0};
    for (size_t i = 0; i < MOST_SAMPLE_ROWS; i++) {
        random.state = next_bits(&random) + sample[i];
    }
    return draw_guess(kind == RAYGEM_RELATIVE_POSE, &random);
}

/* The samples that go to one solver. */
typedef struct solver_queue {
    pose_solver solver;
    size_t count;
    size_t samples[SAMPLES_AT_ONCE * MOST_SAMPLE_ROWS];
    size_t places[SAMPLES_AT_ONCE];
} solver_queue;

typedef struct found_poses {
    size_t count;
    raygem_pose poses[SAMPLES_AT_ONCE * POSES_PER_SAMPLE];
    size_t places[SAMPLES_AT_ONCE * POSES_PER_SAMPLE]; /* of their samples */
} found_poses;

typedef struct minimal_job {
    const pose_routines *routines;
    const stage_rows *rows;
    const size_t *samples;
    size_t count;
    raygem_pose *poses;
    size_t *sample_of_pose;
    size_t *found_by_task;
} minimal_job;

static void solve_some(const minimal_job *job, size_t first, size_t count, found_poses *found) {
    const lane_columns *rows = &job->rows->exact;
    const size_t size = minimal_sample_size(rows->kind);
    solver_queue queues[2];
    pose_guess guesses[SAMPLES_AT_ONCE];
    queues[0].count = queues[1].count = found->count = 0;
    for (size_t i = 0; i < count; i++) {
        size_t sample[MOST_SAMPLE_ROWS] = {0};
        memcpy(sample, job->samples + (first + i) * size, size * sizeof *sample);
        const pose_solver solver = choose_solver(rows, sample);
        solver_queue *queue = &queues[solver == SOLVE_SIX_ROWS];
        if (solver == SOLVE_SIX_ROWS) {
            guesses[queue->count] = guess_for(rows->kind, sample);
        }
        memcpy(queue->samples + queue->count * size, sample, size * sizeof *sample);
        queue->solver = solver;
        queue->places[queue->count++] = i;
    }
    for (const solver_queue *queue = queues; queue < queues + 2; queue++) {
        if (queue->count == 0) {
            continue;
        }
        const solver_task task = {.samples = queue->samples,
                                  .count = queue->count,
                                  .threshold_rad = job->rows->threshold_rad,
                                  .guesses = guesses,
                                  .sample_of = found->places + found->count};
        minimal_solver *solve = job->routines->in[IN_DOUBLE].solvers[queue->solver];
        for (size_t left = solve(rows, &task, found->poses + found->count); left > 0; left--) {
            found->places[found->count] = queue->places[found->places[found->count]];
            found->count++;
        }
    }
}

/* Writes the poses from index `to` on, in the order of their samples. */
static void put_in_order(const minimal_job *job, const found_poses *found, size_t first,
                         size_t to) {
    size_t starts[SAMPLES_AT_ONCE + 1] = {to};
    for (size_t k = 0; k < found->count; k++) {
        starts[found->places[k] + 1]++;
    }
    for (size_t i = 0; i < SAMPLES_AT_ONCE; i++) {
        starts[i + 1] += starts[i];
    }
    for (size_t k = 0; k < found->count; k++) {
        const size_t at = starts[found->places[k]]++;
        job->poses[at] = found->poses[k];
        if (job->sample_of_pose != NULL) {
            job->sample_of_pose[at] = first + found->places[k];
        }
    }
}

/* Each task fills the start of its own stretch of the outputs. */
static raygem_error run_task(void *context, size_t index, const raygem_pose_options *options) {
    (void)options;
    const minimal_job *job = context;
    const size_t begin = index * SAMPLES_PER_TASK;
    const size_t end = begin + share_from(begin, job->count, SAMPLES_PER_TASK);
    size_t written = 0;
    for (size_t first = begin; first < end; first += SAMPLES_AT_ONCE) {
        found_poses found;
        solve_some(job, first, share_from(first, end, SAMPLES_AT_ONCE), &found);
        put_in_order(job, &found, first, begin * POSES_PER_SAMPLE + written);
        written += found.count;
    }
    job->found_by_task[index] = written;
    return RAYGEM_OK;
}

raygem_error raygem_cpu_minimal_poses(const stage_rows *rows, const raygem_pose_options *options,
                                      const size_t *samples, size_t count, raygem_pose *poses,
                                      size_t *sample_of_pose, size_t *pose_count) {
    const size_t tasks = tasks_for(count, SAMPLES_PER_TASK);
    minimal_job job = {
        NULL, rows, samples, count, poses, sample_of_pose, calloc(tasks, sizeof(size_t))};
    if (job.found_by_task == NULL) {
        return out_of_memory(rows->exact.count);
    }
    raygem_error error = raygem_choose_pose_routines(&job.routines);
    error = error != RAYGEM_OK ? error : raygem_run_tasks(run_task, &job, tasks, options);
    *pose_count = 0;
    for (size_t task = 0; task < tasks && error == RAYGEM_OK; task++) {
        const size_t from = task * SAMPLES_PER_TASK * POSES_PER_SAMPLE;
        const size_t found = job.found_by_task[task];
        memmove(poses + *pose_count, poses + from, found * sizeof *poses);
        if (sample_of_pose != NULL) {
            memmove(sample_of_pose + *pose_count, sample_of_pose + from, found * sizeof(size_t));
        }
        *pose_count += found;
    }
    free(job.found_by_task);
    return error;
}
