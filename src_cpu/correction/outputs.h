/* From lanes into the caller's arrays. */
#ifndef RAYGEM_SRC_CORRECTION_OUTPUTS_H
#define RAYGEM_SRC_CORRECTION_OUTPUTS_H

#include "routes.h"

/* NULL if that output is not wanted. */
RAYGEM_INLINE char *output_at(const raygem_correct_job *job, int output, size_t index) {
    char *array = job->outputs[output];
    return array ? array + index * raygem_output_size(output, sizeof(real)) : NULL;
}

RAYGEM_INLINE void store_reals(const raygem_correct_job *job, int output, size_t index,
                               const void *lanes, size_t first, size_t count) {
    char *to = output_at(job, output, index);
    if (to != NULL) {
        store_rows(to, (const char *)lanes + first * sizeof(real), raygem_output_size(output, 1),
                   count);
    }
}

static inline int wants_details(const raygem_correct_job *job) {
    int wanted = 0;
    for (int output = 0; output < RAYGEM_OUTPUT_COUNT; output++) {
        wanted |= output != RAYGEM_OUTPUT_MATRIX && job->outputs[output] != NULL;
    }
    return wanted;
}

/* Writes every output but the matrix, from `count` lanes beginning with `first`. */
RAYGEM_INLINE void store_details(const raygem_correct_job *job, size_t index, const correction *c,
                                 size_t first, size_t count) {
    store_reals(job, RAYGEM_OUTPUT_ROTATION, index, &c->rotation, first, count);
    store_reals(job, RAYGEM_OUTPUT_TRANSLATION, index, &c->translation, first, count);
    store_reals(job, RAYGEM_OUTPUT_DISTANCE, index, &c->distance, first, count);
    store_reals(job, RAYGEM_OUTPUT_SCALE, index, &c->scale, first, count);
    store_reals(job, RAYGEM_OUTPUT_GAP, index, &c->gap, first, count);

    typedef int32_t whole __attribute__((vector_size(LANE_COUNT * sizeof(int32_t))));
    typedef uint8_t bytes __attribute__((vector_size(LANE_COUNT)));
    char *to = output_at(job, RAYGEM_OUTPUT_ITERATIONS, index);
    if (to != NULL) {
        const whole iterations = __builtin_convertvector(c->iterations, whole);
        memcpy(to, (const int32_t *)&iterations + first, count * sizeof(int32_t));
    }
    to = output_at(job, RAYGEM_OUTPUT_STATUS, index);
    if (to != NULL) {
        const bytes status =
            __builtin_convertvector(__builtin_convertvector(c->status, whole), bytes);
        memcpy(to, (const uint8_t *)&status + first, count);
    }
}

#endif
