/* A kernel as the translator writes it, and what its instructions may call. */
#ifndef RAYGEM_PTX_PROGRAM_H
#define RAYGEM_PTX_PROGRAM_H

#include "executor.h"

enum { WARP_SIZE = 32, PTX_MOST_OPERANDS = 6 };

/* A generic address has its space in the bits above these. */
enum { PTX_WINDOW_BITS = 56 };

enum { SPACE_GLOBAL, SPACE_SHARED, SPACE_LOCAL, SPACE_CONST, SPACE_PARAM, SPACE_GENERIC };
enum { PLAIN, BRANCH, EXIT, WARP_BARRIER, WARP_EXCHANGE, BLOCK_BARRIER };

/* Runs the next statement with `l` as each thread of a mask. */
#define EACH(mask)                                                                                 \
    for (uint32_t rest = (mask), l; rest != 0 && (l = __builtin_ctz(rest), 1); rest &= rest - 1)

typedef struct ptx_instruction {
    int32_t kind, unit, handler;
    int32_t guard, wanted; /* the slot of a predicate or -1, and the value that lets a thread in */
    int32_t target;
    int32_t rank; /* of threads that have parted, those at the lowest go first */
    int32_t line;
    int32_t members; /* the slot of a warp's mask, or of a barrier's number */
    int32_t operands[PTX_MOST_OPERANDS];
} ptx_instruction;

typedef struct ptx_warp {
    uint64_t *registers; /* slot s of thread l is at WARP_SIZE s + l */
    int32_t places[WARP_SIZE];
    unsigned first_thread;
    uint32_t alive, waiting;
} ptx_warp;

typedef void ptx_handler(ptx_warp *warp, const int32_t *operands, uint32_t active);

typedef struct ptx_variable {
    int space;
    uint64_t address, size;
    size_t contents_size;
    const char *contents;
} ptx_variable;

typedef struct ptx_constant {
    size_t slot;
    uint64_t bits;
} ptx_constant;

typedef struct ptx_kernel {
    const char *symbol;
    ptx_handler *const *handlers;
    const ptx_instruction *code[PTX_FUSION_COUNT];
    size_t length, slot_count, most_threads;
    const ptx_variable *variables; /* the parameters first, in their order */
    size_t variable_count;
    const ptx_constant *constants;
    size_t constant_count;
    /* The executor's own: */
    struct ptx_kernel *next;
    uint8_t *reached; /* a byte an instruction */
    ptx_counts counts;
} ptx_kernel;

#pragma GCC visibility push(default)

void ptx_register(ptx_kernel *kernels, size_t count);

/* Where an access of thread `l` lies on the host. A stray or misaligned one is a fault. */
uint8_t *ptx_at(const ptx_warp *warp, unsigned l, int space, uint64_t address, unsigned size,
                int writes);

_Noreturn void ptx_fault(const ptx_warp *warp, unsigned l, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

uint64_t ptx_garbage(void);

#pragma GCC visibility pop

static inline uint64_t scrambled(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

#endif
