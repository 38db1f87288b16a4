/* The arrays of a correction, inputs and outputs alike. */
#ifndef RAYGEM_CUDA_ARRAYS_H
#define RAYGEM_CUDA_ARRAYS_H

#include "correct_job.h"

/* An array's index is its raygem_output, or one of these. */
enum { RAYGEM_INPUT_MATRICES = RAYGEM_OUTPUT_COUNT, RAYGEM_INPUT_STARTS, RAYGEM_ARRAY_COUNT };

typedef struct raygem_array {
    const char *name;
    char *data;         /* NULL if the call has no such array */
    size_t record_size; /* bytes for one matrix */
} raygem_array;

raygem_array raygem_array_of(const raygem_correct_job *job, int index);

#endif
