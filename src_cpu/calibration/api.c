/* The entry points, and the checks of their arguments. */
#include <math.h>

#include "api/sized_struct.h"
#include "backend/error.h"
#include "refine.h"
#include "screen.h"
#include "tuning.h"

static const raygem_calibration_options defaults = {
    .struct_size = sizeof defaults, .threshold_px = 4, .max_matches = 200};

void raygem_init_calibration_options(raygem_calibration_options *options, size_t struct_size) {
    raygem_write_sized(options, struct_size, &defaults);
}

static raygem_error read_options(const raygem_calibration_options *given,
                                 raygem_calibration_options *options) {
    *options = defaults;
    const size_t first_size = RAYGEM_SIZE_THROUGH(raygem_calibration_options, context);
    const raygem_error error =
        given != NULL ? raygem_read_sized(options, given, first_size, "options") : RAYGEM_OK;
    if (error != RAYGEM_OK) {
        return error;
    }
    if (!(options->threshold_px > 0 && isfinite(options->threshold_px))) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "threshold_px must be a positive number, not %g",
                           options->threshold_px);
    }
    if (options->max_matches < 2 * FEWEST_MATCHES) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "max_matches must be at least %d, not %zu",
                           2 * FEWEST_MATCHES, options->max_matches);
    }
    return options->threads < 0 ? raygem_fail(RAYGEM_ERROR_ARGUMENT, "options.threads is negative")
                                : RAYGEM_OK;
}

static raygem_error check_rigs(const raygem_rig *const *rigs, size_t rig_count) {
    if (rigs == NULL || rig_count == 0) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "rigs is NULL or empty");
    }
    size_t cameras = 0;
    for (size_t i = 0; i < rig_count; i++) {
        if (rigs[i] == NULL) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "rigs[%zu] is NULL", i);
        }
        cameras += raygem_rig_camera_count(rigs[i]);
    }
    if (cameras > RAYGEM_MOST_CALIBRATED_CAMERAS) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "the rigs have %zu cameras, but one fit takes at most %d", cameras,
                           RAYGEM_MOST_CALIBRATED_CAMERAS);
    }
    return RAYGEM_OK;
}

/* What is wrong with one side of a pair, or NULL. */
static const char *fault_in_side(const raygem_rig *const *rigs, size_t rig_count,
                                 const raygem_frame_pair *pair, int side) {
    if (pair->rigs[side] >= rig_count) {
        return "its index is not that of a rig";
    }
    const size_t cameras = raygem_rig_camera_count(rigs[pair->rigs[side]]);
    const size_t *indices = pair->camera_indices[side];
    if (pair->match_count > 0 && pair->pixels[side] == NULL) {
        return "pixels is NULL";
    }
    if (pair->match_count > 0 && indices == NULL && cameras > 1) {
        return "camera_indices is NULL, but the rig has several cameras";
    }
    for (size_t i = 0; indices != NULL && i < pair->match_count; i++) {
        if (indices[i] >= cameras) {
            return "camera_indices names a camera that the rig lacks";
        }
    }
    return pair->same_frame && pair->rigs[side] != pair->rigs[0]
               ? "same_frame is set, but the rigs differ"
               : NULL;
}

static raygem_error check_pairs(const raygem_rig *const *rigs, size_t rig_count,
                                const raygem_frame_pair *pairs, size_t pair_count) {
    if (pairs == NULL && pair_count > 0) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "pairs is NULL");
    }
    for (size_t i = 0; i < pair_count; i++) {
        for (int side = 0; side < 2; side++) {
            const char *fault = fault_in_side(rigs, rig_count, &pairs[i], side);
            if (fault != NULL) {
                return raygem_fail(RAYGEM_ERROR_ARGUMENT, "pairs[%zu], side %d: %s", i, side,
                                   fault);
            }
        }
    }
    return RAYGEM_OK;
}

/* Free the problem even after a failure. */
static raygem_error read_problem(const raygem_rig *const *rigs, size_t rig_count,
                                 const raygem_frame_pair *pairs, size_t pair_count,
                                 const raygem_calibration_options *given,
                                 calibration_problem *problem) {
    *problem = (calibration_problem){0};
    raygem_calibration_options options;
    raygem_error error = read_options(given, &options);
    error = error != RAYGEM_OK ? error : check_rigs(rigs, rig_count);
    error = error != RAYGEM_OK ? error : check_pairs(rigs, rig_count, pairs, pair_count);
    return error != RAYGEM_OK
               ? error
               : raygem_prepare_calibration(rigs, rig_count, pairs, pair_count, &options, problem);
}

raygem_error raygem_refine_calibration(const raygem_rig *const *rigs, size_t rig_count,
                                       const raygem_frame_pair *pairs, size_t pair_count,
                                       const raygem_calibration_options *options,
                                       raygem_camera_change *changes) {
    if (changes == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "changes is NULL");
    }
    calibration_problem problem;
    raygem_error error = read_problem(rigs, rig_count, pairs, pair_count, options, &problem);
    error = error != RAYGEM_OK ? error : raygem_refine_problem(&problem, changes);
    raygem_free_calibration(&problem);
    return error;
}

raygem_error raygem_screen_calibration(const raygem_rig *const *rigs, size_t rig_count,
                                       const raygem_frame_pair *pairs, size_t pair_count,
                                       const raygem_calibration_options *options,
                                       raygem_camera_change *changes, int *is_suspect) {
    if (changes == NULL || is_suspect == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "changes or is_suspect is NULL");
    }
    calibration_problem problem;
    raygem_error error = read_problem(rigs, rig_count, pairs, pair_count, options, &problem);
    error = error != RAYGEM_OK ? error : raygem_screen_problem(&problem, changes, is_suspect);
    raygem_free_calibration(&problem);
    return error;
}
