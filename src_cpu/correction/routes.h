/* The kernel's routes over packs of vectors, compiled apart from the loop that feeds them. */
#ifndef RAYGEM_SRC_CORRECTION_ROUTES_H
#define RAYGEM_SRC_CORRECTION_ROUTES_H

#include <raygem/kernel/prelude.h>

struct traffic;
RAYGEM_INLINE void trickle(struct traffic *t);
#define RAYGEM_PAUSE(context) trickle(context)

#include <raygem/kernel/correction.h>

#include "entry.h"
#include "traffic.h"
#include "transpose.h"

enum {
    PACK_VECTORS = MOST_SLOTS,
    PACK_MATRICES = PACK_VECTORS * LANE_COUNT,
    VECTOR_BYTES = LANE_COUNT * MATRIX_BYTES
};

typedef struct pack {
    int vectors;
    const char *matrices; /* whole vectors of them */
    mat3 start[PACK_VECTORS];
    correction result[PACK_VECTORS];
} pack;

#define run_staged RAYGEM_ISA_SYMBOL(run_staged)
#define run_common RAYGEM_ISA_SYMBOL(run_common)
#define run_rare RAYGEM_ISA_SYMBOL(run_rare)

/* correct_common() for the certified method at a known scale, a stage at a time. */
__attribute__((nonnull)) void run_staged(pack *p, const settings *s, traffic *memory);

/* Each of these reads one vector of matrices. */
void run_common(const char *matrices, const mat3 *start, const settings *s, correction *result);
void run_rare(const char *matrices, const mat3 *start, const settings *s, correction *result);

#endif
