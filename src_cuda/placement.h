/* Where a caller's array lies. */
#ifndef RAYGEM_CUDA_PLACEMENT_H
#define RAYGEM_CUDA_PLACEMENT_H

#include <raygem/core.h>

/* Refuses an array that kernels on `device` cannot use, before they fault and spoil the context.
 * Both take NULL too. */
raygem_error raygem_check_on_device(const char *name, const void *array, size_t alignment,
                                    int device);

/* Refuses device memory, and finds out whether the copy engines can reach the array. */
raygem_error raygem_check_on_host(const char *name, const void *array, size_t size, int *is_pinned);

#endif
