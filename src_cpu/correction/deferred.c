/* The slower routes, for what a first try defers. */
#include "worker.h"

/* The first try has written all their outputs already, so its traffic has to end first. */
static void store_scattered(worker *w, const pack *p, const size_t *indices, size_t count) {
    flush_staging(w);
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const correction *c = &p->result[first / LANE_COUNT];
        char matrices[VECTOR_BYTES];
        store_matrices(matrices, essential_of(c->rotation, c->translation));
        for (size_t i = 0; i < lanes_used(first, count); i++) {
            char *to = output_at(w->job, RAYGEM_OUTPUT_MATRIX, indices[first + i]);
            if (to != NULL) {
                memcpy(to, matrices + i * MATRIX_BYTES, MATRIX_BYTES);
            }
            if (w->wants_details) {
                store_details(w->job, indices[first + i], c, i, 1);
            }
        }
    }
}

void serve_rare_queue(worker *w, size_t least) {
    queue *q = &w->for_rare;
    while (q->count >= least) {
        const size_t count = dequeue(q, &w->p, &w->s);
        run_rare(&w->p, &w->s);
        store_scattered(w, &w->p, q->index + q->count, count);
    }
}

/* Not inlined, so that its pack is off the stack during the rare route. */
__attribute__((noinline)) static void serve_second_try(worker *w) {
    queue *q = &w->for_second_try;
    pack p;
    const size_t count = dequeue(q, &p, &w->s);
    const size_t *indices = q->index + q->count;
    run_without_subnormals(run_second_try, w, &p);
    store_scattered(w, &p, indices, count);
    for (uint64_t deferred = deferred_in(&p, count); deferred != 0; deferred &= deferred - 1) {
        const size_t place = (size_t)__builtin_ctzll(deferred);
        enqueue(&w->for_rare, &p, &w->s, place, indices[place]);
    }
}

void queue_deferred(worker *w, size_t index, uint64_t deferred) {
    /* In float at a known scale, a second try would repeat the first. */
    const int try_again = w->s.method == RAYGEM_METHOD_CERTIFIED &&
                          (w->s.up_to_scale || sizeof(real) > sizeof(float));
    queue *q = try_again ? &w->for_second_try : &w->for_rare;
    if (try_again && !has_room(q, deferred)) {
        serve_second_try(w);
    }
    for (; deferred != 0; deferred &= deferred - 1) {
        const size_t place = (size_t)__builtin_ctzll(deferred);
        enqueue(q, &w->p, &w->s, place, index + place);
    }
}

void empty_queues(worker *w) {
    while (w->for_second_try.count > 0) {
        serve_second_try(w);
        serve_rare_queue(w, LANE_COUNT);
    }
    serve_rare_queue(w, 1);
}
