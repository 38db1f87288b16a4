/* What the two GPU benchmarks share. */
#ifndef RAYGEM_BENCH_GPU_SHARED_H
#define RAYGEM_BENCH_GPU_SHARED_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <raygem/raygem.h>

static inline void require(int condition, const char *cause) {
    if (!condition) {
        fprintf(stderr, "GPU benchmark: %s\n", cause);
        exit(1);
    }
}

static inline double now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

static inline void print_quoted(const char *text) {
    putchar('"');
    for (; *text != '\0'; text++) {
        printf(*text == '"' ? "\"%c" : "%c", *text);
    }
    putchar('"');
}

/* Prints the header and describes the device, or exits if there is none. Returns whether the run is
 * to be quick. */
static inline int begin(int argc, char **argv, const char *header, char *device, size_t size) {
    const int is_quick = argc == 2 && strcmp(argv[1], "--quick") == 0;
    require(argc == 1 || is_quick, "its only option is --quick");
    puts(header);
    const raygem_error error = raygem_describe_backend(RAYGEM_BACKEND_CUDA, device, size);
    if (error != RAYGEM_OK) {
        fprintf(stderr, "GPU benchmark: nothing to measure: %s\n", device);
        exit(error != RAYGEM_ERROR_UNAVAILABLE);
    }
    return is_quick;
}

#endif
