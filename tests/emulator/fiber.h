/* Threads of control that take turns on one host thread. */
#ifndef RAYGEM_EMULATOR_FIBER_H
#define RAYGEM_EMULATOR_FIBER_H

#include <setjmp.h>
#include <stddef.h>

typedef struct fiber {
    sigjmp_buf registers;
    const void *stack; /* NULL until its first turn */
    size_t stack_size;
} fiber;

/* Runs the fiber until it yields. Its first turn calls `body`, which never returns. */
void fiber_resume(fiber *f, void (*body)(void));

void fiber_yield(void);

#endif
