#include "error.h"
#include "stages.h"

raygem_error raygem_cuda_pose_stages(const raygem_pose_stages **stages) {
    *stages = NULL;
    return raygem_fail(RAYGEM_ERROR_UNAVAILABLE, "this build has no CUDA module");
}
