#include "failure.h"

static raygem_error kind_of(cudaError_t status) {
    switch (status) {
    case cudaErrorMemoryAllocation:
        return RAYGEM_ERROR_MEMORY;
    case cudaErrorNoDevice:
    case cudaErrorInsufficientDriver:
    case cudaErrorStubLibrary:
    case cudaErrorSystemDriverMismatch:
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorUnsupportedPtxVersion:
        return RAYGEM_ERROR_UNAVAILABLE;
    default:
        return RAYGEM_ERROR_DEVICE;
    }
}

raygem_error raygem_check(cudaError_t status, const char *doing) {
    if (status == cudaSuccess) {
        return RAYGEM_OK;
    }
    return raygem_fail(kind_of(status), "CUDA failed %s: %s (%s)", doing,
                       cudaGetErrorString(status), cudaGetErrorName(status));
}

raygem_error raygem_check_after(raygem_error earlier, cudaError_t status, const char *doing) {
    return earlier != RAYGEM_OK ? earlier : raygem_check(status, doing);
}
