/* The address spaces of a launch. Every access is checked against the bounds of its variable. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "run.h"

typedef struct range {
    int space, is_writable;
    uint64_t address, size;
    uint8_t *host; /* in local memory, a copy for each thread in turn */
} range;

static range *ranges;
static size_t range_count;
static range recent[SPACE_GENERIC];

static void spoil(uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i += sizeof(uint64_t)) {
        const uint64_t garbage = ptx_garbage();
        memcpy(bytes + i, &garbage, size - i < sizeof garbage ? size - i : sizeof garbage);
    }
}

static range range_for(const ptx_variable *variable, const launch *job) {
    const size_t size = variable->size * (variable->space == SPACE_LOCAL ? job->threads : 1);
    const int is_writable = variable->space == SPACE_SHARED || variable->space == SPACE_LOCAL;
    uint8_t *host = calloc(size, 1);
    if (is_writable) {
        spoil(host, size);
    } else if (variable->space == SPACE_PARAM) {
        memcpy(host, job->parameters + variable->address, size);
    } else {
        memcpy(host, variable->contents, variable->contents_size);
    }
    return (range){variable->space, is_writable, variable->address, variable->size, host};
}

void open_memory(const launch *job) {
    range_count = job->kernel->variable_count;
    ranges = calloc(range_count + 1, sizeof *ranges);
    for (size_t i = 0; i < range_count; i++) {
        ranges[i] = range_for(&job->kernel->variables[i], job);
    }
    memset(recent, 0, sizeof recent);
}

void spoil_shared_memory(void) {
    for (size_t i = 0; i < range_count; i++) {
        spoil(ranges[i].host, ranges[i].space == SPACE_SHARED ? ranges[i].size : 0);
    }
}

void close_memory(void) {
    for (size_t i = 0; i < range_count; i++) {
        free(ranges[i].host);
    }
    free(ranges);
}

static int holds(const range *r, uint64_t address, unsigned size) {
    return address - r->address < r->size && address - r->address + size <= r->size;
}

/* An empty range if there is none. */
static range range_at(int space, uint64_t address) {
    for (size_t i = 0; i < range_count; i++) {
        if (ranges[i].space == space && holds(&ranges[i], address, 1)) {
            return ranges[i];
        }
    }
    size_t size = 0;
    uint8_t *host = space == SPACE_GLOBAL ? emulator_allocation_at(address, &size) : NULL;
    return (range){space, 1, (uintptr_t)host, size, host};
}

uint8_t *ptx_at(const ptx_warp *warp, unsigned l, int space, uint64_t address, unsigned size,
                int writes) {
    static const char *const names[] = {"global", "shared", "local", "constant", "parameter"};
    if (space == SPACE_GENERIC) {
        const uint64_t window = address >> PTX_WINDOW_BITS;
        space = window < SPACE_GENERIC ? (int)window : SPACE_GLOBAL;
        address -= (uint64_t)space << PTX_WINDOW_BITS;
    } else if (space != SPACE_GLOBAL) {
        address = (uint32_t)address;
    }
    range *r = &recent[space];
    if (!holds(r, address, size)) {
        *r = range_at(space, address);
    }
    const char *flaw = !holds(r, address, size)      ? "out of bounds"
                       : (address & (size - 1)) != 0 ? "misaligned"
                       : writes && !r->is_writable   ? "read-only"
                                                     : NULL;
    if (flaw != NULL) {
        ptx_fault(warp, l, "%s %s of %u bytes is %s, at %#" PRIx64, names[space],
                  writes ? "write" : "read", size, flaw, address);
    }
    if (ptx_this_machine.counts_traffic && space <= SPACE_SHARED) {
        note_access(l, space, address, size, writes);
    }
    const size_t copy = space == SPACE_LOCAL ? warp->first_thread + l : 0;
    return r->host + copy * r->size + (address - r->address);
}
