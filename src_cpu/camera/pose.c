/* A pose from pixels. The matches that have rays become the rows of an estimator, and what it
 * says of those rows is put back in terms of the matches. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/sized_struct.h"
#include "machine/team.h"
#include "passes.h"

typedef raygem_error estimator(const double *rows, const size_t *offsets, size_t problem_count,
                               const raygem_pose_options *options, raygem_pose_result *results,
                               uint8_t *inlier_mask);

/* What a keypoint is matched with. A row holds that, and then the keypoint's ray. */
typedef struct match_kind {
    const char *name;
    size_t width;
    estimator *estimate;
} match_kind;

enum { RAY_WIDTH = 6 };

static const match_kind with_keypoints = {"first", RAY_WIDTH, raygem_relative_poses};
static const match_kind with_points = {"points", 3, raygem_point_poses};
static const match_kind with_lines = {"lines", 6, raygem_absolute_poses};

/* The caller's problems. */
typedef struct pixel_problems {
    const match_kind *kind;
    const raygem_keypoints *earlier; /* for a relative pose, and otherwise NULL */
    const double *world;             /* the points or lines of an absolute pose */
    const raygem_keypoints *keypoints;
    const size_t *offsets;
    size_t count;
    double threshold_px;
} pixel_problems;

/* The same problems as rows of rays, for an estimator. Each array has room for all matches. */
typedef struct ray_problems {
    size_t width;
    double *rows, *thresholds_rad, *qualities;
    size_t *match_of_row; /* counted from the start of its problem */
    uint8_t *is_inlier;
    size_t *offsets;
} ray_problems;

typedef struct conversion {
    const pixel_problems *from;
    const ray_problems *to;
    camera_pass *unproject;
} conversion;

static size_t matches_before(const pixel_problems *given, size_t index) {
    return given->offsets[index] - given->offsets[0];
}

static size_t matches_in(const pixel_problems *given, size_t index) {
    return given->offsets[index + 1] - given->offsets[index];
}

static raygem_error read_options(const raygem_pose_options *given, raygem_pose_options *options) {
    *options = raygem_pose_defaults(0);
    const raygem_error error =
        given == NULL
            ? RAYGEM_OK
            : raygem_read_sized(options, given, RAYGEM_SIZE_THROUGH(raygem_pose_options, context),
                                "options");
    if (error == RAYGEM_OK && options->row_thresholds_rad != NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "options.row_thresholds_rad must be NULL, as "
                                                  "threshold_px gives each row its threshold");
    }
    return error;
}

static raygem_error check_matches(const pixel_problems *given, const double *qualities) {
    for (size_t i = 0; i < given->count; i++) {
        if (given->offsets[i + 1] < given->offsets[i]) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "offsets[%zu] is below offsets[%zu]", i + 1,
                               i);
        }
    }
    const size_t first = given->offsets[0];
    const size_t end = given->offsets[given->count];
    for (size_t match = first; match < end && qualities != NULL; match++) {
        if (isnan(qualities[match])) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "options.row_qualities[%zu] is NaN", match);
        }
    }
    if (given->earlier == NULL) {
        return given->world == NULL && first < end
                   ? raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s is NULL", given->kind->name)
                   : raygem_check_keypoints(given->keypoints, first, end, "keypoints.");
    }
    const raygem_error error = raygem_check_keypoints(given->earlier, first, end, "first.");
    return error != RAYGEM_OK ? error
                              : raygem_check_keypoints(given->keypoints, first, end, "second.");
}

/* All arrays lie in one block, which starts at `rows`. That is NULL without memory. */
static ray_problems allocate_rows(const pixel_problems *given) {
    const size_t total = matches_before(given, given->count);
    ray_problems made = {.width = given->kind->width + RAY_WIDTH};
    const size_t row_bytes = (made.width + 2) * sizeof(double) + sizeof(size_t) + 1;
    if (total < SIZE_MAX / 2 / row_bytes) {
        made.rows = malloc(total * row_bytes + (given->count + 1) * sizeof(size_t));
    }
    if (made.rows != NULL) {
        made.thresholds_rad = made.rows + total * made.width;
        made.qualities = made.thresholds_rad + total;
        made.match_of_row = (size_t *)(made.qualities + total);
        made.offsets = made.match_of_row + total;
        made.is_inlier = (uint8_t *)(made.offsets + given->count + 1);
    }
    return made;
}

