/* The pose kernel source, in double. */
#ifndef RAYGEM_CUDA_POSE_MATHEMATICS_CUH
#define RAYGEM_CUDA_POSE_MATHEMATICS_CUH

#include <raygem/pose.h>

#include "kernels.h"
#include "warp.cuh"

namespace raygem::pose {

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/pose.h>

RAYGEM_INLINE row_table table_of(const raygem_pose_columns &rows) {
    return {rows.columns, rows.stride};
}

/* The caller's translation when that in the rows' frames is zero. */
RAYGEM_INLINE vec3 offset_of(const raygem_pose_columns &rows, mat3 rotation) {
    return subtract(vec3_at(rows.centres[1]), apply(rotation, vec3_at(rows.centres[0])));
}

RAYGEM_INLINE motion read_pose(const raygem_pose_columns &rows, const raygem_pose_arrays &poses,
                               size_t index) {
    const mat3 rotation = mat3_at(poses.rotations + index * poses.rotation_step);
    const vec3 translation = vec3_at(poses.translations + index * poses.translation_step);
    return motion_of(rotation,
                     scaled(1 / rows.unit, subtract(translation, offset_of(rows, rotation))));
}

RAYGEM_INLINE void write_pose(const raygem_pose_columns &rows, const raygem_pose_arrays &poses,
                              size_t index, motion m) {
    put_mat3(poses.rotations + index * poses.rotation_step, m.rotation);
    put_vec3(poses.translations + index * poses.translation_step,
             add_scaled(offset_of(rows, m.rotation), rows.unit, m.translation));
}

} // namespace raygem::pose

#endif
