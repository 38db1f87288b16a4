#include "measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include <raygem/raygem.h>

#include "scalar_descent.h"
#include "support/geometry.h"

/* Short batches are taken one after another from a pool, so that the clock can resolve them. */
enum { POOL = 2048, SCALAR_COUNT = 8192, DETAIL_REALS = 17 };

typedef struct arrays {
    size_t pool;
    char *in, *out, *details;
} arrays;

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static arrays prepare(trial t) {
    const size_t pool = t.count < POOL ? POOL / t.count * t.count : t.count;
    const arrays a = {pool, allocate(pool * 36 * t.real_size), allocate(pool * 36 * t.real_size),
                      t.how == ALL_OUTPUTS ? allocate(pool * DETAIL_REALS * t.real_size) : NULL};
    fill_batch(t.from, t.real_size, pool, a.in);
    require(raygem_set_isa(t.isa) == RAYGEM_OK, t.isa, raygem_last_error());
    return a;
}

static void correct_batch(trial t, arrays a, size_t first) {
    raygem_correct_options options = raygem_correct_defaults();
    options.threads = t.threads;
    options.up_to_scale = t.how == UP_TO_SCALE;
    options.method = t.how == DESCENT ? RAYGEM_METHOD_DESCENT : RAYGEM_METHOD_CERTIFIED;

    void *o[8] = {a.out + first * 36 * t.real_size};
    const size_t reals_before[8] = {0, 0, 9, 12, 13, 14, 15, 16};
    for (size_t i = 1; i < 8 && a.details != NULL; i++) {
        o[i] = a.details + reals_before[i] * a.pool * t.real_size;
    }
    const void *in = t.how == IN_PLACE ? o[0] : a.in + first * 36 * t.real_size;
    const raygem_outputs_f32 f32 = {sizeof f32, o[0], o[1], o[2], o[3], o[4], o[5], o[6], o[7]};
    const raygem_outputs_f64 f64 = {sizeof f64, o[0], o[1], o[2], o[3], o[4], o[5], o[6], o[7]};
    const raygem_error error = t.real_size == sizeof(float)
                                   ? raygem_correct_f32(in, NULL, t.count, &f32, &options)
                                   : raygem_correct_f64(in, NULL, t.count, &f64, &options);
    require(error == RAYGEM_OK, "the correction failed", raygem_last_error());
}

/* The output held a copy of the input before, so a call that did nothing fails here. */
static void check_last_output(const char *out, size_t real_size, size_t count) {
    double matrix[36];
    for (size_t k = 0; k < 36; k++) {
        const size_t i = 36 * (count - 1) + k;
        matrix[k] = real_size == sizeof(float) ? ((const float *)out)[i] : ((const double *)out)[i];
    }
    require(structure_error(matrix) < 1e-5, "an output", "not a generalized essential matrix");
}

timing time_trial(trial t, int runs) {
    const arrays a = prepare(t);
    const size_t bytes = 36 * t.real_size;
    timing best = {INFINITY, INFINITY};
    for (int run = 0; run < runs; run++) {
        const double start = nanoseconds();
        for (size_t first = 0; first < a.pool; first += t.count) {
            memcpy(a.out + first * bytes, a.in + first * bytes, t.count * bytes);
        }
        const double copied = nanoseconds();
        for (size_t first = 0; first < a.pool; first += t.count) {
            correct_batch(t, a, first);
        }
        best.correction = fmin(best.correction, (nanoseconds() - copied) / (double)a.pool);
        best.copy = fmin(best.copy, (copied - start) / (double)a.pool);
    }
    check_last_output(a.out, t.real_size, a.pool);
    free(a.in);
    free(a.out);
    free(a.details);
    return best;
}

double time_scalar_descent(const input *from, int runs) {
    const size_t count = from->count < SCALAR_COUNT ? from->count : SCALAR_COUNT;
    double *out = allocate(count * 36 * sizeof *out);
    double best = INFINITY;
    for (int run = 0; run < runs; run++) {
        const double start = nanoseconds();
        scalar_descent(from->matrices, count, out);
        best = fmin(best, (nanoseconds() - start) / (double)count);
    }
    check_last_output((const char *)out, sizeof *out, count);
    free(out);
    return best;
}

static long status_kibibytes(const char *field) {
    FILE *status = fopen("/proc/self/status", "r");
    require(status != NULL, "/proc/self/status", "cannot open it");
    char line[256];
    long value = -1;
    while (fgets(line, sizeof line, status) != NULL) {
        if (strncmp(line, field, strlen(field)) == 0) {
            value = strtol(line + strlen(field), NULL, 10);
        }
    }
    fclose(status);
    require(value >= 0, "/proc/self/status lacks", field);
    return value;
}

long working_memory(trial t) {
    int ends[2] = {-1, -1};
    require(fflush(stdout) == 0 && pipe(ends) == 0, "pipe", "failed");
    long growth = 0;
    const pid_t child = fork();
    if (child == 0) {
        const arrays a = prepare(t);
        const long before = status_kibibytes("VmRSS:");
        correct_batch(t, a, 0);
        growth = status_kibibytes("VmHWM:") - before;
        _exit(write(ends[1], &growth, sizeof growth) != sizeof growth);
    }
    close(ends[1]);
    require(read(ends[0], &growth, sizeof growth) == sizeof growth, "the memory probe", "failed");
    close(ends[0]);
    waitpid(child, NULL, 0);
    return growth;
}
