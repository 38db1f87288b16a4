/* The CUDA back end as a target of the conformance suite. This file is built twice: for
 * the emulated device, and with NVIDIA's runtime for a GPU. */
#include <criterion/criterion.h>
#include <cuda_runtime_api.h>

#include "conformance/target.h"

#define assert_cuda(call) cr_assert_eq((call), cudaSuccess)

enum { HOST_ARRAYS, DEVICE_POINTERS, TARGET_COUNT };

const char *target_name(size_t index) {
    static const char *const names[] = {"CUDA, host arrays", "CUDA, device pointers"};
    return index < TARGET_COUNT ? names[index] : NULL;
}

/* The first of the call's arrays that is the same as this one. */
static array owner_of(const call *c, array which) {
    array first = 0;
    while (c->arrays[first] != c->arrays[which]) {
        first++;
    }
    return first;
}

static char *guarded(const call *c, array which) { return (char *)c->arrays[which] - GUARD_BYTES; }
static size_t guarded_size(const call *c, array which) {
    return array_bytes(c, which) + 2 * (size_t)GUARD_BYTES;
}

static void *moved_to_device(const call *c, array which, cudaStream_t stream) {
    void *device;
    assert_cuda(cudaMalloc(&device, guarded_size(c, which)));
    assert_cuda(cudaMemcpyAsync(device, guarded(c, which), guarded_size(c, which),
                                cudaMemcpyHostToDevice, stream));
    return (char *)device + GUARD_BYTES;
}

static raygem_error call_on_device(const call *c) {
    cudaStream_t stream;
    assert_cuda(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
    call moved = *c;
    moved.options.memory = RAYGEM_MEMORY_DEVICE;
    moved.options.stream = stream;
    for (array i = 0; i < ARRAY_COUNT; i++) {
        if (c->arrays[i] != NULL) {
            moved.arrays[i] =
                owner_of(c, i) == i ? moved_to_device(c, i, stream) : moved.arrays[owner_of(c, i)];
        }
    }
    const raygem_error error = make_call(&moved);
    assert_cuda(cudaStreamSynchronize(stream));
    for (array i = 0; i < ARRAY_COUNT; i++) {
        if (c->arrays[i] != NULL && owner_of(c, i) == i) {
            assert_cuda(cudaMemcpy(guarded(c, i), guarded(&moved, i), guarded_size(c, i),
                                   cudaMemcpyDeviceToHost));
            assert_cuda(cudaFree(guarded(&moved, i)));
        }
    }
    assert_cuda(cudaStreamDestroy(stream));
    return error;
}

raygem_error call_target(size_t index, const call *c) {
    call on_cuda = *c;
    on_cuda.options.backend = RAYGEM_BACKEND_CUDA;
    return index == HOST_ARRAYS ? make_call(&on_cuda) : call_on_device(&on_cuda);
}
