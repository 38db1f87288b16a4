/* Matrices that wait for a slower route until there are enough to fill its vectors. */
#ifndef RAYGEM_SRC_CORRECTION_QUEUE_H
#define RAYGEM_SRC_CORRECTION_QUEUE_H

#include "routes.h"

enum {
    /* Room for what a whole pack defers, beside less than a vector that was left waiting. */
    QUEUE_LENGTH = PACK_MATRICES + LANE_COUNT,
    ITERATE_REALS = sizeof(iterate) / sizeof(lane)
};

/* The inputs are copies, because the outputs may have replaced them. */
typedef struct queue {
    size_t count;
    size_t index[QUEUE_LENGTH];
    real starts[QUEUE_LENGTH][9];
    real reached[QUEUE_LENGTH][ITERATE_REALS];
    char matrices[QUEUE_LENGTH][MATRIX_BYTES];
} queue;

/* Spare lanes repeat a real matrix, so that they add no step to any loop. */
static inline void fill_vector(char *matrices, size_t count) {
    for (size_t i = count; i % LANE_COUNT != 0; i++) {
        memcpy(matrices + i * MATRIX_BYTES, matrices + (count - 1) * MATRIX_BYTES, MATRIX_BYTES);
    }
}

/* A bit for each of the pack's first `count` matrices. */
RAYGEM_INLINE uint64_t deferred_in(const pack *p, size_t count) {
    uint64_t deferred = 0;
    for (int i = 0; i < p->vectors; i++) {
        const uint64_t lanes = lanes_set(equal(p->result[i].status, splat(STATUS_DEFERRED)));
        deferred |= lanes << (i * LANE_COUNT);
    }
    return count < 64 ? deferred & ((UINT64_C(1) << count) - 1) : deferred;
}

RAYGEM_INLINE int has_room(const queue *q, uint64_t deferred) {
    return q->count + (size_t)__builtin_popcountll(deferred) <= QUEUE_LENGTH;
}

RAYGEM_INLINE int goes_on_from_first_try(const settings *s) {
    return s->method == RAYGEM_METHOD_CERTIFIED && s->up_to_scale;
}

/* Adds the pack's matrix at `place`, which is at `index` in the batch. */
static inline void enqueue(queue *q, const pack *p, const settings *s, size_t place, size_t index) {
    const size_t vector = place / LANE_COUNT;
    const size_t offset = place % LANE_COUNT * sizeof(real);
    memcpy(q->matrices[q->count], p->matrices + place * MATRIX_BYTES, MATRIX_BYTES);
    if (s->has_start) {
        store_rows((char *)q->starts[q->count], (const char *)&p->start[vector] + offset, 9, 1);
    }
    if (goes_on_from_first_try(s)) {
        store_rows((char *)q->reached[q->count], (const char *)&p->reached[vector] + offset,
                   ITERATE_REALS, 1);
    }
    q->index[q->count++] = index;
}

/* Takes the latest matrices out as a pack, and returns how many: whole vectors if there are any.
 * They stay in their place, from q->count on, until the next is added. */
static inline size_t dequeue(queue *q, pack *p, const settings *s) {
    const size_t whole = q->count < LANE_COUNT ? q->count : q->count - q->count % LANE_COUNT;
    const size_t count = whole < PACK_MATRICES ? whole : (size_t)PACK_MATRICES;
    q->count -= count;
    fill_vector(q->matrices[q->count], count);
    p->matrices = q->matrices[q->count];
    p->vectors = (int)((count + LANE_COUNT - 1) / LANE_COUNT);
    for (int i = 0; i < p->vectors; i++) {
        const size_t first = (size_t)i * LANE_COUNT;
        const size_t used = lanes_used(first, count);
        if (s->has_start) {
            load_rows(&p->start[i], (const char *)q->starts[q->count + first], 9, used);
        }
        if (goes_on_from_first_try(s)) {
            load_rows(&p->reached[i], (const char *)q->reached[q->count + first], ITERATE_REALS,
                      used);
        }
    }
    return count;
}

#endif
