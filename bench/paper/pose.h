/* Poses and 6x6 matrices as plain arrays, on the library's scalar linear algebra. */
#ifndef BENCH_PAPER_POSE_H
#define BENCH_PAPER_POSE_H

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/base.h>

typedef struct pose {
    mat3 rotation;
    vec3 translation;
} pose;

static inline vec3 read_vec3(const double *v) { return vec3_of(v[0], v[1], v[2]); }

static inline void write_vec3(vec3 v, double *out) {
    out[0] = v.x;
    out[1] = v.y;
    out[2] = v.z;
}

/* `stride` is 3 for a matrix of its own, and 6 for a block of a 6x6 matrix. */
static inline mat3 read_mat3(const double *m, size_t stride) {
    return mat3_of(read_vec3(m), read_vec3(m + stride), read_vec3(m + 2 * stride));
}

static inline void write_mat3(mat3 m, double *out, size_t stride) {
    write_vec3(m.x, out);
    write_vec3(m.y, out + stride);
    write_vec3(m.z, out + 2 * stride);
}

/* Where the blocks of a 6x6 matrix begin. */
enum { BLOCK_11 = 0, BLOCK_12 = 3, BLOCK_21 = 18, BLOCK_22 = 21 };

static inline void matrix_of_pose(pose p, double matrix[36]) {
    memset(matrix, 0, 36 * sizeof *matrix);
    write_mat3(hat_times(p.translation, p.rotation), matrix + BLOCK_11, 6);
    write_mat3(p.rotation, matrix + BLOCK_12, 6);
    write_mat3(p.rotation, matrix + BLOCK_21, 6);
}

/* The rotation, with the translation that brings the pose nearest to the matrix. */
static inline pose with_best_translation(mat3 rotation, const double matrix[36]) {
    const mat3 m = read_mat3(matrix + BLOCK_11, 6);
    return (pose){rotation, scaled(0.5, axial(times_transposed(m, rotation)))};
}

/* Reads R as it stands, a rotation or not. */
static inline pose pose_of_matrix(const double matrix[36]) {
    return with_best_translation(read_mat3(matrix + BLOCK_12, 6), matrix);
}

#endif
