/* Pixels to rays and points to pixels: the checks, and the sorting of rows by camera. */
#include "passes.h"

#include <math.h>

#include "backend/error.h"
#include "machine/isa.h"

/* Rows are sorted by camera so many at a time, which takes no memory and no time for each camera
 * of a large rig. */
enum { ROWS_IN_A_BLOCK = 256 };

#define DECLARE(isa) extern const camera_passes raygem_camera_passes_##isa##_f64;
RAYGEM_EACH_ISA(DECLARE)

#define ENTRY(isa) &raygem_camera_passes_##isa##_f64,
static const camera_passes *const by_isa[] = {RAYGEM_EACH_ISA(ENTRY)};

raygem_error raygem_choose_camera_passes(const camera_passes **passes) {
    size_t isa = 0;
    const raygem_error error = raygem_isa_index(&isa);
    *passes = by_isa[isa];
    return error;
}

/* Runs the pass once for each camera that has rows in `waiting`, which it overwrites. */
static void pass_over_block(camera_pass *pass, const void *job, const raygem_rig *rig,
                            const size_t *camera_indices, size_t *waiting, size_t waiting_count) {
    while (waiting_count > 0) {
        const size_t camera = camera_indices[waiting[0]];
        size_t taken[ROWS_IN_A_BLOCK];
        size_t taken_count = 0;
        for (size_t i = 0; i < waiting_count; i++) {
            const size_t row = waiting[i];
            taken[taken_count] = waiting[i - taken_count] = row;
            taken_count += camera_indices[row] == camera;
        }
        waiting_count -= taken_count;
        pass((camera_rows){&rig->cameras[camera], taken, taken_count}, job);
    }
}

void raygem_pass_by_camera(camera_pass *pass, const void *job, const raygem_rig *rig,
                           const size_t *camera_indices, size_t count) {
    for (size_t first = 0; first < count; first += ROWS_IN_A_BLOCK) {
        size_t rows[ROWS_IN_A_BLOCK];
        const size_t size = count - first < ROWS_IN_A_BLOCK ? count - first : ROWS_IN_A_BLOCK;
        for (size_t i = 0; i < size; i++) {
            rows[i] = first + i;
        }
        if (camera_indices == NULL) {
            pass((camera_rows){rig->cameras, rows, size}, job);
        } else {
            pass_over_block(pass, job, rig, camera_indices, rows, size);
        }
    }
}

raygem_error raygem_check_keypoints(const raygem_keypoints *keypoints, size_t first, size_t end,
                                    const char *owner) {
    if (keypoints->rig == NULL || (keypoints->pixels == NULL && first < end)) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s%s is NULL", owner,
                           keypoints->rig == NULL ? "rig" : "pixels");
    }
    const size_t camera_count = keypoints->rig->camera_count;
    const size_t *indices = keypoints->camera_indices;
    if (indices == NULL && camera_count > 1 && first < end) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "%scamera_indices is needed, as the rig has %zu cameras", owner,
                           camera_count);
    }
    for (size_t row = first; row < end && indices != NULL; row++) {
        if (indices[row] >= camera_count) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                               "%scamera_indices[%zu] must be less than %zu, not %zu", owner, row,
                               camera_count, indices[row]);
        }
    }
    return RAYGEM_OK;
}

raygem_error raygem_check_threshold_px(double threshold_px) {
    return threshold_px > 0 && isfinite(threshold_px)
               ? RAYGEM_OK
               : raygem_fail(RAYGEM_ERROR_ARGUMENT,
                             "threshold_px must be a positive number, not %g", threshold_px);
}

raygem_error raygem_rig_rays(const raygem_keypoints *keypoints, size_t count, double threshold_px,
                             double *rays, double *thresholds_rad) {
    if (keypoints == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "keypoints is NULL");
    }
    const camera_passes *passes = NULL;
    raygem_error error = raygem_check_keypoints(keypoints, 0, count, "keypoints.");
    if (error == RAYGEM_OK && thresholds_rad != NULL) {
        error = raygem_check_threshold_px(threshold_px);
    }
    error = error != RAYGEM_OK ? error : raygem_choose_camera_passes(&passes);
    if (error == RAYGEM_OK) {
        ray_job job = {.pixels = keypoints->pixels, .threshold_px = threshold_px, .ray_stride = 6};
        job.rays = rays;
        job.thresholds_rad = thresholds_rad;
        raygem_pass_by_camera(passes->unproject, &job, keypoints->rig, keypoints->camera_indices,
                              count);
    }
    return error;
}

raygem_error raygem_rig_project(const raygem_rig *rig, const double *points,
                                const size_t *camera_indices, size_t count, double *pixels) {
    if (points == NULL && count > 0) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "points is NULL");
    }
    const camera_passes *passes = NULL;
    raygem_error error =
        raygem_check_keypoints(&(raygem_keypoints){rig, pixels, camera_indices}, 0, count, "");
    error = error != RAYGEM_OK ? error : raygem_choose_camera_passes(&passes);
    if (error == RAYGEM_OK) {
        raygem_pass_by_camera(passes->project, &(projection_job){points, pixels}, rig,
                              camera_indices, count);
    }
    return error;
}
