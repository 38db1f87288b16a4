/* One thread's share of a batch. */
#include "routes.h"

/* Matrices that wait for the rare route until they fill a vector. */
typedef struct queue {
    char matrices[LANE_COUNT][MATRIX_BYTES];
    char starts[LANE_COUNT][ROTATION_BYTES];
    size_t index[LANE_COUNT];
    size_t count;
} queue;

typedef struct worker {
    const raygem_correct_job *job;
    settings s;
    queue deferred;
} worker;

static char *output_at(const raygem_correct_job *job, int output, size_t index) {
    char *array = job->outputs[output];
    return array ? array + index * raygem_output_size(output, sizeof(real)) : NULL;
}

/* Writes all outputs but the matrix, from lanes `first` onwards, for `count` matrices. */
static void store_details(const raygem_correct_job *job, size_t index, const correction *c,
                          size_t first, size_t count) {
    const size_t skip = first * sizeof(real);
    char *to;
    if ((to = output_at(job, RAYGEM_OUTPUT_ROTATION, index)) != NULL) {
        store_rows(to, (const char *)&c->rotation + skip, 9, count);
    }
    if ((to = output_at(job, RAYGEM_OUTPUT_TRANSLATION, index)) != NULL) {
        store_rows(to, (const char *)&c->translation + skip, 3, count);
    }
    if ((to = output_at(job, RAYGEM_OUTPUT_DISTANCE, index)) != NULL) {
        store_rows(to, (const char *)&c->distance + skip, 1, count);
    }
    if ((to = output_at(job, RAYGEM_OUTPUT_SCALE, index)) != NULL) {
        store_rows(to, (const char *)&c->scale + skip, 1, count);
    }
    if ((to = output_at(job, RAYGEM_OUTPUT_GAP, index)) != NULL) {
        store_rows(to, (const char *)&c->gap + skip, 1, count);
    }
    if ((to = output_at(job, RAYGEM_OUTPUT_ITERATIONS, index)) != NULL) {
        for (size_t i = 0; i < count; i++) {
            const uint32_t iterations = (uint32_t)c->iterations[first + i];
            memcpy(to + i * sizeof iterations, &iterations, sizeof iterations);
        }
    }
    if ((to = output_at(job, RAYGEM_OUTPUT_STATUS, index)) != NULL) {
        for (size_t i = 0; i < count; i++) {
            ((uint8_t *)to)[i] = (uint8_t)c->status[first + i];
        }
    }
}

static void pad(char (*matrices)[MATRIX_BYTES], size_t count) {
    for (size_t i = count; i < LANE_COUNT; i++) {
        memcpy(matrices[i], matrices[0], MATRIX_BYTES);
    }
}

static void empty_queue(worker *w) {
    queue *q = &w->deferred;
    pad(q->matrices, q->count);
    const mat3 start = w->s.has_start ? load_mat3(q->starts[0], q->count) : identity();
    correction c;
    run_rare((char *)q->matrices, &start, &w->s, &c);
    store_matrices((char *)q->matrices, essential_of(c.rotation, c.translation));
    for (size_t i = 0; i < q->count; i++) {
        char *to = output_at(w->job, RAYGEM_OUTPUT_MATRIX, q->index[i]);
        if (to != NULL) {
            memcpy(to, q->matrices[i], MATRIX_BYTES);
        }
        store_details(w->job, q->index[i], &c, i, 1);
    }
    q->count = 0;
}

void RAYGEM_ISA_SYMBOL(correct_range)(const raygem_correct_job *job, size_t begin, size_t end) {
    worker w;
    w.job = job;
    w.s = (settings){job->options.method, job->options.up_to_scale, job->start_rotations != NULL,
                     (real)job->options.tolerance, job->options.max_iterations};
    w.deferred.count = 0;
    for (size_t index = begin; index < end; index += LANE_COUNT) {
        const size_t count = end - index < LANE_COUNT ? end - index : LANE_COUNT;
        char in[LANE_COUNT][MATRIX_BYTES], out[LANE_COUNT][MATRIX_BYTES],
            st[LANE_COUNT][ROTATION_BYTES];
        memcpy(in, (const char *)job->matrices + index * MATRIX_BYTES, count * MATRIX_BYTES);
        pad(in, count);
        if (w.s.has_start)
            memcpy(st, (const char *)job->start_rotations + index * ROTATION_BYTES,
                   count * ROTATION_BYTES);
        const mat3 start = w.s.has_start ? load_mat3((char *)st, count) : identity();
        correction c;
        run_common((char *)in, &start, &w.s, &c);
        store_matrices((char *)out, essential_of(c.rotation, c.translation));
        if (job->outputs[0])
            memcpy(output_at(job, 0, index), out, count * MATRIX_BYTES);
        store_details(job, index, &c, 0, count);
        for (size_t i = 0; i < count; i++) {
            if (c.status[i] == STATUS_DEFERRED) {
                queue *q = &w.deferred;
                memcpy(q->matrices[q->count], in[i], MATRIX_BYTES);
                if (w.s.has_start)
                    memcpy(q->starts[q->count], st[i], ROTATION_BYTES);
                q->index[q->count++] = index + i;
                if (q->count == LANE_COUNT)
                    empty_queue(&w);
            }
        }
    }
    if (w.deferred.count > 0) {
        empty_queue(&w);
    }
}
