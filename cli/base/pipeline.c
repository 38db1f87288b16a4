#include "base/pipeline.h"

#include <pthread.h>
#include <stdatomic.h>

/* Reading and writing are serial, so more threads would only take more memory. */
enum { MOST_THREADS = 16 };

typedef struct shared_state {
    const pipeline *stages;
    pthread_mutex_t reading, writing;
    pthread_cond_t turn_passed;
    uint64_t records_read, records_written;
    bool input_over;
    atomic_bool has_failed;
    failure cause;
} shared_state;

static step take_batch(shared_state *state, batch *next) {
    step outcome = STEP_END;
    pthread_mutex_lock(&state->reading);
    if (!state->input_over && !state->has_failed) {
        next->first = state->records_read;
        const bool ok = state->stages->read(state->stages->job, next);
        outcome = !ok ? STEP_FAILED : next->count > 0 ? STEP_OK : STEP_END;
        state->records_read += ok ? next->count : 0;
        state->input_over = outcome != STEP_OK;
    }
    pthread_mutex_unlock(&state->reading);
    return outcome;
}

/* A batch that failed waits its turn too, so the message does not depend on the threads' pace. */
static void deliver_batch(shared_state *state, batch *finished, bool ok) {
    pthread_mutex_lock(&state->writing);
    while (state->records_written != finished->first && !state->has_failed) {
        pthread_cond_wait(&state->turn_passed, &state->writing);
    }
    if (!state->has_failed && !(ok && state->stages->write(state->stages->job, finished))) {
        state->cause = *last_failure();
        state->has_failed = true;
    }
    state->records_written += finished->count;
    pthread_cond_broadcast(&state->turn_passed);
    pthread_mutex_unlock(&state->writing);
}

static void serve(shared_state *state) {
    const pipeline *stages = state->stages;
    batch own = {0};
    for (step taken; (taken = take_batch(state, &own)) != STEP_END;) {
        deliver_batch(state, &own, taken == STEP_OK && stages->work(stages->job, &own));
    }
    free_buffer(&own.values);
    free_buffer(&own.results);
    free_buffer(&own.text);
    free_buffer(&own.report);
}

int team_size(int threads, size_t most) {
    threads = threads > 0 ? threads : raygem_default_threads();
    return (size_t)threads < most ? threads : (int)most;
}

bool run_pipeline(const pipeline *stages, int threads) {
    shared_state state = {.stages = stages,
                          .reading = PTHREAD_MUTEX_INITIALIZER,
                          .writing = PTHREAD_MUTEX_INITIALIZER,
                          .turn_passed = PTHREAD_COND_INITIALIZER};
#pragma omp parallel num_threads(team_size(threads, MOST_THREADS))
    serve(&state);
    if (state.has_failed) {
        *last_failure() = state.cause;
    }
    return !state.has_failed;
}
