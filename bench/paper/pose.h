/* Poses and 6x6 matrices as plain arrays, on the library's scalar linear algebra. */
#ifndef BENCH_PAPER_POSE_H
#define BENCH_PAPER_POSE_H

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/base.h>

typedef struct pose {
    mat3 rotation;
    vec3 translation;
} pose;

/* Where the blocks of a 6x6 matrix begin. */
enum { BLOCK_11 = 0, BLOCK_12 = 3, BLOCK_21 = 18, BLOCK_22 = 21 };

static inline void matrix_of_pose(pose p, double matrix[36]) {
    memset(matrix, 0, 36 * sizeof *matrix);
    put_block(matrix + BLOCK_11, 6, hat_times(p.translation, p.rotation));
    put_block(matrix + BLOCK_12, 6, p.rotation);
    put_block(matrix + BLOCK_21, 6, p.rotation);
}

/* The rotation, with the translation that brings the pose nearest to the matrix. */
static inline pose with_best_translation(mat3 rotation, const double matrix[36]) {
    const mat3 m = block_at(matrix + BLOCK_11, 6);
    return (pose){rotation, best_translation(m, rotation)};
}

/* Reads R as it stands, a rotation or not. */
static inline pose pose_of_matrix(const double matrix[36]) {
    return with_best_translation(block_at(matrix + BLOCK_12, 6), matrix);
}

#endif
