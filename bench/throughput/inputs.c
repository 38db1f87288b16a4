#include "inputs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/families.h"

/* Far more than a branch predictor can learn. */
enum { DISTINCT = 1 << 16, MATRIX_BYTES = 36 * sizeof(double) };

void require(int condition, const char *what, const char *detail) {
    if (!condition) {
        fprintf(stderr, "bench_throughput: %s: %s\n", what, detail);
        exit(1);
    }
}

void *allocate(size_t bytes) {
    void *memory = malloc(bytes);
    require(memory != NULL, "malloc", "out of memory");
    return memset(memory, 1, bytes);
}

input noisy_input(double noise) {
    input made = {"", DISTINCT, allocate(DISTINCT * MATRIX_BYTES)};
    snprintf(made.name, sizeof made.name, "noise %g", noise);
    random_source source = {1};
    for (size_t i = 0; i < made.count; i++) {
        draw_noisy(&source, noise, made.matrices + 36 * i);
    }
    return made;
}

input tied_input(void) {
    const input made = {"ties", DISTINCT, allocate(DISTINCT * MATRIX_BYTES)};
    random_source source = {1};
    for (size_t i = 0; i < made.count; i++) {
        draw_from_family(&source, FAMILY_TIED, 100, made.matrices + 36 * i);
    }
    return made;
}

input input_from_npy(const char *path) {
    FILE *file = fopen(path, "rb");
    require(file != NULL, path, "cannot open it");
    unsigned char preamble[10];
    char header[256] = {0};
    require(fread(preamble, sizeof preamble, 1, file) == 1 && fgets(header, sizeof header, file) &&
                strstr(header, "'<f8'") && strstr(header, "False") && strstr(header, ", 6, 6)"),
            path, "expected an NPY file of n x 6 x 6 doubles in C order");
    input read = {"real", 0, allocate(DISTINCT * MATRIX_BYTES)};
    read.count = fread(read.matrices, MATRIX_BYTES, DISTINCT, file);
    require(read.count > 0, path, "it holds no matrix");
    fclose(file);
    return read;
}

void fill_batch(const input *from, size_t real_size, size_t count, void *batch) {
    for (size_t i = 0; i < count; i++) {
        const double *matrix = from->matrices + 36 * (i % from->count);
        if (real_size == sizeof(double)) {
            memcpy((double *)batch + 36 * i, matrix, MATRIX_BYTES);
            continue;
        }
        for (size_t k = 0; k < 36; k++) {
            ((float *)batch)[36 * i + k] = (float)matrix[k];
        }
    }
}
