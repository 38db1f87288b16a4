#include "measure.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const double SHORTEST_TIMING_SECONDS = 50e-6;

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double seconds_for(void (*work)(void *context), void *context) {
    for (int repeats = 1;; repeats *= 4) {
        const double start = thread_seconds();
        for (int i = 0; i < repeats; i++) {
            work(context);
        }
        const double elapsed = thread_seconds() - start;
        if (elapsed >= SHORTEST_TIMING_SECONDS) {
            return elapsed / repeats;
        }
    }
}

static int by_value(const void *a, const void *b) {
    const double x = *(const double *)a;
    const double y = *(const double *)b;
    return (x > y) - (x < y);
}

double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void require(bool condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "error: %s\n", message);
        exit(EXIT_FAILURE);
    }
}

void require_ok(raygem_error error) {
    if (error != RAYGEM_OK) {
        require(false, raygem_last_error());
    }
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    require(memory != NULL, "out of memory");
    return memory;
}
