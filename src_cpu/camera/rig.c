/* Checks a calibration, and prepares it. */
#include "rig.h"

#include <stdlib.h>

#include "backend/error.h"
#include "machine/scalar.h"

/* Lets through a rotation that was printed with four decimals. */
static const double rotation_tolerance = 1e-3;

/* The tangent of the widest angle at which distortion is undone: 89.994 degrees. */
static const double widest_tangent = 1e4;

static int are_finite(const double *numbers, size_t count) {
    int finite = 1;
    for (size_t i = 0; i < count; i++) {
        finite &= isfinite(numbers[i]) != 0;
    }
    return finite;
}

static int any_is_set(const double *numbers, size_t first, size_t end) {
    int any = 0;
    for (size_t i = first; i < end; i++) {
        any |= numbers[i] != 0;
    }
    return any;
}

static mat3 inverse_of(mat3 a) { return scaled_mat3(1 / determinant(a), transposed(cofactor(a))); }

static raygem_error check_camera(const raygem_camera *camera, size_t index) {
    static const size_t coefficient_counts[] = {[RAYGEM_PERSPECTIVE] = RAYGEM_DISTORTION_COUNT,
                                                [RAYGEM_FISHEYE] = 4,
                                                [RAYGEM_SPHERICAL] = 0};
    const double *k = camera->intrinsics;
    if ((unsigned)camera->projection > RAYGEM_SPHERICAL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "cameras[%zu].projection is not a raygem_projection", index);
    }
    if (!are_finite(k, 9) || !are_finite(camera->distortion, RAYGEM_DISTORTION_COUNT)) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "cameras[%zu] holds a NaN or an infinity", index);
    }
    const size_t used = coefficient_counts[camera->projection];
    if (any_is_set(camera->distortion, used, RAYGEM_DISTORTION_COUNT)) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "cameras[%zu] sets more than the %zu distortion coefficients of its "
                           "projection",
                           index, used);
    }
    if (k[8] == 0 || fmax(fabs(k[6]), fabs(k[7])) > 1e-9 * fabs(k[8]) ||
        k[0] * k[4] == k[1] * k[3]) {
        return raygem_fail(
            RAYGEM_ERROR_ARGUMENT,
            "cameras[%zu] must have the form [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]", index);
    }
    /* -K is the same camera as K. With only its last entry negative, K may mean another one. */
    if (k[8] < 0 && fmax(k[0], k[4]) > 0) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "the last entry of cameras[%zu] is negative, as for a camera that looks "
                           "along -z: make it look along +z, and put the half turn into its "
                           "extrinsics",
                           index);
    }
    return RAYGEM_OK;
}

static raygem_error check_extrinsics(const raygem_pose *pose, size_t index) {
    if (!are_finite(pose->rotation, 9) || !are_finite(pose->translation, 3)) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "cams_from_rig[%zu] holds a NaN or an infinity",
                           index);
    }
    const mat3 rotation = mat3_at(pose->rotation);
    const double drift =
        largest_of_mat3(subtract_mat3(times_transposed(rotation, rotation), identity()));
    if (!(drift <= rotation_tolerance)) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "the first three columns of cams_from_rig[%zu] are not a rotation: R R' "
                           "is off the identity by %.3g, and may be off by %g%s",
                           index, drift, rotation_tolerance,
                           drift < 20 * rotation_tolerance ? ": give it with more decimals" : "");
    }
    if (determinant(rotation) < 0) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "the first three columns of cams_from_rig[%zu] are not a rotation but a "
                           "reflection: their determinant is -1",
                           index);
    }
    return RAYGEM_OK;
}

static mat3 tilt_of(double about_x, double about_y) {
    return mat3_of(
        vec3_of(cos(about_x), 0, 0), vec3_of(-sin(about_x) * sin(about_y), cos(about_y), 0),
        vec3_of(sin(about_y), -cos(about_y) * sin(about_x), cos(about_y) * cos(about_x)));
}

static lens brown_conrady_lens(const double *d) {
    lens made = {.kind = BROWN_CONRADY_LENS,
                 .radial =
                     raygem_radial_map((double[RADIAL_TERMS]){d[0], d[1], d[4]},
                                       (double[RADIAL_TERMS]){d[5], d[6], d[7]}, widest_tangent),
                 .is_off_centre = any_is_set(d, 2, 4) || any_is_set(d, 8, 12),
                 .is_tilted = any_is_set(d, 12, 14),
                 .off_centre = {d[2], d[3], d[8], d[9], d[10], d[11]}};
    const mat3 tilt = tilt_of(d[12], d[13]);
    put_mat3(made.tilt, tilt);
    put_mat3(made.untilt, inverse_of(tilt));
    return made;
}

