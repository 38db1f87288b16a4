/* The common route's first try, for every matrix. */
#include "shelf.cuh"

#include "batch.cuh"

namespace raygem {

/* The compiler must fit each kernel in this many registers; scripts/check_kernels.py sees that it
 * did so without spilling. The certificate over all scales needs more, and more
 * again while it holds a descent's result. */
template <class Real, raygem_method Method, bool UpToScale>
constexpr unsigned register_budget =
    !UpToScale                          ? (sizeof(Real) == 8 ? 128 : 80)
    : Method == RAYGEM_METHOD_CERTIFIED ? (sizeof(Real) == 8 ? 168 : 96)
                                        : (sizeof(Real) == 8 ? 255 : 128);

/* A multiprocessor has 65536 registers. */
constexpr __host__ __device__ unsigned blocks_within(unsigned registers) {
    return 65536 / (registers * block_size);
}

template <class Real, raygem_method Method, bool UpToScale>
__global__ void __launch_bounds__(block_size,
                                  blocks_within(register_budget<Real, Method, UpToScale>))
    correct_common_kernel(const batch<Real> job) {
    const size_t first = warp_in_grid() * warp_size;
    if (first >= job.count) {
        return;
    }
    const unsigned count = share_of(job.count, first, warp_size);

    const Real *starts = job.start_rotations;
    detail::task<Real> task = {{}, {}, starts != nullptr, job.options};
    task.options.method = Method;
    task.options.up_to_scale = UpToScale;
    load_records(job.matrices, first, count, task.matrix);
    if (starts != nullptr) {
        load_records(starts, first, count, task.start);
    }

    correct_result<Real> result;
    const bool is_finished = detail::solve<detail::route::first_try>(task, result);
    __syncwarp(); /* the shelves are free */

    const bool is_in_batch = lane_in_warp() < count;
    const unsigned writers = __ballot_sync(whole_warp, is_in_batch && is_finished);
    store_records(job.matrix, first, writers, result.matrix);
    store_records(job.rotation, first, writers, result.rotation);
    store_records(job.translation, first, writers, result.translation);
    if (is_in_batch && is_finished) {
        store_scalars(job, thread_in_grid(), result);
    } else if (is_in_batch) {
        job.deferred.set(thread_in_grid());
    }
}

/* By method, then by up_to_scale. */
template <class Real>
constexpr kernel<batch<Real>> common_kernels[2][2] = {
    {correct_common_kernel<Real, RAYGEM_METHOD_CERTIFIED, false>,
     correct_common_kernel<Real, RAYGEM_METHOD_CERTIFIED, true>},
    {correct_common_kernel<Real, RAYGEM_METHOD_DESCENT, false>,
     correct_common_kernel<Real, RAYGEM_METHOD_DESCENT, true>}};

template <class Real> cudaError_t launch_common(const batch<Real> &job, cudaStream_t stream) {
    return launch_warps(common_kernels<Real>[job.options.method][job.options.up_to_scale], job,
                        groups_of(warp_size, job.count), stream);
}

template <class Real> cudaError_t load_common() {
    const auto &kernels = common_kernels<Real>;
    return load_kernels(kernels[0][0], kernels[0][1], kernels[1][0], kernels[1][1]);
}

} // namespace raygem

using namespace raygem;

cudaError_t raygem_launch_common_route(const raygem_correct_job *job, cudaStream_t stream) {
    return job->real_size == sizeof(double) ? launch_common(batch_of<double>(*job), stream)
                                            : launch_common(batch_of<float>(*job), stream);
}

cudaError_t raygem_load_common_route(void) {
    const cudaError_t status = load_common<double>();
    return status != cudaSuccess ? status : load_common<float>();
}
