/* One thread's share of a batch: packs go down the common route, and what that defers waits in a
 * queue for the rare one. All working memory is on the stack. */
#include "outputs.h"

enum {
    PACK_BYTES = PACK_VECTORS * VECTOR_BYTES,
    /* A smaller output is better left in the cache for whoever reads it next. */
    STREAMING_BYTES = 2 << 20,
    /* Less than a vector is left waiting after each pack. */
    QUEUE_LENGTH = PACK_MATRICES + LANE_COUNT
};

typedef struct queue {
    size_t count;
    size_t index[QUEUE_LENGTH];
    char starts[QUEUE_LENGTH][ROTATION_BYTES];
    char matrices[QUEUE_LENGTH][MATRIX_BYTES];
} queue;

typedef struct worker {
    /* The first line is for the bytes that the previous pack left short of a whole line. */
    _Alignas(LINE_BYTES) char staging[LINE_BYTES + PACK_BYTES];
    pack p;
    const raygem_correct_job *job;
    settings s;
    traffic memory;
    size_t loose_bytes; /* staged, after memory.target_end */
    int streaming;
    queue deferred;
} worker;

/* Spare lanes repeat a real matrix, so that they add no step to any loop. */
static void fill_vector(char *matrices, size_t count) {
    for (size_t i = count; i % LANE_COUNT != 0; i++) {
        memcpy(matrices + i * MATRIX_BYTES, matrices + (count - 1) * MATRIX_BYTES, MATRIX_BYTES);
    }
}

static void flush_staging(worker *w) {
    drain(&w->memory);
    if (w->loose_bytes > 0) {
        memcpy(w->memory.target, w->memory.staged, w->loose_bytes);
        w->loose_bytes = 0;
    }
    w->memory.target = w->memory.target_end = NULL;
}

/* Corrects the last `count` matrices in the queue. */
static void serve_queue(worker *w, size_t count) {
    flush_staging(w);
    queue *q = &w->deferred;
    q->count -= count;
    char *matrices = q->matrices[q->count];
    fill_vector(matrices, count);
    const mat3 start = w->s.has_start ? load_mat3(q->starts[q->count], count) : identity();
    correction c;
    run_rare(matrices, &start, &w->s, &c);
    store_matrices(matrices, essential_of(c.rotation, c.translation));
    for (size_t i = 0; i < count; i++) {
        const size_t index = q->index[q->count + i];
        char *to = output_at(w->job, RAYGEM_OUTPUT_MATRIX, index);
        if (to != NULL) {
            memcpy(to, matrices + i * MATRIX_BYTES, MATRIX_BYTES);
        }
        store_details(w->job, index, &c, i, 1);
    }
}

/* The inputs are copied, because the outputs may be about to replace them. */
static void enqueue(worker *w, size_t index) {
    queue *q = &w->deferred;
    const raygem_correct_job *job = w->job;
    memcpy(q->matrices[q->count], (const char *)job->matrices + index * MATRIX_BYTES, MATRIX_BYTES);
    if (w->s.has_start) {
        memcpy(q->starts[q->count], (const char *)job->start_rotations + index * ROTATION_BYTES,
               ROTATION_BYTES);
    }
    q->index[q->count++] = index;
}

/* The common route takes only sizes at which underflow is harmless, but an M near zero makes
 * subnormal products, and x86 spends over a hundred cycles on each. */
