/* The library's two methods, set up for the comparison. */
#ifndef BENCH_PAPER_OURS_H
#define BENCH_PAPER_OURS_H

#include <raygem/correct.h>

raygem_correct_options one_thread_options(raygem_method method, double tolerance);

/* The paper's start: the rotation nearest to A12 + A21, with its best translation. */
void procrustes_start(const double matrix[36], double start[36]);

#endif
