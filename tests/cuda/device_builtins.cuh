/* What NVIDIA's headers declare only to nvcc, for old_headers.sh. All of it is in CUDA 11.8. */
#include <cuda_runtime.h>
#include <device_launch_parameters.h>

#undef __launch_bounds__
#define __launch_bounds__(...)
#undef __shared__
#define __shared__ static

void __syncthreads();
void __syncwarp();
void __threadfence();
int __popc(unsigned bits);
int __ffs(int bits);
unsigned atomicAdd(unsigned *total, unsigned part);
unsigned __ballot_sync(unsigned mask, int predicate);
template <class T> T __shfl_sync(unsigned mask, T value, int lane);
template <class T> T __shfl_xor_sync(unsigned mask, T value, unsigned lane_mask);
