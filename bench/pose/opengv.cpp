// OpenGV's 17-point solver, its scoring and its RANSAC, for ctypes. A pose is [R | t], row by row.
#include <chrono>
#include <cmath>
#include <cstddef>
#include <memory>

#include <opengv/relative_pose/NoncentralRelativeAdapter.hpp>
#include <opengv/relative_pose/methods.hpp>
#include <opengv/sac/Ransac.hpp>
#include <opengv/sac_problems/relative_pose/NoncentralRelativePoseSacProblem.hpp>

namespace {

using Adapter = opengv::relative_pose::NoncentralRelativeAdapter;
using Problem = opengv::sac_problems::relative_pose::NoncentralRelativePoseSacProblem;
using Vector = Eigen::Map<const Eigen::Vector3d>;
using Pose = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;
using Clock = std::chrono::steady_clock;

// OpenGV maps its second viewpoint into its first, so the frames change places. Each ray gets a
// camera of its own.
struct Rays {
    opengv::bearingVectors_t directions[2];
    std::vector<int> cameras[2];
    opengv::translations_t origins;
    opengv::rotations_t upright;

    Rays(const double *rows, size_t count) : upright(2 * count, Eigen::Matrix3d::Identity()) {
        for (size_t i = 0; i < 2 * count; i++) {
            const size_t viewpoint = 1 - i % 2;
            cameras[viewpoint].push_back(static_cast<int>(i));
            origins.emplace_back(Vector(rows + 6 * i));
            directions[viewpoint].emplace_back(Vector(rows + 6 * i + 3).normalized());
        }
    }

    Adapter adapter() const {
        return {directions[0], directions[1], cameras[0], cameras[1], origins, upright};
    }
};

// Its error is the sum of 1 - cos over both rays, so this is the same total angle as ours.
double error_limit(double threshold_rad) { return 1 - std::cos(threshold_rad); }

double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

} // namespace

// RANSAC, then refinement on the inliers. Returns 0 if it found no pose.
extern "C" int opengv_relative_pose(const double *rows, size_t count, double threshold_rad,
                                    double confidence, int max_iterations, double *pose) {
    const Rays rays(rows, count);
    Adapter adapter = rays.adapter();
    opengv::sac::Ransac<Problem> ransac(max_iterations, error_limit(threshold_rad), confidence);
    ransac.sac_model_ = std::make_shared<Problem>(adapter, Problem::SEVENTEENPT, false, false);
    if (!ransac.computeModel() || ransac.inliers_.size() < 6) {
        return 0;
    }
    adapter.setR12(ransac.model_coefficients_.leftCols<3>());
    adapter.sett12(ransac.model_coefficients_.col(3));
    Eigen::Map<Pose> out(pose);
    out = opengv::relative_pose::optimize_nonlinear(adapter, ransac.inliers_);
    return 1;
}

// These two return the seconds that they took, once the rows were converted.
extern "C" double opengv_linear_poses(const double *rows, size_t count, const size_t *samples,
                                      size_t sample_count, double *poses) {
    const Rays rays(rows, count);
    const Adapter adapter = rays.adapter();
    std::vector<int> sample(17);
    const Clock::time_point start = Clock::now();
    for (size_t i = 0; i < sample_count; i++) {
        for (size_t k = 0; k < sample.size(); k++) {
            sample[k] = static_cast<int>(samples[17 * i + k]);
        }
        Eigen::Map<Pose> out(poses + 12 * i);
        out = opengv::relative_pose::seventeenpt(adapter, sample);
    }
    return seconds_since(start);
}

extern "C" double opengv_score_poses(const double *rows, size_t count, double threshold_rad,
                                     const double *poses, size_t pose_count) {
    const Rays rays(rows, count);
    Adapter adapter = rays.adapter();
    Problem problem(adapter, Problem::SEVENTEENPT, false, false);
    const Clock::time_point start = Clock::now();
    for (size_t i = 0; i < pose_count; i++) {
        problem.countWithinDistance(Eigen::Map<const Pose>(poses + 12 * i),
                                    error_limit(threshold_rad));
    }
    return seconds_since(start);
}
