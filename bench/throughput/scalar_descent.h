#ifndef RAYGEM_BENCH_SCALAR_DESCENT_H
#define RAYGEM_BENCH_SCALAR_DESCENT_H

#include <stddef.h>

/* The paper's algorithm, one matrix at a time, at its tolerance of 1e-9 and with no certificate. */
void scalar_descent(const double *matrices, size_t count, double *corrected);

#endif
