/* A CUDA module of some other release. */
#include "cuda_module.h"

RAYGEM_API const raygem_cuda_module raygem_cuda_module_table = {
    .release = RAYGEM_CUDA_MODULE_RELEASE + 1, .size = sizeof(raygem_cuda_module)};