static void unproject_matches(const conversion *c, const raygem_keypoints *keypoints, size_t first,
                              size_t count, ray_job job) {
    const size_t *indices = keypoints->camera_indices;
    job.pixels = keypoints->pixels + 2 * first;
    job.threshold_px = c->from->threshold_px;
    job.ray_stride = c->to->width;
    raygem_pass_by_camera(c->unproject, &job, keypoints->rig, indices ? indices + first : NULL,
                          count);
}

/* Gives each match of one problem a row, whose threshold is NaN if it lacks a ray. */
static raygem_error convert_problem(void *context, size_t index,
                                    const raygem_pose_options *options) {
    enum { MATCHES_IN_A_BLOCK = 256 };
    (void)options;
    const conversion *c = context;
    const pixel_problems *given = c->from;
    const size_t width = c->to->width;
    const size_t known = given->kind->width;
    const size_t end = given->offsets[index + 1];
    for (size_t first = given->offsets[index]; first < end; first += MATCHES_IN_A_BLOCK) {
        const size_t count = end - first < MATCHES_IN_A_BLOCK ? end - first : MATCHES_IN_A_BLOCK;
        double *rows = c->to->rows + (first - given->offsets[0]) * width;
        double *thresholds = c->to->thresholds_rad + (first - given->offsets[0]);
        unproject_matches(c, given->keypoints, first, count,
                          (ray_job){.rays = rows + known, .thresholds_rad = thresholds});
        if (given->earlier == NULL) {
            for (size_t i = 0; i < count; i++) {
                memcpy(rows + i * width, given->world + known * (first + i), known * sizeof *rows);
            }
            continue;
        }
        double earlier[MATCHES_IN_A_BLOCK];
        unproject_matches(c, given->earlier, first, count,
                          (ray_job){.rays = rows, .thresholds_rad = earlier});
        for (size_t i = 0; i < count; i++) { /* both rays turn to close a miss */
            thresholds[i] = sqrt((thresholds[i] * thresholds[i] + earlier[i] * earlier[i]) / 2);
        }
    }
    return RAYGEM_OK;
}

static void drop_rows_without_rays(const pixel_problems *given, const double *qualities,
                                   const ray_problems *made) {
    size_t kept = 0;
    made->offsets[0] = 0;
    for (size_t index = 0; index < given->count; index++) {
        const size_t start = matches_before(given, index);
        const size_t count = matches_in(given, index);
        for (size_t match = 0; match < count; match++) {
            const size_t row = start + match;
            if (isnan(made->thresholds_rad[row])) {
                continue;
            }
            if (kept != row) {
                memcpy(made->rows + kept * made->width, made->rows + row * made->width,
                       made->width * sizeof *made->rows);
                made->thresholds_rad[kept] = made->thresholds_rad[row];
            }
            if (qualities != NULL) {
                made->qualities[kept] = qualities[given->offsets[0] + row];
            }
            made->match_of_row[kept++] = match;
        }
        made->offsets[index + 1] = kept;
    }
}

/* The estimator takes min_inlier_share of its rows, but the dropped matches count as outliers too.
 * The rare pose that passes only without them is sought again, with the count that it must reach.
 */
static raygem_error estimate(const pixel_problems *given, const ray_problems *made,
                             const raygem_pose_options *options, raygem_pose_result *results) {
    estimator *const solve = given->kind->estimate;
    raygem_error error =
        solve(made->rows, made->offsets, given->count, options, results, made->is_inlier);
    for (size_t i = 0; i < given->count && error == RAYGEM_OK; i++) {
        const double needed =
            options->min_inlier_share * (double)matches_in(given, i) * (1 - 1e-12);
        if (results[i].inlier_count > 0 && (double)results[i].inlier_count < needed) {
            raygem_pose_options stricter = *options;
            stricter.min_inliers = (size_t)ceil(needed);
            stricter.first_poses = options->first_poses ? options->first_poses + i : NULL;
            error =
                solve(made->rows, made->offsets + i, 1, &stricter, results + i, made->is_inlier);
        }
    }
    return error;
}

static void report_by_match(const pixel_problems *given, const ray_problems *made,
                            raygem_pose_result *results, uint8_t *inlier_mask) {
    for (size_t i = 0; i < given->count; i++) {
        if (results[i].status == RAYGEM_POSE_INVALID_ROW) {
            results[i].invalid_row = made->match_of_row[made->offsets[i] + results[i].invalid_row];
        }
        if (inlier_mask != NULL) {
            uint8_t *mask = inlier_mask + given->offsets[i];
            memset(mask, 0, matches_in(given, i));
            for (size_t row = made->offsets[i]; row < made->offsets[i + 1]; row++) {
                mask[made->match_of_row[row]] = made->is_inlier[row];
            }
        }
    }
}

