#ifndef RAYGEM_TESTS_SOLVERS_KERNELS_H
#define RAYGEM_TESTS_SOLVERS_KERNELS_H

#include "samples.h"

typedef struct pose_list {
    size_t count;
    raygem_pose poses[8];
} pose_list;

/* The valid poses of each sample. The samples are of one kind, and a multiple of 16 in number. */
typedef void solver(const sample *samples, size_t count, pose_list *found);

solver solve_in_float_vectors, solve_in_float_scalars, solve_in_double_vectors;

#endif
