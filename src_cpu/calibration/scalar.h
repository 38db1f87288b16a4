/* Rotations and poses in plain doubles. */
#ifndef RAYGEM_SRC_CALIBRATION_SCALAR_H
#define RAYGEM_SRC_CALIBRATION_SCALAR_H

#include <raygem/pose.h>

#include "machine/scalar.h"

/* Equal to exp(w^) up to the second order, and a rotation however long the step. */
static inline mat3 turn_by(vec3 w) { return rotation_of(quat_of(2, w)); }

static inline raygem_pose pose_from(mat3 rotation, vec3 translation) {
    raygem_pose pose;
    put_mat3(pose.rotation, rotation);
    put_vec3(pose.translation, translation);
    return pose;
}

#endif