static lens lens_of(const raygem_camera *camera) {
    const double *d = camera->distortion;
    switch (camera->projection) {
    case RAYGEM_FISHEYE:
        return (lens){.kind = FISHEYE_LENS,
                      .radial = raygem_radial_map(d, (double[RADIAL_TERMS]){0}, M_PI)};
    case RAYGEM_SPHERICAL:
        return (lens){.kind = SPHERICAL_LENS};
    default:
        return any_is_set(d, 0, RAYGEM_DISTORTION_COUNT) ? brown_conrady_lens(d)
                                                         : (lens){.kind = PINHOLE_LENS};
    }
}

static void prepare(const raygem_camera *given, const raygem_pose *pose, rig_camera *camera) {
    camera->calibration = *given;
    camera->cam_from_rig = *pose;
    camera->lens = lens_of(given);

    double *k = camera->calibration.intrinsics;
    for (int i = 0; i < 9; i++) {
        k[i] /= given->intrinsics[8];
    }
    const double area = k[0] * k[4] - k[1] * k[3];
    const double inverse[4] = {k[4] / area, -k[1] / area, -k[3] / area, k[0] / area};
    memcpy(camera->plane_from_pixel, inverse, sizeof inverse);
    camera->squared_pixel_size[0] = 1 / (square(k[0]) + square(k[3]));
    camera->squared_pixel_size[1] = 1 / (square(k[1]) + square(k[4]));

    /* Not the transpose: the rays of a rounded rotation still project back to their pixels. */
    const mat3 rig_from_cam = inverse_of(mat3_at(pose->rotation));
    put_mat3(camera->rig_from_cam, rig_from_cam);
    put_vec3(camera->centre,
             subtract(vec3_of(0, 0, 0), apply(rig_from_cam, vec3_at(pose->translation))));
}

static raygem_error check_rig(const raygem_camera *cameras, const raygem_pose *cams_from_rig,
                              size_t count) {
    if (count == 0 || cameras == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "cameras is %s", count == 0 ? "empty" : "NULL");
    }
    if (cams_from_rig == NULL) {
        raygem_fail(RAYGEM_ERROR_ARGUMENT, "cams_from_rig is needed, as the rig has %zu cameras",
                    count);
        return RAYGEM_ERROR_ARGUMENT;
    }
    raygem_error error = RAYGEM_OK;
    for (size_t i = 0; i < count && error == RAYGEM_OK; i++) {
        error = check_camera(&cameras[i], i);
        error = error != RAYGEM_OK ? error : check_extrinsics(&cams_from_rig[i], i);
    }
    return error;
}

raygem_error raygem_create_rig(const raygem_camera *cameras, const raygem_pose *cams_from_rig,
                               size_t camera_count, raygem_rig **rig) {
    static const raygem_pose at_origin = {{1, 0, 0, 0, 1, 0, 0, 0, 1}, {0}};
    if (rig == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "rig is NULL");
    }
    *rig = NULL;
    const raygem_pose *poses =
        cams_from_rig == NULL && camera_count == 1 ? &at_origin : cams_from_rig;
    const raygem_error error = check_rig(cameras, poses, camera_count);
    if (error != RAYGEM_OK) {
        return error;
    }
    raygem_rig *made = malloc(sizeof *made + camera_count * sizeof *made->cameras);
    if (made == NULL) {
        return raygem_fail(RAYGEM_ERROR_MEMORY, "no memory for a rig of %zu cameras", camera_count);
    }
    made->camera_count = camera_count;
    for (size_t i = 0; i < camera_count; i++) {
        prepare(&cameras[i], &poses[i], &made->cameras[i]);
    }
    *rig = made;
    return RAYGEM_OK;
}

void raygem_free_rig(raygem_rig *rig) { free(rig); }

size_t raygem_rig_camera_count(const raygem_rig *rig) { return rig ? rig->camera_count : 0; }

raygem_error raygem_rig_camera(const raygem_rig *rig, size_t index, raygem_camera *camera,
                               raygem_pose *cam_from_rig) {
    if (rig == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "rig is NULL");
    }
    if (index >= rig->camera_count) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "index must be less than %zu, not %zu",
                           rig->camera_count, index);
    }
    if (camera != NULL) {
        *camera = rig->cameras[index].calibration;
    }
    if (cam_from_rig != NULL) {
        *cam_from_rig = rig->cameras[index].cam_from_rig;
    }
    return RAYGEM_OK;
}
