/* Kernels with known answers, for known_answers.c. */
#include <cmath>

#include <cuda_runtime.h>

#define KERNEL extern "C" __global__ void

constexpr unsigned everyone = 0xffffffff;

KERNEL add_scaled(int count, float factor, const float *x, float *y) {
    const auto i = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
    if (i < count) {
        y[i] = fmaf(factor, x[i], y[i]);
    }
}

/* totals: the sum, and how many numbers are odd. */
KERNEL reduce(const int *x, int *totals) {
    __shared__ int parts[4];
    int sum = x[blockIdx.x * blockDim.x + threadIdx.x];
    const unsigned odd = __ballot_sync(everyone, sum & 1);
    for (unsigned distance = 16; distance > 0; distance /= 2) {
        sum += __shfl_xor_sync(everyone, sum, distance);
    }
    if (threadIdx.x % 32 == 0) {
        parts[threadIdx.x / 32] = sum;
        atomicAdd(totals + 1, __popc(odd));
    }
    __syncthreads();
    if (threadIdx.x == 0) {
        atomicAdd(totals, parts[0] + parts[1] + parts[2] + parts[3]);
    }
}

KERNEL transpose(const float *x, float *y, unsigned pitch, int waits) {
    __shared__ float tile[32 * 33];
    const unsigned row = threadIdx.x / 32;
    const unsigned column = threadIdx.x % 32;
    tile[row * pitch + column] = x[threadIdx.x];
    if (waits != 0) {
        __syncthreads();
    }
    y[threadIdx.x] = tile[column * pitch + row];
}

KERNEL swap_neighbours(double *y, size_t stride, int waits) {
    __shared__ volatile double tile[64];
    tile[threadIdx.x * stride] = threadIdx.x;
    if (waits != 0) {
        __syncwarp();
    }
    y[threadIdx.x] = tile[(threadIdx.x ^ 1) * stride];
}

KERNEL deadlock(unsigned *y) {
    const unsigned i = threadIdx.x;
    y[i] = i < 16 ? __shfl_xor_sync(everyone, i, 1) : __ballot_sync(everyone, y[i] > 0);
}

/* The library's functions use directed roundings, conversions, tables and carries. */
KERNEL use_library(const double *x, double *y) {
    const double a = x[threadIdx.x];
    y[threadIdx.x] = exp(a) + log(fabs(a)) + sin(1e9 * a);
    y[32 + threadIdx.x] = sinf(static_cast<float>(a) * 1e6F);
}

/* y: a rough root, and what is left of a square once its rounded value is taken away. */
KERNEL round_freely(const float *x, const float *squares, float *y) {
    const float a = x[threadIdx.x];
    float residue = 0;
#ifdef __CUDA_ARCH__
    y[threadIdx.x] = rsqrtf(a);
    asm("{ .reg .f32 t; mul.f32 t, %1, %1; sub.f32 %0, t, %2; }"
        : "=f"(residue)
        : "f"(a), "f"(squares[threadIdx.x]));
#else
    residue = a * a - squares[threadIdx.x];
#endif
    y[32 + threadIdx.x] = residue;
}

static __device__ __attribute__((noinline)) int collatz(long long value, int *trail) {
    int steps = 0;
    for (; value != 1; steps++) {
        trail[steps % 8] = static_cast<int>(value);
        value = value % 2 == 1 ? 3 * value + 1 : value / 2;
    }
    return steps;
}

/* One function with local and with shared memory, in threads that part. */
KERNEL call_twice(long long *y) {
    __shared__ int common[32][8];
    int own[8] = {};
    const auto i = static_cast<int>(threadIdx.x);
    y[i] = collatz(i + 2, own) + 1000 * collatz(7, common[i]);
    y[32 + i] = own[0] + 100000 * common[i][0];
    y[64 + i] = (i - 16) * 1000000007LL / (i % 5 + 2) + (-i >> 2);
}
