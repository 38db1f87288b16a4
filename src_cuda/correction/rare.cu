/* The slower routes, for the matrices that the first try marked. */
#include "batch.cuh"

namespace raygem {

/* A warp searches a span of marks: long, so that it finds work for all its threads, but short
 * enough to leave about `enough_warps` for the device. */
constexpr size_t longest_span = 2048;
constexpr size_t enough_warps = 1024;

static __host__ __device__ unsigned span_for(size_t count) {
    const size_t span = groups_of(enough_warps * warp_size, count) * warp_size;
    return static_cast<unsigned>(span < longest_span ? span : longest_span);
}

template <class Real, unsigned Width>
__device__ __forceinline__ void store(Real *array, size_t index, const Real (&record)[Width]) {
    RAYGEM_UNROLL
    for (unsigned i = 0; i < Width; i++) {
        store(array, index * Width + i, record[i]);
    }
}

/* At an unknown scale, most of what the first try leaves needs only the common route's search. */
template <class Real>
__device__ __forceinline__ bool search_quickly(const batch<Real> &job, const Real *matrix,
                                               const Real *start, correct_result<Real> &result) {
    if (!job.options.up_to_scale || job.options.method != RAYGEM_METHOD_CERTIFIED) {
        return false;
    }
    const correct_options<Real> options = {RAYGEM_METHOD_CERTIFIED, true, job.options.tolerance,
                                           job.options.max_iterations};
    return detail::solve<detail::route::common>(detail::task_of(matrix, start, options), result);
}

/* These matrices are scattered, so each thread reads and writes its own. */
template <class Real>
__device__ __forceinline__ void correct_deferred(const batch<Real> &job, size_t index) {
    job.deferred.clear(index);
    const Real *start = job.start_rotations ? job.start_rotations + 9 * index : nullptr;
    const Real *matrix = job.matrices + 36 * index;
    correct_result<Real> result;
    if (!search_quickly(job, matrix, start, result)) {
        detail::solve<detail::route::rare>(detail::task_of(matrix, start, job.options), result);
    }
    store(job.matrix, index, result.matrix);
    store(job.rotation, index, result.rotation);
    store(job.translation, index, result.translation);
    store_scalars(job, index, result);
}

template <class Real>
__global__ void __launch_bounds__(block_size) correct_rare_kernel(const batch<Real> job) {
    __shared__ uint16_t lists[warps_per_block][longest_span];
    const unsigned span = span_for(job.count);
    const size_t first = warp_in_grid() * span;
    if (first >= job.count) {
        return;
    }
    uint16_t *list = lists[warp_in_block()];
    const unsigned length = list_those(share_of(job.count, first, span), list,
                                       [&](unsigned i) { return job.deferred.is_set(first + i); });
    RAYGEM_ROLLED
    for (unsigned i = lane_in_warp(); i < length; i += warp_size) {
        correct_deferred(job, first + list[i]);
    }
}

/* Where the starts are the only place for marks, their last entry has to be below 2. The kernel
 * source scales a start so anyway, and does not mind which entry is the one that is not finite. */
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

template <class Real> cudaError_t launch_rare(const batch<Real> &job, cudaStream_t stream) {
    return launch_warps(correct_rare_kernel<Real>, job, groups_of(span_for(job.count), job.count),
                        stream);
}

template <class Real> cudaError_t launch_taming(const batch<Real> &job, cudaStream_t stream) {
    return launch_warps(tame_starts_kernel<Real>, job, groups_of(warp_size, job.count), stream);
}

} // namespace raygem

using namespace raygem;

cudaError_t raygem_make_room_for_marks(const raygem_correct_job *job, cudaStream_t stream) {
    if (job->outputs[output_for_marks(*job)] != job->start_rotations) {
        return cudaSuccess;
    }
    return job->real_size == sizeof(double) ? launch_taming(batch_of<double>(*job), stream)
                                            : launch_taming(batch_of<float>(*job), stream);
}

cudaError_t raygem_launch_rare_route(const raygem_correct_job *job, cudaStream_t stream) {
    return job->real_size == sizeof(double) ? launch_rare(batch_of<double>(*job), stream)
                                            : launch_rare(batch_of<float>(*job), stream);
}

cudaError_t raygem_load_rare_route(void) {
    return load_kernels(correct_rare_kernel<double>, correct_rare_kernel<float>,
                        tame_starts_kernel<double>, tame_starts_kernel<float>);
}
