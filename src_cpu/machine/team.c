#include "team.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

#include "threads.h"

typedef struct team {
    pose_task *task;
    void *context;
    size_t count;
    const raygem_pose_options *options;
    atomic_size_t next;
    atomic_int idle_threads;
    atomic_int error;
    char message[RAYGEM_MESSAGE_SIZE];
} team;

static void note(team *t, raygem_error error) {
    int none = RAYGEM_OK;
    if (error != RAYGEM_OK && atomic_compare_exchange_strong(&t->error, &none, (int)error)) {
        snprintf(t->message, sizeof t->message, "%s", raygem_last_error());
    }
}

/* Only the calling thread asks the caller. The others learn of it here. */
static int team_should_stop(void *context) {
    team *t = context;
    if (omp_get_thread_num() == 0 && t->error == RAYGEM_OK) {
        note(t, poll_caller(t->options));
    }
    return t->error != RAYGEM_OK;
}

static void work(team *t) {
    raygem_pose_options options = *t->options;
    options.should_stop = team_should_stop;
    options.context = t;
    for (size_t index = t->next++; index < t->count && !team_should_stop(t); index = t->next++) {
        note(t, t->task(t->context, index, &options));
    }
    t->idle_threads++;
    /* The last task may be a long one on another thread. */
    while (omp_get_thread_num() == 0 && t->options->should_stop != NULL &&
           t->idle_threads < omp_get_num_threads() && !team_should_stop(t)) {
        nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
    }
}

raygem_error raygem_run_tasks(pose_task *task, void *context, size_t count,
                              const raygem_pose_options *options) {
    const int threads = raygem_team_size(options->threads, count);
    if (threads == 1) {
        raygem_error error = RAYGEM_OK;
        for (size_t index = 0; index < count && error == RAYGEM_OK; index++) {
            error = poll_caller(options);
            error = error != RAYGEM_OK ? error : task(context, index, options);
        }
        return error;
    }
    team t = {.task = task, .context = context, .count = count, .options = options};
#pragma omp parallel num_threads(threads)
    work(&t);
    return t.error == RAYGEM_OK ? RAYGEM_OK : raygem_fail((raygem_error)t.error, "%s", t.message);
}
