/* The kernels with one double a lane, for the driver's own small sums. */
#ifndef RAYGEM_SRC_POSE_SCALAR_H
#define RAYGEM_SRC_POSE_SCALAR_H

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/pose.h>

static inline raygem_pose pose_of(motion m) { return pose_in(&m, 0); }
static inline double length_of(vec3 v) { return sqrt(dot(v, v)); }

#endif
