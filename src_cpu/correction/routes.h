/* The kernel's routes, compiled apart from the loop that feeds them. */
#ifndef RAYGEM_SRC_CORRECTION_ROUTES_H
#define RAYGEM_SRC_CORRECTION_ROUTES_H

#include <raygem/kernel/correction.h>

#include "entry.h"
#include "transpose.h"

#define run_common RAYGEM_ISA_SYMBOL(run_common)
#define run_rare RAYGEM_ISA_SYMBOL(run_rare)

/* Each reads LANE_COUNT matrices. */
void run_common(const char *matrices, const mat3 *start, const settings *s, correction *result);
void run_rare(const char *matrices, const mat3 *start, const settings *s, correction *result);

#endif
