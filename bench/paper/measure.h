/* Clocks, medians and fatal errors. */
#ifndef BENCH_PAPER_MEASURE_H
#define BENCH_PAPER_MEASURE_H

#include <stdbool.h>
#include <stddef.h>

#include <raygem/core.h>

#define LENGTH(array) (sizeof(array) / sizeof(array)[0])

/* Thread CPU seconds that one run of `work` takes. Reading that clock is a system call, so work
 * that is over too soon for it is repeated. */
double seconds_for(void (*work)(void *context), void *context);

/* Sorts the values. */
double median(double *values, size_t count);

/* These end the program with a message. */
void require(bool condition, const char *message);
void require_ok(raygem_error error);

/* Zeroed memory, or the end of the program. */
void *allocate(size_t count, size_t size);

#endif
