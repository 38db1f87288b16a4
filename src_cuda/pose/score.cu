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
        match row = splat_row(table_of(job.rows), index);
        if (job.rows.kind ==
            RAYGEM_POINT_POSE) { /* a ray that meets it meets any line through it */
            row.direction1 = vec3_of(0.36, 0.48, 0.8);
        }
        double terms[RAYGEM_TERMS];
        put_constraint(terms, row);
        put_terms(job.row_terms + index, job.rows.count, terms,
                  reach_of(length_of(row.origin1) + length_of(row.origin2)));
        const double sharpness = sharpness_column(table_of(job.rows))[index];
        job.row_terms[(RAYGEM_TERMS + 1) * job.rows.count + index] = static_cast<float>(
            (1 + product_slack) * job.rows.threshold_rad * sqrt(2 / sharpness) + product_slack);
    }
}

__global__ void __launch_bounds__(block_size) pose_terms_kernel(const raygem_score_job job) {
    const size_t index = thread_in_grid();
    if (index < job.pose_count) {
        const motion m = read_pose(job.rows, job.poses, index);
        double terms[RAYGEM_TERMS];
        put_mat3(terms, m.rotation);
        put_mat3(terms + 9, hat_times(m.translation, m.rotation));
        const mat3 flaw = subtract_mat3(times_transposed(m.rotation, m.rotation), identity());
        const bool is_rotation =
            inner(flaw, flaw) < square(rotation_slack) && determinant(m.rotation) > 0;
        put_terms(job.pose_terms + index * RAYGEM_POSE_TERMS, 1, terms,
                  is_rotation ? reach_of(length_of(m.translation)) : INFINITY);
    }
}

/* Lists the rows of a span that the screen cannot rule out. `offset` is the span's, in the tile. */
static __device__ unsigned list_candidates(const raygem_score_job &job, size_t pose, size_t offset,
                                           unsigned count, uint16_t *list) {
    const float *residuals = job.residuals + pose * job.row_count + offset;
    const float *row_reach = job.row_terms + RAYGEM_TERMS * job.rows.count + job.first_row + offset;
    const float pose_reach = job.pose_terms[pose * RAYGEM_POSE_TERMS + RAYGEM_TERMS];
    const float *widest = row_reach + job.rows.count;
    return list_those(count, list, [&](unsigned i) {
        return !(fabsf(residuals[i]) > widest[i] * (pose_reach + row_reach[i]));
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

    const motion m = read_pose(job.rows, job.poses, pose);
    const bool is_pose =
        is_finite(inner(m.rotation, m.rotation) + dot(m.translation, m.translation));
    raygem_tally sum = {0, 0};
    for (unsigned i = lane_in_warp(); i < count; i += warp_size) {
        const size_t row = job.first_row + offset + (is_screened ? list[i] : i);
        const double miss = squared_miss(job.rows.kind, m, splat_row(table_of(job.rows), row)) *
                            sharpness_column(table_of(job.rows))[row];
        if (is_pose && miss < square(job.rows.threshold_rad)) {
            sum = {sum.inliers + 1, sum.inlier_cost + miss};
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
    if (job.inlier_counts != nullptr) {
        job.inlier_counts[pose] = sum.inliers;
    }
    if (job.costs != nullptr) {
        job.costs[pose] = sum.inlier_cost + outliers * square(job.rows.threshold_rad);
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
