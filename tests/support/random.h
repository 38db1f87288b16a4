/* Seeded random numbers that are the same on every machine. */
#ifndef RAYGEM_TESTS_SUPPORT_RANDOM_H
#define RAYGEM_TESTS_SUPPORT_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct random_source {
    uint64_t state; /* any seed will do */
} random_source;

uint64_t random_bits(random_source *source);
size_t random_index(random_source *source, size_t count);
double random_between(random_source *source, double low, double high);
double random_normal(random_source *source);
void random_normals(random_source *source, double deviation, size_t count, double *numbers);
void random_rotation(random_source *source, double rotation[9]);

#endif
