/* One thread's share of a batch, a pack at a time. */
#include "worker.h"

/* A smaller output is better left in the cache for whoever reads it next. */
enum { STREAMING_BYTES = 2 << 20 };

static void compute_pack(worker *w, size_t index, size_t count, const char *matrices) {
    pack *p = &w->p;
    p->vectors = (int)((count + LANE_COUNT - 1) / LANE_COUNT);
    p->matrices = matrices;
    for (int i = 0; i < p->vectors && w->s.has_start; i++) {
        const size_t first = index + (size_t)i * LANE_COUNT;
        p->start[i] = load_mat3((const char *)w->job->start_rotations + first * ROTATION_BYTES,
                                lanes_used(first, index + count));
    }
    if (w->s.method == RAYGEM_METHOD_CERTIFIED) {
        run_without_subnormals(run_first_try, w, p);
    } else {
        run_descent(p, &w->s);
    }
    const uint64_t deferred = deferred_in(p, count);
    if (deferred != 0) {
        queue_deferred(w, index, deferred);
    }
}

static void store_pack_details(worker *w, size_t index, size_t count) {
    for (int i = 0; i < w->p.vectors && w->wants_details; i++) {
        const correction *c = &w->p.result[i];
        const size_t first = index + (size_t)i * LANE_COUNT;
        const size_t used = lanes_used(first, index + count);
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
    w.wants_details = wants_details(job);
    w.for_second_try.count = w.for_rare.count = 0;

    for (size_t index = begin; index < end; index += PACK_MATRICES) {
        if (end - index >= PACK_MATRICES) {
            correct_whole_pack(&w, index, end);
        } else {
            correct_partial_pack(&w, index, end - index);
        }
        serve_rare_queue(&w, LANE_COUNT);
    }
    empty_queues(&w);
    if (w.streaming) {
        flush_staging(&w);
        end_streaming();
    }
}
