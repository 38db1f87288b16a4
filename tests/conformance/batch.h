/* A call together with its guarded arrays, read and written in double whatever its precision. */
#ifndef RAYGEM_TESTS_CONFORMANCE_BATCH_H
#define RAYGEM_TESTS_CONFORMANCE_BATCH_H

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "support/families.h"
#include "support/geometry.h"
#include "target.h"

typedef struct precision {
    size_t real_size;
    double largest_entry; /* up to which the tolerances are promised */
    double distance_tolerance, structure_tolerance;
    double epsilon;
} precision;

typedef struct batch {
    call c;
    const precision *p;
    unsigned char *blocks[ARRAY_COUNT];
    size_t misalignment;
    char label[64]; /* of the latest run, for messages */
} batch;

/* Runs a check once in each precision, or skips the test if there is no target. */
void in_both_precisions(void (*check)(const precision *));

/* The same for each target as well. */
void on_each_target(void (*check)(const precision *, size_t target));

/* With every output but no starting rotations. Arrays begin `misalignment` bytes into a line. */
batch new_batch(const precision *p, size_t count, size_t misalignment);
batch batch_of_families(const precision *p, size_t count, uint64_t seed);
batch noisy_batch(const precision *p, size_t count, double noise);
batch copy_of_inputs(const batch *b, size_t first, size_t count, size_t misalignment);
void use_starts(batch *b);
void free_batch(batch *b);

/* Asserts that the call succeeds and leaves the guards and the inputs alone. */
void run(batch *b, size_t target);

void put(batch *b, array which, size_t index, const double *numbers);
void get(const batch *b, array which, size_t index, double *numbers);
double number(const batch *b, array which, size_t index);

/* Measured from the input and the output matrix, not read from the distance output. */
double measured_distance(const batch *b, size_t index);

/* 1 + |A| */
double size_of_input(const batch *b, size_t index);

/* Asserts equal bits in every output that both have. */
void assert_same_result(const batch *a, size_t in_a, const batch *b, size_t in_b);

/* Asserts that the matrix is generalized essential and that the other outputs describe it. */
void assert_consistent(const batch *b, size_t index);

/* Asserts that too, and that the status and the gap are true, given a distance that is attained. */
void assert_honest(const batch *b, size_t index, double least);

/* Asserts all that, and that the result is proved. */
void assert_optimal(const batch *b, size_t index, double least);

#endif
