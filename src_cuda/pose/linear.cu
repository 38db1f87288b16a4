/* Linear hypotheses, corrected: one thread a sample. */
#include "mathematics.cuh"

namespace raygem::pose {

__global__ void __launch_bounds__(block_size) linear_kernel(const raygem_linear_job job) {
    const size_t index = thread_in_grid();
    if (index < job.sample_count) {
        const sample_set set = {table_of(job.rows), job.samples + index * job.sample_size,
                                job.sample_size, 1};
        const held_samples sample = {set, nullptr, 0};
        linear_work work;
        const motion found = linear_motion(job.rows.kind, &sample, &work);
        job.poses[index] = pose_in(&found, 0);
    }
}

} // namespace raygem::pose

cudaError_t raygem_launch_linear(const raygem_linear_job *job, cudaStream_t stream) {
    using namespace raygem;
    return launch_warps(pose::linear_kernel, *job, groups_of(warp_size, job->sample_count), stream);
}
