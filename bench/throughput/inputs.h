#ifndef RAYGEM_BENCH_INPUTS_H
#define RAYGEM_BENCH_INPUTS_H

#include <stddef.h>

/* Matrices that are repeated to fill a batch. */
typedef struct input {
    char name[32];
    size_t count;
    double *matrices;
} input;

input noisy_input(double noise);
input tied_input(void);
input input_from_npy(const char *path);

void fill_batch(const input *from, size_t real_size, size_t count, void *batch);

/* These two end the program when they fail. */
void *allocate(size_t bytes);
void require(int condition, const char *what, const char *detail);

#endif
