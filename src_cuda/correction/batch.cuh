/* A correction as its kernels see it. One thread takes one matrix. The first kernel gives each a
 * first try; the second gathers those that it left into full warps, for the slower routes. */
#ifndef RAYGEM_CUDA_BATCH_CUH
#define RAYGEM_CUDA_BATCH_CUH

#include <raygem/device.cuh>

#include "kernels.h"
#include "marks.cuh"
#include "warp.cuh"

namespace raygem {

template <class Real> struct batch {
    size_t count;
    const Real *matrices, *start_rotations;
    Real *matrix, *rotation, *translation, *distance, *scale, *gap;
    uint32_t *iterations;
    uint8_t *status;
    correct_options<Real> options;
    marks deferred;
};

template <class Real> batch<Real> batch_of(const raygem_correct_job &job) {
    const auto reals = [&](raygem_output i) { return static_cast<Real *>(job.outputs[i]); };
    return {job.count,
            static_cast<const Real *>(job.matrices),
            static_cast<const Real *>(job.start_rotations),
            reals(RAYGEM_OUTPUT_MATRIX),
            reals(RAYGEM_OUTPUT_ROTATION),
            reals(RAYGEM_OUTPUT_TRANSLATION),
            reals(RAYGEM_OUTPUT_DISTANCE),
            reals(RAYGEM_OUTPUT_SCALE),
            reals(RAYGEM_OUTPUT_GAP),
            static_cast<uint32_t *>(job.outputs[RAYGEM_OUTPUT_ITERATIONS]),
            static_cast<uint8_t *>(job.outputs[RAYGEM_OUTPUT_STATUS]),
            {job.options.method, job.options.up_to_scale != 0,
             static_cast<Real>(job.options.tolerance), job.options.max_iterations},
            marks_for(job)};
}

template <class T> __device__ void store(T *array, size_t index, T value) {
    if (array != nullptr) {
        array[index] = value;
    }
}

template <class Real>
__device__ __forceinline__ void store_scalars(const batch<Real> &job, size_t index,
                                              const correct_result<Real> &result) {
    store(job.distance, index, result.distance);
    store(job.scale, index, result.scale);
    store(job.gap, index, result.gap);
    store(job.iterations, index, result.iterations);
    store(job.status, index, static_cast<uint8_t>(result.status));
}

} // namespace raygem

#endif
