/* What the threads of a warp do together. Blocks are whole warps, and grids have one dimension. */
#ifndef RAYGEM_CUDA_WARP_CUH
#define RAYGEM_CUDA_WARP_CUH

#include <climits>
#include <initializer_list>

#include <cuda_runtime.h>

#include <raygem/kernel/prelude.h>

namespace raygem {

constexpr unsigned warp_size = 32;
constexpr unsigned whole_warp = 0xffffffff;

/* Small blocks, as a block holds its registers until its slowest warp ends. */
constexpr unsigned warps_per_block = 2;
constexpr unsigned block_size = warps_per_block * warp_size;

inline __device__ unsigned lane_in_warp() { return threadIdx.x % warp_size; }
inline __device__ unsigned warp_in_block() { return threadIdx.x / warp_size; }
inline __device__ size_t thread_in_grid() { return size_t{blockIdx.x} * block_size + threadIdx.x; }
inline __device__ size_t warp_in_grid() { return thread_in_grid() / warp_size; }

/* How many of `count` things, from `first` on, fall to one who takes at most `most`. */
inline __device__ unsigned share_of(size_t count, size_t first, unsigned most) {
    return count - first < most ? static_cast<unsigned>(count - first) : most;
}

/* Lists the indices below `count` that pass the test, in order, and returns how many they are.
 * Working through the list then keeps every thread busy, however few pass. */
template <class Test>
__device__ __forceinline__ unsigned list_those(unsigned count, uint16_t *list, Test test) {
    const unsigned lanes_before = (1U << lane_in_warp()) - 1;
    unsigned length = 0;
    for (unsigned base = 0; base < count; base += warp_size) {
        const unsigned index = base + lane_in_warp();
        const bool passes = index < count && test(index);
        const unsigned passed = __ballot_sync(whole_warp, passes);
        if (passes) {
            list[length + __popc(passed & lanes_before)] = static_cast<uint16_t>(index);
        }
        length += __popc(passed);
    }
    __syncwarp(); /* the list is complete */
    return length;
}

template <class T> __device__ T sum_over_warp(T value) {
    for (unsigned distance = warp_size / 2; distance > 0; distance /= 2) {
        value += __shfl_xor_sync(whole_warp, value, distance);
    }
    return value;
}

template <class T> __device__ T greatest_in_warp(T value) {
    for (unsigned distance = warp_size / 2; distance > 0; distance /= 2) {
        const T other = __shfl_xor_sync(whole_warp, value, distance);
        value = other > value ? other : value;
    }
    return value;
}

inline __host__ __device__ size_t groups_of(size_t size, size_t count) {
    return (count + size - 1) / size;
}

template <class Job> using kernel = void (*)(Job);

/* Launches at least `warps` warps. Unlike <<< >>>, this returns its own error and no earlier one.
 */
template <unsigned WarpsPerBlock = warps_per_block, class Job>
cudaError_t launch_warps(kernel<Job> function, Job job, size_t warps, cudaStream_t stream) {
    const size_t blocks = groups_of(WarpsPerBlock, warps);
    if (blocks > INT_MAX) { /* no device holds that much */
        return cudaErrorInvalidConfiguration;
    }
    void *arguments[] = {&job};
    /* Up to CUDA 12.5 this takes a `const T *`, from which no function type is deduced. */
    return cudaLaunchKernel<void(Job)>(function, dim3(static_cast<unsigned>(blocks)),
                                       dim3(WarpsPerBlock * warp_size), arguments, 0, stream);
}

/* Asking about a kernel makes the driver load it. */
template <class... Jobs> cudaError_t load_kernels(kernel<Jobs>... functions) {
    for (const void *function : {reinterpret_cast<const void *>(functions)...}) {
        cudaFuncAttributes unused;
        const cudaError_t status = cudaFuncGetAttributes(&unused, function);
        if (status != cudaSuccess) {
            return status;
        }
    }
    return cudaSuccess;
}

} // namespace raygem

#endif
