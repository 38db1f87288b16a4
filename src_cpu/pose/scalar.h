/* The kernels with one double a lane, for the driver's own small sums. */
#ifndef RAYGEM_SRC_POSE_SCALAR_H
#define RAYGEM_SRC_POSE_SCALAR_H

#include <raygem/pose.h>

#include "machine/scalar.h"

/* clang-format off */
#include <raygem/kernel/form.h>
#include <raygem/kernel/eigen.h>
#include <raygem/kernel/pose/match.h>
#include <raygem/kernel/pose/miss.h>
#include <raygem/kernel/pose/cholesky.h>
#include <raygem/kernel/pose/gauss_newton.h>
#include <raygem/kernel/pose/fit.h>
/* clang-format on */

static inline raygem_pose pose_of(motion m) { return pose_in(&m, 0); }

static inline vec3 vec3_in(const double *columns, size_t stride, size_t column, size_t row) {
    const double *x = columns + column * stride + row;
    return vec3_of(x[0], x[stride], x[2 * stride]);
}

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static inline raygem_pose with_translation(const raygem_pose *pose, vec3 translation) {
    return pose_of(motion_of(mat3_at(pose->rotation), translation));
}

/* The (w, v) that takes one pose to another, if the turn is small. */
static inline void put_difference(double *difference, const raygem_pose *from,
                                  const raygem_pose *to) {
    const mat3 turn = times_transposed(mat3_at(to->rotation), mat3_at(from->rotation));
    put_vec3(difference, scaled(0.5, axial(turn)));
    put_vec3(difference + 3, subtract(vec3_at(to->translation), vec3_at(from->translation)));
}

/* For small angles, the angle between two rotations. */
static inline double turn_between(const raygem_pose *a, const raygem_pose *b) {
    const mat3 apart = subtract_mat3(mat3_at(a->rotation), mat3_at(b->rotation));
    return sqrt(inner(apart, apart) / 2);
}

#endif
