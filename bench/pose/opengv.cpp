// OpenGV's 17-point RANSAC and its refinement on the inliers, for ctypes.
#include <cmath>
#include <cstddef>
#include <memory>

#include <opengv/relative_pose/NoncentralRelativeAdapter.hpp>
#include <opengv/relative_pose/methods.hpp>
#include <opengv/sac/Ransac.hpp>
#include <opengv/sac_problems/relative_pose/NoncentralRelativePoseSacProblem.hpp>

using Problem = opengv::sac_problems::relative_pose::NoncentralRelativePoseSacProblem;
using Vector = Eigen::Map<const Eigen::Vector3d>;

// Writes [R | t] row by row and returns 1, or returns 0 if it found no pose.
extern "C" int opengv_relative_pose(const double *rows, size_t count, double threshold_rad,
                                    double confidence, int max_iterations, double *pose) {
    // OpenGV maps its second viewpoint into its first, so the frames change places. Each ray gets a
    // camera of its own.
    opengv::bearingVectors_t directions[2];
    std::vector<int> cameras[2];
    opengv::translations_t origins;
    for (size_t i = 0; i < 2 * count; i++) {
        const size_t viewpoint = 1 - i % 2;
        cameras[viewpoint].push_back(static_cast<int>(i));
        origins.emplace_back(Vector(rows + 6 * i));
        directions[viewpoint].emplace_back(Vector(rows + 6 * i + 3).normalized());
    }
    const opengv::rotations_t upright(origins.size(), Eigen::Matrix3d::Identity());
    opengv::relative_pose::NoncentralRelativeAdapter adapter(
        directions[0], directions[1], cameras[0], cameras[1], origins, upright);

    // Its error is the sum of 1 - cos over both rays, so this is the same total angle as ours.
    opengv::sac::Ransac<Problem> ransac(max_iterations, 1 - std::cos(threshold_rad), confidence);
    ransac.sac_model_ = std::make_shared<Problem>(adapter, Problem::SEVENTEENPT, false, false);
    if (!ransac.computeModel() || ransac.inliers_.size() < 6) {
        return 0;
    }
    adapter.setR12(ransac.model_coefficients_.leftCols<3>());
    adapter.sett12(ransac.model_coefficients_.col(3));
    Eigen::Map<Eigen::Matrix<double, 3, 4, Eigen::RowMajor>> out(pose);
    out = opengv::relative_pose::optimize_nonlinear(adapter, ransac.inliers_);
    return 1;
}
