/* Runs nvcc's PTX on the emulated device: what tests may set, and what they may read. */
#ifndef RAYGEM_PTX_EXECUTOR_H
#define RAYGEM_PTX_EXECUTOR_H

#include <stdint.h>

#include <emulator.h>

#pragma GCC visibility push(default)

/* ptxas is free to fuse a product with a sum, and no result may rely on its choice. */
typedef enum ptx_fusion {
    PTX_FUSE_NONE,
    PTX_FUSE_SINGLE_USES,
    PTX_FUSE_AT_RANDOM,
    PTX_FUSION_COUNT
} ptx_fusion;

typedef struct ptx_machine {
    ptx_fusion fusion;
    /* Picks the garbage in memory, the order of blocks and warps, and whether an approximate
     * instruction errs up or down. It always errs by all that the manual allows. */
    uint64_t seed;
    /* Each thread runs by itself up to its next barrier, which shows a missing one. */
    int runs_threads_alone;
    /* Counting sectors and wavefronts takes longer than all the rest. */
    int counts_traffic;
} ptx_machine;

/* Starts as RAYGEM_PTX_MACHINE says: "unfused", "fused" (the default), "mixed" or "alone". */
extern ptx_machine ptx_this_machine;

typedef enum ptx_unit {
    PTX_FREE, /* moves and signs, which ptxas folds into other instructions */
    PTX_OTHER,
    PTX_FLOAT,
    PTX_DOUBLE,
    PTX_FLOAT_DIVISION, /* or root */
    PTX_DOUBLE_DIVISION,
    PTX_LOCAL,
    PTX_UNIT_COUNT
} ptx_unit;

/* An instruction counts once for a warp, however few of its threads take part. */
typedef struct ptx_counts {
    uint64_t launches;
    uint64_t instructions[PTX_UNIT_COUNT];
    uint64_t sectors_read, sectors_written; /* of 32 bytes, in global memory */
    uint64_t wavefronts, bank_conflicts;    /* of shared memory; the first include the second */
} ptx_counts;

/* What the kernels with `name` in their symbols have done since it was last taken. */
ptx_counts ptx_take_counts(const char *name);

/* Queues the kernel of that symbol. A stray access, a deadlock or a trap spoils the context. */
cudaError_t ptx_launch(const char *symbol, unsigned blocks, unsigned threads, void **arguments,
                       cudaStream_t stream);

/* What spoiled it, with the line of the PTX file. It is printed too. */
const char *ptx_last_fault(void);

#pragma GCC visibility pop

#endif
