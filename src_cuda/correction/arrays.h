/* The arrays of a correction, inputs and outputs alike, and where they live. */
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

/* Refuses an array that kernels on `device` cannot use, before they fault and spoil the context. */
raygem_error raygem_check_device_array(const raygem_correct_job *job, int index, int device);

/* Refuses device memory, and finds out whether the copy engines can reach the array. */
raygem_error raygem_check_host_array(const raygem_correct_job *job, int index, int *is_pinned);

#endif
