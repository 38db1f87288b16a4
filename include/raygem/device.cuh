/* The correction as a __device__ function, for use in your own CUDA kernel:
 *
 *     const raygem::correct_result<float> result = raygem::correct(matrix);
 *
 * It needs only the headers and C++17. Do not compile it with --use_fast_math: the certificate
 * relies on IEEE division, roots and subnormal numbers. */
#ifndef RAYGEM_DEVICE_CUH
#define RAYGEM_DEVICE_CUH

#include <cuda_runtime.h>

#include <raygem/kernel/prelude.h>

namespace raygem {

/* As in raygem_correct_options. Pass constants where you can: the other branches then vanish. */
template <class Real> struct correct_options {
    raygem_method method = RAYGEM_METHOD_CERTIFIED;
    bool up_to_scale = false;
    Real tolerance = 0;
    int max_iterations = 0;
};

/* As in raygem_outputs_f64. What you do not read is not computed. */
template <class Real> struct correct_result {
    Real matrix[36];
    Real rotation[9];
    Real translation[3];
    Real distance, scale, gap;
    uint32_t iterations;
    raygem_status status;
};

/* Not part of the API. */
namespace detail {

namespace f32 {
#define RAYGEM_LANE_BITS 32
#include <raygem/kernel/correction.h>
#undef RAYGEM_LANE_BITS
} // namespace f32

namespace f64 {
#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/correction.h>
#undef RAYGEM_LANE_BITS
} // namespace f64

/* The kernel source's types in one precision. Its functions are found through them. */
template <class Real> struct types;

template <> struct types<float> {
    using mat3 = f32::mat3;
    using mat6 = f32::mat6;
    using settings = f32::settings;
    static constexpr int deferred = f32::STATUS_DEFERRED;
};

template <> struct types<double> {
    using mat3 = f64::mat3;
    using mat6 = f64::mat6;
    using settings = f64::settings;
    static constexpr int deferred = f64::STATUS_DEFERRED;
};

template <class Real>
__device__ __forceinline__ typename types<Real>::mat3 read_block(const Real *top, int stride) {
    const Real *middle = top + stride;
    const Real *bottom = middle + stride;
    return {{top[0], top[1], top[2]},
            {middle[0], middle[1], middle[2]},
            {bottom[0], bottom[1], bottom[2]}};
}

template <class Real, class Vec3> __device__ __forceinline__ void write_row(Real *row, Vec3 v) {
    row[0] = v.x;
    row[1] = v.y;
    row[2] = v.z;
}

template <class Real, class Mat3>
__device__ __forceinline__ void write_block(Real *top, int stride, Mat3 block) {
    write_row(top, block.x);
    write_row(top + stride, block.y);
    write_row(top + 2 * stride, block.z);
}

template <class Real> struct task {
    Real matrix[36];
    Real start[9];
    bool has_start;
    correct_options<Real> options;
};

template <class Real>
__device__ __forceinline__ task<Real> task_of(const Real *matrix, const Real *start,
                                              correct_options<Real> options) {
    task<Real> p = {{}, {}, start != nullptr, options};
    RAYGEM_UNROLL
    for (int i = 0; i < 36; i++) {
        p.matrix[i] = matrix[i];
    }
    if (start != nullptr) {
        write_block(p.start, 3, read_block(start, 3));
    }
    return p;
}

template <class Real, class Correction>
__device__ __forceinline__ void write_result(const Correction &found,
                                             correct_result<Real> &result) {
    const auto e = essential_of(found.rotation, found.translation);
    write_block(result.matrix, 6, e.a11);
    write_block(result.matrix + 3, 6, e.a12);
    write_block(result.matrix + 18, 6, e.a21);
    write_block(result.matrix + 21, 6, e.a22);
    write_block(result.rotation, 3, found.rotation);
    write_row(result.translation, found.translation);
    result.distance = found.distance;
    result.scale = found.scale;
    result.gap = found.gap;
    result.iterations = static_cast<uint32_t>(found.iterations);
    result.status = found.status == types<Real>::deferred
                        ? RAYGEM_NOT_CERTIFIED
                        : static_cast<raygem_status>(static_cast<int>(found.status));
}

enum class route { first_try, common, rare, both };

/* False, with a meaningless result, if the route leaves the matrix to a slower one. */
template <route Route, class Real>
__device__ __forceinline__ bool solve(const task<Real> &p, correct_result<Real> &result) {
    const typename types<Real>::mat6 a = {read_block(p.matrix, 6), read_block(p.matrix + 3, 6),
                                          read_block(p.matrix + 18, 6),
                                          read_block(p.matrix + 21, 6)};
    const auto start = read_block(p.start, 3);
    typename types<Real>::settings settings = {};
    settings.method = p.options.method;
    settings.up_to_scale = p.options.up_to_scale;
    settings.has_start = p.has_start;
    settings.tolerance = p.options.tolerance;
    settings.max_iterations = p.options.max_iterations;
    if constexpr (Route == route::first_try || Route == route::common) {
        const auto found = Route == route::first_try ? correct_first_try(a, start, settings)
                                                     : correct_common(a, start, settings);
        write_result(found, result);
        return found.status != types<Real>::deferred;
    } else {
        write_result(Route == route::rare ? correct_rare(a, start, settings)
                                          : correct(a, start, settings),
                     result);
        return true;
    }
}

} // namespace detail

/* Corrects one row-major 6x6 matrix of floats or doubles, in any memory that the thread can read.
 * Threads need not call it together. `start_rotation` (3x3) may be null. */
template <class Real>
__device__ __forceinline__ correct_result<Real> correct(const Real *matrix,
                                                        correct_options<Real> options = {},
                                                        const Real *start_rotation = nullptr) {
    correct_result<Real> result;
    detail::solve<detail::route::both>(detail::task_of(matrix, start_rotation, options), result);
    return result;
}

} // namespace raygem

#endif