static raygem_error solve_all(pixel_problems given, const raygem_pose_options *given_options,
                              raygem_pose_result *results, uint8_t *inlier_mask) {
    static const size_t no_matches[] = {0};
    if (given.keypoints == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s is NULL",
                           given.earlier ? "second" : "keypoints");
    }
    if (given.count == 0) {
        given.offsets = no_matches;
    } else if (given.offsets == NULL || results == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s is NULL", results ? "offsets" : "result");
    }
    raygem_pose_options options;
    const camera_passes *passes = NULL;
    raygem_error error = read_options(given_options, &options);
    error = error != RAYGEM_OK ? error : raygem_check_threshold_px(given.threshold_px);
    error = error != RAYGEM_OK ? error : check_matches(&given, options.row_qualities);
    error = error != RAYGEM_OK ? error : raygem_choose_camera_passes(&passes);
    if (error != RAYGEM_OK) {
        return error;
    }
    const ray_problems made = allocate_rows(&given);
    if (made.rows == NULL) {
        return raygem_fail(RAYGEM_ERROR_MEMORY, "no memory for the rays of %zu matches",
                           matches_before(&given, given.count));
    }
    error = raygem_run_tasks(convert_problem, &(conversion){&given, &made, passes->unproject},
                             given.count, &options);
    if (error == RAYGEM_OK) {
        drop_rows_without_rays(&given, options.row_qualities, &made);
        options.row_thresholds_rad = made.thresholds_rad;
        options.row_qualities = options.row_qualities != NULL ? made.qualities : NULL;
        error = estimate(&given, &made, &options, results);
    }
    if (error == RAYGEM_OK) {
        report_by_match(&given, &made, results, inlier_mask);
    }
    free(made.rows);
    return error;
}

raygem_error raygem_rig_relative_poses(const raygem_keypoints *first,
                                       const raygem_keypoints *second, const size_t *offsets,
                                       size_t problem_count, double threshold_px,
                                       const raygem_pose_options *options,
                                       raygem_pose_result *results, uint8_t *inlier_mask) {
    if (first == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "first is NULL");
    }
    return solve_all((pixel_problems){&with_keypoints, first, NULL, second, offsets, problem_count,
                                      threshold_px},
                     options, results, inlier_mask);
}

raygem_error raygem_rig_absolute_poses(const raygem_keypoints *keypoints, const double *points,
                                       const size_t *offsets, size_t problem_count,
                                       double threshold_px, const raygem_pose_options *options,
                                       raygem_pose_result *results, uint8_t *inlier_mask) {
    return solve_all((pixel_problems){&with_points, NULL, points, keypoints, offsets, problem_count,
                                      threshold_px},
                     options, results, inlier_mask);
}

raygem_error raygem_rig_line_poses(const raygem_keypoints *keypoints, const double *lines,
                                   const size_t *offsets, size_t problem_count, double threshold_px,
                                   const raygem_pose_options *options, raygem_pose_result *results,
                                   uint8_t *inlier_mask) {
    return solve_all(
        (pixel_problems){&with_lines, NULL, lines, keypoints, offsets, problem_count, threshold_px},
        options, results, inlier_mask);
}

raygem_error raygem_rig_relative_pose(const raygem_keypoints *first, const raygem_keypoints *second,
                                      size_t count, double threshold_px,
                                      const raygem_pose_options *options,
                                      raygem_pose_result *result, uint8_t *inlier_mask) {
    return raygem_rig_relative_poses(first, second, (size_t[]){0, count}, 1, threshold_px, options,
                                     result, inlier_mask);
}

raygem_error raygem_rig_absolute_pose(const raygem_keypoints *keypoints, const double *points,
                                      size_t count, double threshold_px,
                                      const raygem_pose_options *options,
                                      raygem_pose_result *result, uint8_t *inlier_mask) {
    return raygem_rig_absolute_poses(keypoints, points, (size_t[]){0, count}, 1, threshold_px,
                                     options, result, inlier_mask);
}

raygem_error raygem_rig_line_pose(const raygem_keypoints *keypoints, const double *lines,
                                  size_t count, double threshold_px,
                                  const raygem_pose_options *options, raygem_pose_result *result,
                                  uint8_t *inlier_mask) {
    return raygem_rig_line_poses(keypoints, lines, (size_t[]){0, count}, 1, threshold_px, options,
                                 result, inlier_mask);
}
