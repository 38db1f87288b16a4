/* Scores H poses against N rows.
 *
 * The score is an angle with cheirality, which no matrix product gives. But the squared angle is at
 * least residual² / (2 |baseline|²), and all H x N residuals are one product. Made in float, they
 * screen out most rows of a wrong pose; the rest are packed into full warps and scored in double.
 */
#include "mathematics.cuh"

namespace raygem::pose {

/* Shares of the reach. The product's rounding stays under 3e-6, and so does the effect of a matrix
 * that is within this of a rotation. */
constexpr double rotation_slack = 1e-6;
constexpr double product_slack = 2e-5;

static __device__ double length_of(vec3 v) { return sqrt(dot(v, v)); }

/* An infinite reach lets every row through, and a floor covers underflow. */
static __device__ float reach_of(double length) {
    return length < 1e30 ? static_cast<float>(length + 1e-30) : INFINITY;
}

static __device__ void put_terms(float *to, size_t stride, const double *terms, float reach) {
    RAYGEM_UNROLL
    for (int j = 0; j < RAYGEM_TERMS; j++) {
        to[j * stride] = static_cast<float>(terms[j]);
    }
    to[RAYGEM_TERMS * stride] = reach;
}

__global__ void __launch_bounds__(block_size) row_terms_kernel(const raygem_score_job job) {
    const size_t index = thread_in_grid();
    if (index < job.rows.count) {
        const match row = splat_row(table_of(job.rows), index);
        double terms[RAYGEM_TERMS];
        put_constraint(terms, row);
        put_terms(job.row_terms + index, job.rows.count, terms,
                  reach_of(length_of(row.origin1) + length_of(row.origin2)));
    }
}

__global__ void __launch_bounds__(block_size) pose_terms_kernel(const raygem_score_job job) {
    const size_t index = thread_in_grid();
    if (index < job.pose_count) {
        const motion m = splat_pose(&job.poses[index]);
        double terms[RAYGEM_TERMS];
        put_mat3(terms, m.rotation);
        put_mat3(terms + 9, hat_times(m.translation, m.rotation));
        const mat3 flaw = subtract_mat3(times_transposed(m.rotation, m.rotation), identity());
        const bool is_rotation =
            inner(flaw, flaw) < square(rotation_slack) && determinant(m.rotation) > 0;
        put_terms(job.pose_terms + index * RAYGEM_TERMS_AND_REACH, 1, terms,
                  is_rotation ? reach_of(length_of(m.translation)) : INFINITY);
    }
}

/* Lists the rows of a span that the screen cannot rule out. `offset` is the span's, in the tile. */
static __device__ unsigned list_candidates(const raygem_score_job &job, size_t pose, size_t offset,
                                           unsigned count, uint16_t *list) {
    const float *residuals = job.residuals + pose * job.row_count + offset;
    const float *row_reach = job.row_terms + RAYGEM_TERMS * job.rows.count + job.first_row + offset;
    const float pose_reach = job.pose_terms[pose * RAYGEM_TERMS_AND_REACH + RAYGEM_TERMS];
    const auto widest = static_cast<float>(sqrt(2.0) * job.rows.threshold_rad + product_slack);
    return list_those(count, list, [&](unsigned i) {
        return !(fabsf(residuals[i]) > widest * (pose_reach + row_reach[i]));
    });
}

static __host__ __device__ size_t spans_in(size_t rows) {
    return rows < RAYGEM_TILE_ROWS ? groups_of(RAYGEM_SPAN_ROWS, rows) : size_t{RAYGEM_TILE_SPANS};
}

__global__ void __launch_bounds__(block_size) score_kernel(const raygem_score_job job) {
    __shared__ uint16_t lists[warps_per_block][RAYGEM_SPAN_ROWS];
    const size_t pose = warp_in_grid() / spans_in(job.row_count);
    const size_t span = warp_in_grid() % spans_in(job.row_count);
    if (pose >= job.pose_count) {
        return;
    }
    const size_t offset = span * RAYGEM_SPAN_ROWS;
    const bool is_screened = job.residuals != nullptr;
    uint16_t *list = lists[warp_in_block()];
    unsigned count = share_of(job.row_count, offset, RAYGEM_SPAN_ROWS);
    if (is_screened) {
        count = list_candidates(job, pose, offset, count, list);
    }

    const motion m = splat_pose(&job.poses[pose]);
    raygem_tally sum = {0, 0};
    for (unsigned i = lane_in_warp(); i < count; i += warp_size) {
        const size_t row = job.first_row + offset + (is_screened ? list[i] : i);
        const tally one =
            score_rows(job.rows.kind, m, table_of(job.rows), row, row + 1, job.rows.threshold_rad);
        if (one.inliers > 0) {
            sum = {sum.inliers + 1, sum.inlier_cost + one.cost};
        }
    }
    sum = {sum_over_warp(static_cast<unsigned>(sum.inliers)), sum_over_warp(sum.inlier_cost)};

    /* No atomics: the order of a sum must not change from run to run. */
    if (lane_in_warp() == 0) {
        raygem_tally &kept = job.tallies[pose * RAYGEM_TILE_SPANS + span];
        const raygem_tally before = job.first_row == 0 ? raygem_tally{0, 0} : kept;
        kept = {before.inliers + sum.inliers, before.inlier_cost + sum.inlier_cost};
    }
}

__global__ void __launch_bounds__(block_size) totals_kernel(const raygem_score_job job) {
    const size_t pose = thread_in_grid();
    if (pose >= job.pose_count) {
        return;
    }
    raygem_tally sum = {0, 0};
    for (size_t span = 0; span < spans_in(job.rows.count); span++) {
        const raygem_tally part = job.tallies[pose * RAYGEM_TILE_SPANS + span];
        sum = {sum.inliers + part.inliers, sum.inlier_cost + part.inlier_cost};
    }
    const auto outliers = static_cast<double>(job.rows.count - sum.inliers);
    job.inlier_counts[pose] = sum.inliers;
    job.costs[pose] = sum.inlier_cost + outliers * square(job.rows.threshold_rad);
}

struct best_job {
    const raygem_pose *poses;
    const double *costs;
    size_t count;
    raygem_pose *best;

