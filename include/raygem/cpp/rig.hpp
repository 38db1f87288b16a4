// Cameras, and pose from pixels.
#ifndef RAYGEM_CPP_RIG_HPP
#define RAYGEM_CPP_RIG_HPP

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <raygem/cpp/rays.hpp>

namespace raygem {

// From OpenCV's K and distortion coefficients. raygem_pinhole_camera() needs only four numbers.
inline raygem_camera camera_from_matrix(const Eigen::Matrix3d &k,
                                        const std::vector<double> &distortion = {},
                                        raygem_projection projection = RAYGEM_PERSPECTIVE) {
    detail::require(distortion.size() <= RAYGEM_DISTORTION_COUNT,
                    "distortion has more than 14 coefficients");
    raygem_camera camera = {projection, {}, {}};
    detail::ByRows<double, 3>::Map(camera.intrinsics) = k;
    std::copy(distortion.begin(), distortion.end(), camera.distortion);
    return camera;
}

// From a model of COLMAP or PoseLib, such as "SIMPLE_RADIAL".
inline raygem_camera camera_from_model(const std::string &model,
                                       const std::vector<double> &params) {
    raygem_camera camera;
    detail::check(raygem_camera_from_model(model.c_str(), params.data(), params.size(), &camera));
    return camera;
}

// A parameter that takes `pixels`, or for a rig of several cameras `{pixels, cameras}`.
struct Keypoints {
    template <class Allocator>
    Keypoints(const std::vector<Eigen::Vector2d, Allocator> &given,
              CameraIndices their_cameras = {})
        : pixels(given), cameras(std::move(their_cameras)) {}

    View<Eigen::Vector2d> pixels;
    CameraIndices cameras;
};

// It never changes, so copies share it and any number of threads may use one.
class Rig {
  public:
    explicit Rig(const raygem_camera &camera) : Rig({camera}, {Eigen::Isometry3d::Identity()}) {}

    template <class Allocator = std::allocator<Eigen::Isometry3d>>
    Rig(const std::vector<raygem_camera> &cameras,
        const std::vector<Eigen::Isometry3d, Allocator> &cams_from_rig) {
        detail::require_size(cams_from_rig.size(), cameras.size(), "cams_from_rig");
        raygem_rig *made = nullptr;
        detail::check(raygem_create_rig(cameras.data(), detail::all_to_c(cams_from_rig).data(),
                                        cameras.size(), &made));
        rig_.reset(made, raygem_free_rig);
    }

    const raygem_rig *get() const { return rig_.get(); }
    std::size_t size() const { return raygem_rig_camera_count(get()); }

    // The pose rig2_from_rig1. In every pose call, a keypoint that has no ray is an outlier.
    PoseResult relative_pose(const Keypoints &first, const Keypoints &second, double threshold_px,
                             const Options &options = {}) const {
        return relative_pose(first, *this, second, threshold_px, options);
    }

    // The same, where the second keypoints are those of another rig.
    PoseResult relative_pose(const Keypoints &first, const Rig &rig2, const Keypoints &second,
                             double threshold_px, const Options &options = {}) const {
        const std::size_t count = first.pixels.size();
        detail::require_size(second.pixels.size(), count, "second.pixels");
        const raygem_keypoints before = plain(first), after = rig2.plain(second);
        const detail::PlainOptions search(options, count, 0);
        return detail::result_of(count, [&](auto *result, auto *mask) {
            return raygem_rig_relative_pose(&before, &after, count, threshold_px, search.get(),
                                            result, mask);
        });
    }

    // The pose rig_from_world.
    PoseResult absolute_pose(const Keypoints &keypoints, View<Eigen::Vector3d> points,
                             double threshold_px, const Options &options = {}) const {
        detail::require_size(points.size(), keypoints.pixels.size(), "points");
        const raygem_keypoints seen = plain(keypoints);
        const detail::PlainOptions search(options, points.size(), 0);
        return detail::result_of(points.size(), [&](auto *result, auto *mask) {
            return raygem_rig_absolute_pose(&seen, detail::numbers_of(points), points.size(),
                                            threshold_px, search.get(), result, mask);
        });
    }

    // The rays in the rig's frame. The direction is NaN where a keypoint has no ray.
    Rays rays(const Keypoints &keypoints) const {
        const raygem_keypoints seen = plain(keypoints);
        std::vector<double> numbers(6 * keypoints.pixels.size());
        detail::check(raygem_rig_rays(&seen, keypoints.pixels.size(), 1, numbers.data(), nullptr));
        Rays made;
        for (std::size_t i = 0; i < numbers.size(); i += 6) {
            made.origins.emplace_back(&numbers[i]);
            made.directions.emplace_back(&numbers[i + 3]);
        }
        return made;
    }

    // The angle that so many pixels span at each keypoint.
    std::vector<double> thresholds_rad(const Keypoints &keypoints, double threshold_px) const {
        const raygem_keypoints seen = plain(keypoints);
        std::vector<double> angles(keypoints.pixels.size());
        detail::check(raygem_rig_rays(&seen, angles.size(), threshold_px, nullptr, angles.data()));
        return angles;
    }

    // The points are in the rig's frame. The pixel is NaN for one that its camera does not see.
    std::vector<Eigen::Vector2d> project(View<Eigen::Vector3d> points,
                                         const CameraIndices &cameras = {}) const {
        std::vector<Eigen::Vector2d> pixels(points.size());
        detail::check(
            raygem_rig_project(get(), detail::numbers_of(points),
                               detail::if_given(cameras.indices, points.size(), "cameras"),
                               points.size(), reinterpret_cast<double *>(pixels.data())));
        return pixels;
    }

  private:
    raygem_keypoints plain(const Keypoints &keypoints) const {
        return {get(), detail::numbers_of(keypoints.pixels),
                detail::if_given(keypoints.cameras.indices, keypoints.pixels.size(), "cameras")};
    }

    std::shared_ptr<const raygem_rig> rig_;
};

} // namespace raygem

#endif
