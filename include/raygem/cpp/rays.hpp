// Pose from rays or bearing vectors.
#ifndef RAYGEM_CPP_RAYS_HPP
#define RAYGEM_CPP_RAYS_HPP

#include <cstddef>
#include <string>
#include <type_traits>
#include <vector>

#include <raygem/cpp/pose.hpp>

namespace raygem {

// The camera of each match, from a vector of any integers. A lone camera needs none.
struct CameraIndices {
    CameraIndices() = default;
    template <class Integer, class Allocator>
    CameraIndices(const std::vector<Integer, Allocator> &given)
        : indices(given.begin(), given.end()) {
        static_assert(std::is_integral_v<Integer>);
    }

    std::vector<std::size_t> indices;
};

// Directions may have any length but zero.
struct Rays {
    Rays() = default;

    // The bearing vectors of a central camera.
    template <class Allocator>
    Rays(const std::vector<Eigen::Vector3d, Allocator> &bearings)
        : origins(bearings.size(), Eigen::Vector3d::Zero()),
          directions(bearings.begin(), bearings.end()) {}

    // Bearing vectors, each in the frame of its own camera of a rig.
    Rays(View<Eigen::Vector3d> bearings, const CameraIndices &cameras,
         View<Eigen::Isometry3d> cams_from_rig) {
        detail::require_size(cameras.indices.size(), bearings.size(), "cameras");
        for (std::size_t i = 0; i < bearings.size(); i++) {
            detail::require(cameras.indices[i] < cams_from_rig.size(),
                            "cameras holds an index that cams_from_rig lacks");
            const Eigen::Isometry3d rig_from_cam = cams_from_rig[cameras.indices[i]].inverse();
            origins.emplace_back(rig_from_cam.translation());
            directions.emplace_back(rig_from_cam.linear() * bearings[i]);
        }
    }

    std::vector<Eigen::Vector3d> origins, directions;
};

// The rows of a pose problem.
class Matches {
  public:
    // For rig2_from_rig1.
    static Matches of_rays(const Rays &first, const Rays &second) {
        Matches matches(RAYGEM_RELATIVE_POSE, second, "second");
        detail::require_size(first.directions.size(), matches.size(), "first.directions");
        detail::require_size(first.origins.size(), matches.size(), "first.origins");
        for (std::size_t i = 0; i < matches.size(); i++) {
            matches.put(i, 0, first.origins[i]);
            matches.put(i, 3, first.directions[i]);
        }
        return matches;
    }

    // For rig_from_world, as is of_lines().
    static Matches of_points(const Rays &rays, View<Eigen::Vector3d> points) {
        Matches matches(RAYGEM_POINT_POSE, rays, "rays");
        detail::require_size(points.size(), matches.size(), "points");
        for (std::size_t i = 0; i < matches.size(); i++) {
            matches.put(i, 0, points[i]);
        }
        return matches;
    }

    static Matches of_lines(const Rays &rays, View<Line> lines) {
        Matches matches(RAYGEM_ABSOLUTE_POSE, rays, "rays");
        detail::require_size(lines.size(), matches.size(), "lines");
        for (std::size_t i = 0; i < matches.size(); i++) {
            matches.put(i, 0, lines[i].origin());
            matches.put(i, 3, lines[i].pointAt(1));
        }
        return matches;
    }

    raygem_pose_kind kind() const { return kind_; }
    const double *rows() const { return numbers_.data(); }
    std::size_t size() const { return numbers_.size() / width(); }

  private:
    // Every kind of row ends with a ray.
    Matches(raygem_pose_kind kind, const Rays &rays, const std::string &name)
        : kind_(kind), numbers_(rays.directions.size() * width()) {
        detail::require_size(rays.origins.size(), size(), (name + ".origins").c_str());
        for (std::size_t i = 0; i < size(); i++) {
            put(i, width() - 6, rays.origins[i]);
            put(i, width() - 3, rays.directions[i]);
        }
    }

    std::size_t width() const { return kind_ == RAYGEM_POINT_POSE ? 9 : 12; }

    void put(std::size_t row, std::size_t column, const Eigen::Vector3d &vector) {
        Eigen::Vector3d::Map(&numbers_[row * width() + column]) = vector;
    }

    raygem_pose_kind kind_;
    std::vector<double> numbers_;
};

inline PoseResult estimate_pose(const Matches &matches, double threshold_rad,
                                const Options &options = {}) {
    const auto estimate = matches.kind() == RAYGEM_RELATIVE_POSE ? raygem_relative_pose
                          : matches.kind() == RAYGEM_POINT_POSE  ? raygem_point_pose
                                                                 : raygem_absolute_pose;
    const detail::PlainOptions plain(options, matches.size(), threshold_rad);
    return detail::result_of(matches.size(), [&](auto *result, auto *mask) {
        return estimate(matches.rows(), matches.size(), plain.get(), result, mask);
    });
}

inline PoseResult relative_pose(const Rays &first, const Rays &second, double threshold_rad,
                                const Options &options = {}) {
    return estimate_pose(Matches::of_rays(first, second), threshold_rad, options);
}

inline PoseResult absolute_pose(const Rays &rays, View<Eigen::Vector3d> points,
                                double threshold_rad, const Options &options = {}) {
    return estimate_pose(Matches::of_points(rays, points), threshold_rad, options);
}

} // namespace raygem

#endif