static void run_staged_without_subnormals(worker *w) {
#ifdef __x86_64__
    const unsigned callers_mode = _mm_getcsr();
    _mm_setcsr(callers_mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    run_staged(&w->p, &w->s, &w->memory);
    _mm_setcsr(callers_mode);
#else
    run_staged(&w->p, &w->s, &w->memory);
#endif
}

static void compute_pack(worker *w, size_t index, size_t count, const char *matrices) {
    pack *p = &w->p;
    p->vectors = (int)((count + LANE_COUNT - 1) / LANE_COUNT);
    p->matrices = matrices;
    for (int i = 0; i < p->vectors && w->s.has_start; i++) {
        const size_t first = index + (size_t)i * LANE_COUNT;
        p->start[i] = load_mat3((const char *)w->job->start_rotations + first * ROTATION_BYTES,
                                lanes_used(first, index + count));
    }
    if (w->s.method == RAYGEM_METHOD_CERTIFIED && !w->s.up_to_scale) {
        run_staged_without_subnormals(w);
        return;
    }
    for (int i = 0; i < p->vectors; i++) {
        const mat3 start = w->s.has_start ? p->start[i] : identity();
        run_common(matrices + (size_t)i * VECTOR_BYTES, &start, &w->s, &p->result[i]);
    }
}

static void store_pack_details(worker *w, size_t index, size_t count) {
    for (int i = 0; i < w->p.vectors; i++) {
        const correction *c = &w->p.result[i];
        const size_t first = index + (size_t)i * LANE_COUNT;
        const size_t used = lanes_used(first, index + count);
        unsigned deferred = lanes_set(equal(c->status, splat(STATUS_DEFERRED)));
        for (deferred &= (1U << used) - 1; deferred != 0; deferred &= deferred - 1) {
            enqueue(w, first + (size_t)__builtin_ctz(deferred));
        }
        if (used == LANE_COUNT) {
            store_details(w->job, first, c, 0, LANE_COUNT);
        } else {
            store_details(w->job, first, c, 0, used);
        }
    }
}

static void store_pack_matrices(worker *w, char *to) {
    for (int i = 0; i < w->p.vectors; i++) {
        const correction *c = &w->p.result[i];
        store_matrices(to + (size_t)i * VECTOR_BYTES, essential_of(c->rotation, c->translation));
        trickle_in(&w->memory);
    }
}

/* Stages a whole pack's matrices, to trickle out while the next pack is computed. */
static void stream_pack_matrices(worker *w, char *to) {
    char *staged = w->staging + LINE_BYTES;
    traffic *t = &w->memory;
    drain(t);
    const size_t lead = (uintptr_t)to % LINE_BYTES;
    const int continues = t->target != NULL;
    if (continues) {
        memcpy(w->staging, staged + PACK_BYTES - LINE_BYTES, LINE_BYTES);
    }
    store_pack_matrices(w, staged);
    t->staged = staged - lead;
    t->target = to - lead;
    t->target_end = t->target + PACK_BYTES;
    w->loose_bytes = lead;
    if (!continues) {
        memcpy(to, staged, LINE_BYTES - lead);
        t->staged += LINE_BYTES;
        t->target += LINE_BYTES;
    }
}

static void correct_whole_pack(worker *w, size_t index, size_t end) {
    const char *matrices = (const char *)w->job->matrices + index * MATRIX_BYTES;
    if ((end - index) * MATRIX_BYTES > PACK_BYTES + 2 * FETCH_WINDOW) {
        fetch_further(&w->memory, PACK_BYTES);
    }
    compute_pack(w, index, PACK_MATRICES, matrices);
    store_pack_details(w, index, PACK_MATRICES);
    char *to = output_at(w->job, RAYGEM_OUTPUT_MATRIX, index);
    if (w->streaming) {
        stream_pack_matrices(w, to);
    } else if (to != NULL) {
        store_pack_matrices(w, to);
    }
}

/* Goes through the staging buffer, so that nothing past the caller's arrays is touched. */
static void correct_partial_pack(worker *w, size_t index, size_t count) {
    flush_staging(w);
    memcpy(w->staging, (const char *)w->job->matrices + index * MATRIX_BYTES, count * MATRIX_BYTES);
    fill_vector(w->staging, count);
    compute_pack(w, index, count, w->staging);
    store_pack_details(w, index, count);
    char *to = output_at(w->job, RAYGEM_OUTPUT_MATRIX, index);
    if (to != NULL) {
        store_pack_matrices(w, w->staging);
        memcpy(to, w->staging, count * MATRIX_BYTES);
    }
}

void RAYGEM_ISA_SYMBOL(correct_range)(const raygem_correct_job *job, size_t begin, size_t end) {
    const void *out = job->outputs[RAYGEM_OUTPUT_MATRIX];
    const raygem_correct_options *options = &job->options;
    worker w;
    w.job = job;
    w.s = (settings){options->method, options->up_to_scale, job->start_rotations != NULL,
                     (real)options->tolerance, options->max_iterations};
    w.memory = (traffic){.input = (const char *)job->matrices + begin * MATRIX_BYTES};
    w.loose_bytes = 0;
    w.streaming = out && out != job->matrices && job->count >= STREAMING_BYTES / MATRIX_BYTES;
    w.deferred.count = 0;

    for (size_t index = begin; index < end; index += PACK_MATRICES) {
        if (end - index >= PACK_MATRICES) {
            correct_whole_pack(&w, index, end);
        } else {
            correct_partial_pack(&w, index, end - index);
        }
        while (w.deferred.count >= LANE_COUNT) {
            serve_queue(&w, LANE_COUNT);
        }
    }
    if (w.deferred.count > 0) {
        serve_queue(&w, w.deferred.count);
    }
    if (w.streaming) {
        flush_staging(&w);
        end_streaming();
    }
}
