/* The correction's kernels: one thread a matrix. The first takes the common route for all; the
 * second gathers the few that it left into full warps for the rare route. */
#include <raygem/device.cuh>

#include "kernels.h"
#include "marks.cuh"
#include "staging.cuh"

namespace raygem {

/* A warp of the rare kernel searches a span of marks: long, to fill it, but short enough to leave
 * about `enough_warps` for the device. */
constexpr unsigned longest_span = 2048;
constexpr unsigned enough_warps = 1024;

template <class Real> struct batch {
    size_t count;
    const Real *matrices, *start_rotations;
    Real *matrix, *rotation, *translation, *distance, *scale, *gap;
    uint32_t *iterations;
    uint8_t *status;
    correct_options<Real> options;
    marks deferred;
    unsigned span;
};

template <class T> __device__ void store(T *array, size_t index, T value) {
    if (array != nullptr) {
        array[index] = value;
    }
}

template <class Real, unsigned Width>
__device__ __forceinline__ void store(Real *array, size_t index, const Real (&record)[Width]) {
    RAYGEM_UNROLL
    for (unsigned i = 0; i < Width; i++) {
        store(array, index * Width + i, record[i]);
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

template <class Real, raygem_method Method, bool UpToScale>
__global__ void __launch_bounds__(block_size) correct_common_kernel(const batch<Real> job) {
    __shared__ Real tiles[warps_per_block][warp_stage<Real>::tile_size];
    const size_t first = warp_in_grid() * warp_size;
    if (first >= job.count) {
        return;
    }
    const unsigned count = share_of(job.count, first, warp_size);
    const unsigned lane = lane_in_warp();
    const warp_stage<Real> stage(tiles[warp_in_block()], first);

    detail::task<Real> task = {{}, {}, job.start_rotations != nullptr, job.options};
    task.options.method = Method;
    task.options.up_to_scale = UpToScale;
    stage.load(job.matrices, count, task.matrix);
    if (task.has_start) {
        stage.load(job.start_rotations, count, task.start);
    }

    correct_result<Real> result;
    const bool is_finished = detail::solve<detail::route::common>(task, result);
    const bool is_in_batch = lane < count;

    const unsigned writers = __ballot_sync(whole_warp, is_in_batch && is_finished);
    stage.store(job.matrix, writers, result.matrix);
    stage.store(job.rotation, writers, result.rotation);
    stage.store(job.translation, writers, result.translation);
    if (is_in_batch && is_finished) {
        store_scalars(job, first + lane, result);
    } else if (is_in_batch) {
        job.deferred.set(first + lane);
    }
}

/* These matrices are scattered, so each thread reads and writes its own. */
template <class Real>
__device__ __forceinline__ void correct_deferred(const batch<Real> &job, size_t index) {
    job.deferred.clear(index);
    const Real *start = job.start_rotations ? job.start_rotations + 9 * index : nullptr;
    correct_result<Real> result;
    detail::solve<detail::route::rare>(
        detail::task_of(job.matrices + 36 * index, start, job.options), result);
    store(job.matrix, index, result.matrix);
    store(job.rotation, index, result.rotation);
    store(job.translation, index, result.translation);
    store_scalars(job, index, result);
}

template <class Real>
__global__ void __launch_bounds__(block_size) correct_rare_kernel(const batch<Real> job) {
    __shared__ uint16_t lists[warps_per_block][longest_span];
    const size_t first = warp_in_grid() * job.span;
    if (first >= job.count) {
        return;
    }
    uint16_t *list = lists[warp_in_block()];
    const unsigned length = list_those(share_of(job.count, first, job.span), list,
                                       [&](unsigned i) { return job.deferred.is_set(first + i); });
    RAYGEM_ROLLED
    for (unsigned i = lane_in_warp(); i < length; i += warp_size) {
        correct_deferred(job, first + list[i]);
    }
}

/* Where starts are the only place for marks, their last entry has to be below 2. The kernel source
 * scales a start so anyway, and asks only whether any entry is not finite. */
template <class Real>
__global__ void __launch_bounds__(block_size) tame_starts_kernel(const batch<Real> job) {
    if (thread_in_grid() < job.count) {
        Real *start = job.rotation + 9 * thread_in_grid();
        detail::write_block(start, 3, tamed(detail::read_block(start, 3)));
        if (!(start[8] > -2 && start[8] < 2)) {
            start[0] += 0 * start[8];
            start[8] = 1;
        }
    }
}

namespace {

template <class Real> using kernel = void (*)(batch<Real>);

template <class Real> kernel<Real> common_kernel(raygem_method method, bool up_to_scale) {
    if (method == RAYGEM_METHOD_DESCENT) {
        return up_to_scale ? correct_common_kernel<Real, RAYGEM_METHOD_DESCENT, true>
                           : correct_common_kernel<Real, RAYGEM_METHOD_DESCENT, false>;
    }
    return up_to_scale ? correct_common_kernel<Real, RAYGEM_METHOD_CERTIFIED, true>
                       : correct_common_kernel<Real, RAYGEM_METHOD_CERTIFIED, false>;
}

unsigned span_for(size_t count) {
    const size_t span = groups_of(size_t{enough_warps} * warp_size, count) * warp_size;
    return span < longest_span ? static_cast<unsigned>(span) : longest_span;
}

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
            marks_for(job),
            span_for(job.count)};
}

template <class Real> cudaError_t launch(const raygem_correct_job &call, cudaStream_t stream) {
    const batch<Real> job = batch_of<Real>(call);
    const kernel<Real> common = common_kernel<Real>(job.options.method, job.options.up_to_scale);
    const size_t warps = groups_of(warp_size, job.count);
    cudaError_t status = cudaSuccess;
    if (output_for_marks(call) == RAYGEM_OUTPUT_ROTATION && job.rotation == job.start_rotations) {
        status = launch_warps(tame_starts_kernel<Real>, job, warps, stream);
    }
    if (status == cudaSuccess) {
        status = launch_warps(common, job, warps, stream);
    }
    if (status == cudaSuccess) {
        status =
            launch_warps(correct_rare_kernel<Real>, job, groups_of(job.span, job.count), stream);
    }
    return status;
}

template <class Real> cudaError_t load() {
    const kernel<Real> kernels[] = {common_kernel<Real>(RAYGEM_METHOD_CERTIFIED, false),
                                    common_kernel<Real>(RAYGEM_METHOD_CERTIFIED, true),
                                    common_kernel<Real>(RAYGEM_METHOD_DESCENT, false),
                                    common_kernel<Real>(RAYGEM_METHOD_DESCENT, true),
                                    correct_rare_kernel<Real>,
                                    tame_starts_kernel<Real>};
    for (const kernel<Real> function : kernels) {
        cudaFuncAttributes attributes;
        const cudaError_t status = cudaFuncGetAttributes(&attributes, function);
        if (status != cudaSuccess) {
            return status;
        }
    }
    return cudaSuccess;
}

} // namespace
} // namespace raygem

cudaError_t raygem_launch_correction(const raygem_correct_job *job, cudaStream_t stream) {
    return job->real_size == sizeof(double) ? raygem::launch<double>(*job, stream)
                                            : raygem::launch<float>(*job, stream);
}

cudaError_t raygem_load_correction(void) {
    const cudaError_t status = raygem::load<double>();
    return status != cudaSuccess ? status : raygem::load<float>();
}
