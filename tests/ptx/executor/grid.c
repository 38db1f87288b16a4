/* Runs a launch, a block at a time. */
#include <fenv.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "run.h"

enum { MOST_WARPS = 32, INSTRUCTIONS_PER_BLOCK = 1 << 30 };

run_state running;

static jmp_buf escape;
static char fault[1024];
static uint64_t garbage_state;

const char *ptx_last_fault(void) { return fault; }

uint64_t ptx_garbage(void) { return scrambled(garbage_state += 0x9e3779b97f4a7c15); }

void ptx_fault(const ptx_warp *warp, unsigned l, const char *format, ...) {
    char cause[256];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    snprintf(fault, sizeof fault, "%s: line %d, block %u, thread %u: %s", running.kernel->symbol,
             running.now->line, running.block, warp->first_thread + l, cause);
    fprintf(stderr, "%s\n", fault);
    longjmp(escape, 1);
}

/* Registers start as garbage, or as whatever an earlier kernel left. */
static uint64_t *register_file(size_t count) {
    static uint64_t *file;
    static size_t room;
    if (file == NULL || count > room) {
        free(file);
        file = malloc((count + 1) * sizeof *file);
        for (room = 0; room < count; room++) {
            file[room] = ptx_garbage();
        }
    }
    return file;
}

static void fill_slot(const ptx_warp *warp, size_t slot, uint64_t bits) {
    EACH(UINT32_MAX) { warp->registers[slot * WARP_SIZE + l] = bits; }
}

/* The special registers are in the translator's order. Grids have one dimension. */
static void start_warp(ptx_warp *warp, const launch *job) {
    for (unsigned l = 0; l < WARP_SIZE && warp->first_thread + l < job->threads; l++) {
        const uint64_t special[] = {warp->first_thread + l,
                                    0,
                                    0,
                                    job->threads,
                                    1,
                                    1,
                                    running.block,
                                    0,
                                    0,
                                    job->blocks,
                                    1,
                                    1,
                                    l,
                                    (1U << l) - 1};
        for (size_t slot = 0; slot < sizeof special / sizeof *special; slot++) {
            warp->registers[slot * WARP_SIZE + l] = special[slot];
        }
        warp->places[l] = 0;
        warp->alive |= 1U << l;
    }
}

/* Every thread that lives must be at the same barrier. Returns whether any does. */
static int pass_block_barrier(ptx_warp *warps, unsigned count) {
    int64_t barrier = -1;
    for (ptx_warp *warp = warps; warp < warps + count; warp++) {
        EACH(warp->alive) {
            const ptx_instruction *op = running.now = running.code + warp->places[l]++;
            const uint32_t number = (uint32_t)warp->registers[(size_t)op->members * WARP_SIZE + l];
            if (op->kind != BLOCK_BARRIER || (barrier >= 0 && barrier != number)) {
                ptx_fault(warp, l, "a deadlock");
            }
            barrier = number;
        }
        warp->waiting = 0;
    }
    return barrier >= 0;
}

static void run_block(const launch *job, ptx_warp *warps, unsigned count) {
    running.instructions_left = INSTRUCTIONS_PER_BLOCK;
    spoil_shared_memory();
    for (unsigned i = 0; i < count; i++) {
        start_warp(&warps[i], job);
    }
    do {
        const uint64_t first = ptx_garbage() % MOST_WARPS;
        for (unsigned i = 0; i < count; i++) {
            advance_warp(&warps[(first + i) % count]);
        }
    } while (pass_block_barrier(warps, count));
}

static void run_blocks(const launch *job) {
    const ptx_kernel *kernel = job->kernel;
    const unsigned count = (job->threads + WARP_SIZE - 1) / WARP_SIZE;
    uint64_t *file = register_file(count * kernel->slot_count * WARP_SIZE);
    ptx_warp warps[MOST_WARPS];
    for (unsigned i = 0; i < count; i++) {
        warps[i] = (ptx_warp){.registers = file + i * kernel->slot_count * WARP_SIZE,
                              .first_thread = i * WARP_SIZE};
        for (size_t j = 0; j < kernel->constant_count; j++) {
            fill_slot(&warps[i], kernel->constants[j].slot, kernel->constants[j].bits);
        }
    }
    for (unsigned i = 0; i < job->blocks; i++) {
        running.block = ptx_this_machine.seed % 2 == 1 ? job->blocks - 1 - i : i;
        run_block(job, warps, count);
    }
}

void run_launch(const void *context) {
    const launch *job = context;
    ptx_kernel *kernel = job->kernel;
    running = (run_state){.kernel = kernel, .code = kernel->code[ptx_this_machine.fusion]};
    if (kernel->reached == NULL) {
        kernel->reached = open_coverage(kernel);
    }
    kernel->counts.launches++;
    garbage_state += ptx_this_machine.seed;
    open_memory(job);
    if (setjmp(escape) == 0) {
        run_blocks(job);
    } else {
        fesetround(FE_TONEAREST);
        emulator_spoil_context(cudaErrorLaunchFailure);
    }
    close_memory();
}
