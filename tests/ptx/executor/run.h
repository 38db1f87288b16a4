/* The launch that is running. The emulated device runs one at a time. */
#ifndef RAYGEM_PTX_RUN_H
#define RAYGEM_PTX_RUN_H

#include "program.h"

enum { MOST_PARAMETER_BYTES = 4096 };

typedef struct launch {
    ptx_kernel *kernel;
    unsigned blocks, threads;
    uint8_t parameters[MOST_PARAMETER_BYTES];
} launch;

typedef struct run_state {
    ptx_kernel *kernel;
    const ptx_instruction *code, *now;
    unsigned block;
    uint64_t instructions_left; /* for this block */
} run_state;

extern run_state running;

/* The step of a stream. `context` is a launch. */
void run_launch(const void *context);

/* Runs a warp until each of its threads has exited, or waits for one that cannot come yet. */
void advance_warp(ptx_warp *warp);

void open_memory(const launch *job);
void spoil_shared_memory(void);
void close_memory(void);

/* Notes one thread's access, and counts those of an instruction once all are noted. */
void note_access(unsigned l, int space, uint64_t address, unsigned size, int writes);
void count_accesses(void);

/* A kernel's `reached`: a file in the folder RAYGEM_PTX_COVERAGE, if that is set. */
uint8_t *open_coverage(const ptx_kernel *kernel);

#endif
