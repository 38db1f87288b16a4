/* The kernels' vectors and rotations with one double a lane, for code that is built only once. */
#ifndef RAYGEM_SRC_MACHINE_SCALAR_H
#define RAYGEM_SRC_MACHINE_SCALAR_H

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/base.h>

static inline double length_of(vec3 v) { return sqrt(dot(v, v)); }

#endif
