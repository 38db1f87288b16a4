/* The calls through which the host half of an object of nvcc's names and launches its kernels. */
#include <stdlib.h>

#include "executor.h"

typedef struct dim3 {
    unsigned x, y, z;
} dim3;

typedef struct stub {
    const void *function;
    const char *symbol;
    struct stub *next;
} stub;

static stub *stubs;

#pragma GCC visibility push(default)

void **__cudaRegisterFatBinary(void *binary) { return binary; }
void __cudaRegisterFatBinaryEnd(void **handle) { (void)handle; }
void __cudaUnregisterFatBinary(void **handle) { (void)handle; }

/* More arguments follow, which are of no use here. */
void __cudaRegisterFunction(void **handle, const void *function, const char *symbol) {
    (void)handle;
    stub *added = malloc(sizeof *added);
    *added = (stub){function, symbol, stubs};
    stubs = added;
}

/* These serve <<< >>>, which raygem does not use. */
cudaError_t __cudaGetKernel(void) { return cudaErrorUnknown; }
cudaError_t __cudaLaunchKernel(void) { return cudaErrorUnknown; }
cudaError_t __cudaPopCallConfiguration(void) { return cudaErrorUnknown; }

cudaError_t cudaLaunchKernel(const void *function, dim3 grid, dim3 block, void **arguments,
                             size_t dynamic_shared_size, cudaStream_t stream) {
    const stub *found = stubs;
    while (found != NULL && found->function != function) {
        found = found->next;
    }
    if (found == NULL || grid.y * grid.z * block.y * block.z != 1 || dynamic_shared_size != 0) {
        return cudaErrorInvalidValue;
    }
    return ptx_launch(found->symbol, grid.x, block.x, arguments, stream);
}

#pragma GCC visibility pop
