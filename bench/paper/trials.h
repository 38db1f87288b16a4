/* The paper's random matrices, each with its start and its global optimum. */
#ifndef BENCH_PAPER_TRIALS_H
#define BENCH_PAPER_TRIALS_H

#include <stddef.h>

typedef struct trial_set {
    size_t count;
    double (*matrices)[36];
    double (*starts)[36];
    double (*optima)[36];
} trial_set;

/* A uniform rotation, a unit-normal translation and normal noise on every entry. Every call draws
 * the same numbers, so noise levels differ in the level alone. */
trial_set make_trials(size_t count, double noise);
void free_trials(trial_set trials);

#endif
