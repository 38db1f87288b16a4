#include "allocations.h"

#include <malloc.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);

static long until_failure = NO_FAILURE;
static long held_bytes;
static allocation_record record;

void watch_allocations(long failing) {
    until_failure = failing;
    held_bytes = 0;
    record = (allocation_record){0};
}

allocation_record stop_watching_allocations(void) {
    until_failure = NO_FAILURE;
    return record;
}

static void *counted(void *block) {
    if (until_failure != NO_FAILURE && until_failure-- == 0) {
        record.has_failed = true;
        __real_free(block);
        return NULL;
    }
    record.held_blocks += block != NULL;
    held_bytes += (long)malloc_usable_size(block);
    if (held_bytes > record.most_held_bytes) {
        record.most_held_bytes = held_bytes;
    }
    return block;
}

void *__wrap_malloc(size_t size) { return counted(__real_malloc(size)); }
void *__wrap_calloc(size_t count, size_t size) { return counted(__real_calloc(count, size)); }

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return counted(__real_aligned_alloc(alignment, size));
}

void __wrap_free(void *block) {
    record.held_blocks -= block != NULL;
    held_bytes -= (long)malloc_usable_size(block);
    __real_free(block);
}
