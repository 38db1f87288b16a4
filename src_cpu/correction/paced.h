/* The kernel, with a little memory traffic in each of its pauses. Include this first. */
#ifndef RAYGEM_SRC_CORRECTION_PACED_H
#define RAYGEM_SRC_CORRECTION_PACED_H

/* With 16 vector registers, GCC's usual order of these long formulas spills a good deal more. */
#if defined(__x86_64__) && !defined(__clang__) && RAYGEM_LANE_BYTES < 64
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <raygem/kernel/prelude.h>

struct traffic;
RAYGEM_INLINE void trickle(struct traffic *t);
#define RAYGEM_PAUSE(context) trickle(context)

#include "routes.h"

#endif
