#ifndef RAYGEM_SRC_POSE_ALLOCATE_H
#define RAYGEM_SRC_POSE_ALLOCATE_H

#include <stdlib.h>

#include "backend/error.h"

/* Aligned for the widest vector. Release it with free(). */
static inline void *allocate_lanes(size_t count, size_t size) {
    const size_t alignment = 64;
    return aligned_alloc(alignment, (count * size + alignment - 1) / alignment * alignment);
}

static inline raygem_error out_of_memory(size_t row_count) {
    raygem_fail(RAYGEM_ERROR_MEMORY, "no memory for a pose problem of %zu rows", row_count);
    return RAYGEM_ERROR_MEMORY;
}

#endif
