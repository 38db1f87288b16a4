/* The pose kernel source, in double. */
#ifndef RAYGEM_CUDA_POSE_MATHEMATICS_CUH
#define RAYGEM_CUDA_POSE_MATHEMATICS_CUH

#include <raygem/pose.h>

#include "kernels.h"
#include "warp.cuh"

namespace raygem::pose {

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/pose.h>

static __device__ row_table table_of(const raygem_pose_columns &rows) {
    return {rows.columns, rows.stride};
}

} // namespace raygem::pose

#endif
