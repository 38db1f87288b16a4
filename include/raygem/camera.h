/* Calibrated cameras in a rig: pixels to rays, points to pixels, and a pose from pixels in one
 * call. All arrays are on the host. */
#ifndef RAYGEM_CAMERA_H
#define RAYGEM_CAMERA_H

#include <raygem/pose.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How a direction becomes the point (x, y) that K then takes to a pixel. A camera looks along +z.
 */
typedef enum raygem_projection {
    /* A pinhole with OpenCV's distortion: k1, k2, p1, p2, k3 to k6, s1 to s4 and the two tilts. */
    RAYGEM_PERSPECTIVE = 0,
    /* Kannala and Brandt's model, which OpenCV's fisheye module has, up to 180 degrees off the
     * axis: k1 to k4. */
    RAYGEM_FISHEYE = 1,
    /* Equirectangular: x is the longitude and y the latitude, in radians. It has no distortion. */
    RAYGEM_SPHERICAL = 2
} raygem_projection;

enum { RAYGEM_DISTORTION_COUNT = 14 };

typedef struct raygem_camera {
    raygem_projection projection;
    double intrinsics[9];                       /* K: fx, skew, cx, 0, fy, cy, 0, 0, 1 */
    double distortion[RAYGEM_DISTORTION_COUNT]; /* the unused ones are 0 */
} raygem_camera;

static inline raygem_camera raygem_pinhole_camera(double fx, double fy, double cx, double cy) {
    const raygem_camera camera = {RAYGEM_PERSPECTIVE, {fx, 0, cx, 0, fy, cy, 0, 0, 1}, {0}};
    return camera;
}

/* A camera from a model of COLMAP or PoseLib, such as "SIMPLE_RADIAL", and its parameters. */
RAYGEM_API raygem_error raygem_camera_from_model(const char *model, const double *params,
                                                 size_t param_count, raygem_camera *camera);

/* The name of each model that raygem_camera_from_model() takes, or NULL past the last. */
RAYGEM_API const char *raygem_camera_model_name(size_t index);

/* A rig never changes, so any number of threads may share one. */
typedef struct raygem_rig raygem_rig;

/* Copies the cameras, and for each its X_cam = R X_rig + t. A lone camera may have NULL for that.
 * After a failure *rig is NULL. */
RAYGEM_API raygem_error raygem_create_rig(const raygem_camera *cameras,
                                          const raygem_pose *cams_from_rig, size_t camera_count,
                                          raygem_rig **rig);

/* Takes NULL too. */
RAYGEM_API void raygem_free_rig(raygem_rig *rig);

RAYGEM_API size_t raygem_rig_camera_count(const raygem_rig *rig);

/* What the rig was made from, with K scaled so that it ends in 1. Either output may be NULL. */
RAYGEM_API raygem_error raygem_rig_camera(const raygem_rig *rig, size_t index,
                                          raygem_camera *camera, raygem_pose *cam_from_rig);

/* Keypoints in the images of a rig. */
typedef struct raygem_keypoints {
    const raygem_rig *rig;
    const double *pixels;         /* x and y of each */
    const size_t *camera_indices; /* one for each, or NULL if the rig has one camera */
} raygem_keypoints;

/* For each keypoint, the origin and unit direction of its ray in the rig's frame (6 numbers), and
 * the angle that `threshold_px` pixels span there, at most pi/2. Either output may be NULL, and the
 * rays do not depend on `threshold_px`. The direction and the angle are NaN where a keypoint has no
 * ray: it is not finite, or lies outside its model's range, or beyond the radius where the
 * distortion turns back. */
RAYGEM_API raygem_error raygem_rig_rays(const raygem_keypoints *keypoints, size_t count,
                                        double threshold_px, double *rays, double *thresholds_rad);

/* The pixel of each point, which is given in the rig's frame. It is NaN for a point that no pixel
 * of its camera sees. `camera_indices` is as in raygem_keypoints. */
RAYGEM_API raygem_error raygem_rig_project(const raygem_rig *rig, const double *points,
                                           const size_t *camera_indices, size_t count,
                                           double *pixels);

/* The pose rig2_from_rig1 from matched keypoints, which may come from two different rigs.
 *
 * In this call and those below, a keypoint that has no ray is an outlier. `options` may be NULL
 * for the defaults. `threshold_px` replaces their threshold_rad, and their row_thresholds_rad must
 * be NULL. `inlier_mask` (a byte for each match) may be NULL. */
RAYGEM_API raygem_error raygem_rig_relative_pose(const raygem_keypoints *first,
                                                 const raygem_keypoints *second, size_t count,
                                                 double threshold_px,
                                                 const raygem_pose_options *options,
                                                 raygem_pose_result *result, uint8_t *inlier_mask);

/* The pose rig_from_world from keypoints and the world points (3 numbers each) that they see. */
RAYGEM_API raygem_error raygem_rig_absolute_pose(const raygem_keypoints *keypoints,
                                                 const double *points, size_t count,
                                                 double threshold_px,
                                                 const raygem_pose_options *options,
                                                 raygem_pose_result *result, uint8_t *inlier_mask);

/* The same from world lines (two points each, so 6 numbers) on which the keypoints lie. */
RAYGEM_API raygem_error raygem_rig_line_pose(const raygem_keypoints *keypoints, const double *lines,
                                             size_t count, double threshold_px,
                                             const raygem_pose_options *options,
                                             raygem_pose_result *result, uint8_t *inlier_mask);

/* Many problems, spread over threads. Problem i has the matches from offsets[i] up to
 * offsets[i + 1], and gets the result that a call of its own would give. */
RAYGEM_API raygem_error raygem_rig_relative_poses(
    const raygem_keypoints *first, const raygem_keypoints *second, const size_t *offsets,
    size_t problem_count, double threshold_px, const raygem_pose_options *options,
    raygem_pose_result *results, uint8_t *inlier_mask);
RAYGEM_API raygem_error raygem_rig_absolute_poses(const raygem_keypoints *keypoints,
                                                  const double *points, const size_t *offsets,
                                                  size_t problem_count, double threshold_px,
                                                  const raygem_pose_options *options,
                                                  raygem_pose_result *results,
                                                  uint8_t *inlier_mask);
RAYGEM_API raygem_error raygem_rig_line_poses(const raygem_keypoints *keypoints,
                                              const double *lines, const size_t *offsets,
                                              size_t problem_count, double threshold_px,
                                              const raygem_pose_options *options,
                                              raygem_pose_result *results, uint8_t *inlier_mask);

#ifdef __cplusplus
}
#endif

#endif
