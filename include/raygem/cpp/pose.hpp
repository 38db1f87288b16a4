// The result and the options of every pose call.
#ifndef RAYGEM_CPP_POSE_HPP
#define RAYGEM_CPP_POSE_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <raygem/cpp/base.hpp>

namespace raygem {

// Without a pose the numbers are NaN and there are no inliers.
struct PoseResult {
    Eigen::Isometry3d pose;
    raygem_pose_status status;
    bool usable; // the one test before a pose is used: see raygem_pose_is_usable()
    bool pure_turn;
    bool ambiguous;
    bool only_length_differs;
    std::optional<Eigen::Isometry3d> other_pose; // if it is ambiguous
    std::vector<std::size_t> inliers;            // their indices, in rising order
    Matrix6d covariance;                         // of (w, v) in R <- exp(w^) R, t <- t + v
    Matrix6d essential;
    std::size_t iterations;
    std::optional<std::size_t> invalid_row;
};

// The fields of raygem_pose_options with their defaults. The three members below replace its
// pointers, and may stay empty. Its threshold_rad is not read, as each call takes a threshold.
// `should_stop` must not throw.
struct Options : raygem_pose_options {
    Options() : raygem_pose_options(raygem_pose_defaults(0)) {}

    std::vector<double> thresholds_rad; // one for each match; not for calls that take pixels
    std::vector<double> qualities;
    std::optional<Eigen::Isometry3d> first_pose;
};

namespace detail {

inline std::vector<raygem_pose> all_to_c(View<Eigen::Isometry3d> poses) {
    std::vector<raygem_pose> converted(poses.size());
    std::transform(poses.begin(), poses.end(), converted.begin(), to_c);
    return converted;
}

inline std::vector<Eigen::Isometry3d> all_to_eigen(const std::vector<raygem_pose> &poses) {
    std::vector<Eigen::Isometry3d> converted(poses.size());
    std::transform(poses.begin(), poses.end(), converted.begin(), to_eigen);
    return converted;
}

inline std::vector<std::size_t> indices_in(const std::vector<std::uint8_t> &mask) {
    std::vector<std::size_t> indices;
    for (std::size_t i = 0; i < mask.size(); i++) {
        if (mask[i] != 0) {
            indices.push_back(i);
        }
    }
    return indices;
}

// Runs solve(result, inlier_mask).
template <class Solve> PoseResult result_of(std::size_t count, Solve solve) {
    raygem_pose_result found;
    std::vector<std::uint8_t> mask(count);
    check(solve(&found, mask.data()));
    raygem_pose other;
    const bool ambiguous = raygem_other_pose(&found, &other) != 0;
    const bool is_invalid = found.status == RAYGEM_POSE_INVALID_ROW;
    return {to_eigen(found.pose),
            found.status,
            raygem_pose_is_usable(&found) != 0,
            raygem_pose_is_pure_turn(&found) != 0,
            ambiguous,
            raygem_only_length_differs(&found) != 0,
            ambiguous ? std::optional(to_eigen(other)) : std::nullopt,
            indices_in(mask),
            ByRows<double, 6>::Map(found.covariance),
            ByRows<double, 6>::Map(found.essential),
            found.iterations,
            is_invalid ? std::optional(found.invalid_row) : std::nullopt};
}

// Options as the C API takes them. It points into itself and into the given ones.
class PlainOptions {
  public:
    PlainOptions(const Options &given, std::size_t count, double threshold_rad) : plain_(given) {
        require(
            !given.row_thresholds_rad && !given.row_qualities && !given.first_poses,
            "set the options thresholds_rad, qualities and first_pose, not the C API's pointers");
        plain_.threshold_rad = threshold_rad;
        plain_.row_thresholds_rad = if_given(given.thresholds_rad, count, "options.thresholds_rad");
        plain_.row_qualities = if_given(given.qualities, count, "options.qualities");
        if (given.first_pose) {
            first_pose_ = to_c(*given.first_pose);
            plain_.first_poses = &first_pose_;
        }
    }
    PlainOptions(const PlainOptions &) = delete;
    PlainOptions &operator=(const PlainOptions &) = delete;

    const raygem_pose_options *get() const { return &plain_; }

  private:
    raygem_pose_options plain_;
    raygem_pose first_pose_{};
};

} // namespace detail

} // namespace raygem

#endif
