#ifndef RAYGEM_BENCH_MEASURE_H
#define RAYGEM_BENCH_MEASURE_H

#include "inputs.h"

typedef enum mode { PLAIN, ALL_OUTPUTS, IN_PLACE, UP_TO_SCALE, DESCENT, MODE_COUNT } mode;

typedef struct trial {
    const char *isa;
    size_t real_size;
    mode how;
    int threads;
    const input *from;
    size_t count;
} trial;

/* Nanoseconds a matrix on the wall clock: the best of some runs, taken in turns. */
typedef struct timing {
    double correction, copy;
} timing;

timing time_trial(trial t, int runs);
double time_scalar_descent(const input *from, int runs);

/* By how much a call raises the peak resident memory of a fresh process, in kibibytes. */
long working_memory(trial t);

#endif