    __device__ size_t better_of(size_t a, size_t b) const {
        return costs[a] < costs[b] || (costs[a] == costs[b] && a < b) ? a : b;
    }
};

/* One block. */
__global__ void __launch_bounds__(block_size) best_kernel(const best_job job) {
    __shared__ size_t leaders[block_size];
    size_t leader = 0;
    for (size_t i = threadIdx.x; i < job.count; i += block_size) {
        leader = job.better_of(i, leader);
    }
    leaders[threadIdx.x] = leader;
    __syncthreads();
    if (threadIdx.x == 0) {
        for (const size_t other : leaders) {
            leader = job.better_of(other, leader);
        }
        *job.best = job.poses[leader];
    }
}

} // namespace raygem::pose

using namespace raygem;

cudaError_t raygem_launch_row_terms(const raygem_score_job *job, cudaStream_t stream) {
    return launch_warps(pose::row_terms_kernel, *job, groups_of(warp_size, job->rows.count),
                        stream);
}

cudaError_t raygem_launch_pose_terms(const raygem_score_job *job, cudaStream_t stream) {
    return launch_warps(pose::pose_terms_kernel, *job, groups_of(warp_size, job->pose_count),
                        stream);
}

cudaError_t raygem_launch_score_tile(const raygem_score_job *job, cudaStream_t stream) {
    return launch_warps(pose::score_kernel, *job, job->pose_count * pose::spans_in(job->row_count),
                        stream);
}

cudaError_t raygem_launch_totals(const raygem_score_job *job, cudaStream_t stream) {
    return launch_warps(pose::totals_kernel, *job, groups_of(warp_size, job->pose_count), stream);
}

cudaError_t raygem_launch_best(const raygem_score_job *job, raygem_pose *best,
                               cudaStream_t stream) {
    const pose::best_job search = {job->poses, job->costs, job->pose_count, best};
    return launch_warps(pose::best_kernel, search, warps_per_block, stream);
}
