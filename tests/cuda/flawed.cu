/* Kernels that scripts/check_kernels.py has to refuse on every count. */
#include <cmath>

#include <cuda_runtime.h>

template <class Real> __global__ void correct_common_kernel(Real *angles) {
    double sine;
    double cosine;
    sincos(static_cast<double>(angles[threadIdx.x]), &sine, &cosine);
    angles[threadIdx.x] = static_cast<Real>(sine * cosine);
}

template __global__ void correct_common_kernel(float *);

__global__ void deep_kernel(int *values) {
    volatile int stack[258];
    stack[values[0]] = 1;
    values[0] = stack[values[1]];
}
