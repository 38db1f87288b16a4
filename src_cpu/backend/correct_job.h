/* A correction call, checked, as a back end receives it. */
#ifndef RAYGEM_SRC_BACKEND_CORRECT_JOB_H
#define RAYGEM_SRC_BACKEND_CORRECT_JOB_H

#include <raygem/correct.h>

/* In the order of raygem_outputs_f64. */
typedef enum raygem_output {
    RAYGEM_OUTPUT_MATRIX,
    RAYGEM_OUTPUT_ROTATION,
    RAYGEM_OUTPUT_TRANSLATION,
    RAYGEM_OUTPUT_DISTANCE,
    RAYGEM_OUTPUT_SCALE,
    RAYGEM_OUTPUT_GAP,
    RAYGEM_OUTPUT_ITERATIONS,
    RAYGEM_OUTPUT_STATUS,
    RAYGEM_OUTPUT_COUNT
} raygem_output;

typedef struct raygem_correct_job {
    size_t real_size; /* of a float or of a double */
    size_t count;
    const void *matrices;
    const void *start_rotations;        /* or NULL */
    void *outputs[RAYGEM_OUTPUT_COUNT]; /* NULL where not wanted */
    raygem_correct_options options;
} raygem_correct_job;

/* The bytes of an output for one matrix. */
static inline size_t raygem_output_size(int output, size_t real_size) {
    switch (output) {
    case RAYGEM_OUTPUT_MATRIX:
        return 36 * real_size;
    case RAYGEM_OUTPUT_ROTATION:
        return 9 * real_size;
    case RAYGEM_OUTPUT_TRANSLATION:
        return 3 * real_size;
    case RAYGEM_OUTPUT_ITERATIONS:
        return sizeof(uint32_t);
    case RAYGEM_OUTPUT_STATUS:
        return sizeof(uint8_t);
    default:
        return real_size;
    }
}

/* Runs the job on the back end that its options call for. */
raygem_error raygem_dispatch_correct(const raygem_correct_job *job);

raygem_error raygem_cpu_correct(const raygem_correct_job *job);

#endif
