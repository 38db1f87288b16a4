/* What one thread keeps while it works through its share of a batch. It is all on the stack. */
#ifndef RAYGEM_SRC_CORRECTION_WORKER_H
#define RAYGEM_SRC_CORRECTION_WORKER_H

#include "outputs.h"
#include "queue.h"

enum { PACK_BYTES = PACK_VECTORS * VECTOR_BYTES };

typedef struct worker {
    /* The first line is for the bytes that the previous pack left short of a whole line. */
    _Alignas(LINE_BYTES) char staging[LINE_BYTES + PACK_BYTES];
    pack p;
    const raygem_correct_job *job;
    settings s;
    traffic memory;
    size_t loose_bytes; /* staged, after memory.target_end */
    int streaming, wants_details;
    queue for_second_try, for_rare;
} worker;

static inline void flush_staging(worker *w) {
    drain(&w->memory);
    if (w->loose_bytes > 0) {
        memcpy(w->memory.target, w->memory.staged, w->loose_bytes);
        w->loose_bytes = 0;
    }
    w->memory.target = w->memory.target_end = NULL;
}

typedef void staged_route(pack *p, const settings *s, traffic *memory);

/* The common route takes only sizes at which underflow is harmless, but an M near zero makes
 * subnormal products, and x86 spends over a hundred cycles on each. */
static inline void run_without_subnormals(staged_route *run, worker *w, pack *p) {
#ifdef __x86_64__
    const unsigned callers_mode = _mm_getcsr();
    _mm_setcsr(callers_mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    run(p, &w->s, &w->memory);
    _mm_setcsr(callers_mode);
#else
    run(p, &w->s, &w->memory);
#endif
}

#define queue_deferred RAYGEM_ISA_SYMBOL(queue_deferred)
#define serve_rare_queue RAYGEM_ISA_SYMBOL(serve_rare_queue)
#define empty_queues RAYGEM_ISA_SYMBOL(empty_queues)

/* Queues the matrices of the worker's pack that have a bit in `deferred`. The pack begins at
 * `index` in the batch, and its outputs are still to be written. Up to a pack's worth may join the
 * rare route's queue, so that has to be served before the next call. */
void queue_deferred(worker *w, size_t index, uint64_t deferred);

/* Serves it while `least` matrices or more are waiting. It borrows the worker's pack. */
void serve_rare_queue(worker *w, size_t least);

void empty_queues(worker *w);

#endif
