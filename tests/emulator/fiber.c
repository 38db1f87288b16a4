/* ucontext only starts a fiber. Turns use sigsetjmp, which needs no system call. */
#undef _FORTIFY_SOURCE /* its siglongjmp refuses to change stacks */
#include "fiber.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

/* AddressSanitizer has to be told of each change of stack. Without it these are null. */
void __sanitizer_start_switch_fiber(void **saved, const void *stack, size_t size)
    __attribute__((weak));
void __sanitizer_finish_switch_fiber(void *saved, const void **stack, size_t *size)
    __attribute__((weak));

enum { STACK_SIZE = 1 << 20 };

static fiber host;
static fiber *running;
static void (*first_body)(void);

static void depart(void **saved, const fiber *to) {
    if (__sanitizer_start_switch_fiber != NULL) {
        __sanitizer_start_switch_fiber(saved, to->stack, to->stack_size);
    }
}

static void arrive(void *saved, fiber *from) {
    if (__sanitizer_finish_switch_fiber != NULL) {
        __sanitizer_finish_switch_fiber(saved, &from->stack, &from->stack_size);
    }
}

static void begin(void) {
    arrive(NULL, &host);
    first_body();
}

static void start(fiber *f, void **saved) {
    static ucontext_t context;
    void *stack = mmap(NULL, STACK_SIZE, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED || getcontext(&context) != 0) {
        abort();
    }
    context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_SIZE};
    makecontext(&context, begin, 0);
    f->stack = stack;
    f->stack_size = STACK_SIZE;
    depart(saved, f);
    setcontext(&context);
}

static void switch_between(fiber *from, fiber *to) {
    void *saved = NULL;
    if (sigsetjmp(from->registers, 0) == 0) {
        if (to != &host && to->stack == NULL) {
            start(to, &saved);
        }
        depart(&saved, to);
        siglongjmp(to->registers, 1);
    }
    arrive(saved, to);
}

void fiber_resume(fiber *f, void (*body)(void)) {
    running = f;
    first_body = body;
    switch_between(&host, f);
}

void fiber_yield(void) { switch_between(running, &host); }
