/* Counts the allocations of a program that links raygem_allocations, and fails them on demand. It
 * sees the library's own only if that is linked statically. For one thread. */
#ifndef RAYGEM_TESTS_SUPPORT_ALLOCATIONS_H
#define RAYGEM_TESTS_SUPPORT_ALLOCATIONS_H

#include <stdbool.h>

typedef struct allocation_record {
    bool has_failed;  /* whether the allocation that was to fail came */
    long held_blocks; /* allocated, and not freed again */
    long most_held_bytes;
} allocation_record;

enum { NO_FAILURE = -1 };

/* Starts a record. The allocation numbered `failing`, from 0, will give NULL. */
void watch_allocations(long failing);

allocation_record stop_watching_allocations(void);

#endif
