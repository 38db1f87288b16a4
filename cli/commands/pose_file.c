#include "commands/pose_file.h"

#include <inttypes.h>

#include "base/json.h"
#include "commands/pose_rows.h"

static bool estimate(const pose_request *request, const pose_rows *given,
                     raygem_pose_result *result) {
    raygem_pose_options options = request->options;
    options.row_thresholds_rad = given->thresholds_rad;
    options.row_qualities = given->qualities;
    const raygem_error error = (given->kind == RAYGEM_RELATIVE_POSE ? raygem_relative_pose
                                : given->kind == RAYGEM_POINT_POSE  ? raygem_point_pose
                                                                    : raygem_absolute_pose)(
        given->rows, given->count, &options, result, given->mask);
    if (error != RAYGEM_OK) {
        *result = (raygem_pose_result){0};
        return FAIL_IN(given->name, "%s", raygem_last_error());
    }
    return result->status != RAYGEM_POSE_INVALID_ROW ||
           refuse_invalid_row(given, result->invalid_row);
}

static bool has_pose(const raygem_pose_result *result) {
    return result->status == RAYGEM_POSE_OK || result->status == RAYGEM_POSE_SCALE_UNOBSERVABLE ||
           result->status == RAYGEM_POSE_NO_MOTION;
}

static void append_pose(buffer *json, const raygem_pose_result *result) {
    append_text(json, ", \"R\": ");
    append_json_matrix(json, result->pose.rotation, 3);
    append_text(json, ", \"t\": ");
    append_json_vector(json, result->pose.translation, 3);
    append_text(json, ", \"E\": ");
    append_json_matrix(json, result->essential, MATRIX_SIDE);
    append_text(json, ", \"covariance\": ");
    append_json_matrix(json, result->covariance, MATRIX_SIDE);
}

static void append_flag(buffer *json, const char *key, bool value) {
    append_format(json, ", \"%s\": %s", key, value ? "true" : "false");
}

static void append_other_pose(buffer *json, const raygem_pose_result *result) {
    raygem_pose other;
    const bool ambiguous = raygem_other_pose(result, &other);
    append_flag(json, "ambiguous", ambiguous);
    if (!ambiguous) {
        append_text(json, ", \"other_R\": null, \"other_t\": null");
        return;
    }
    append_text(json, ", \"other_R\": ");
    append_json_matrix(json, other.rotation, 3);
    append_text(json, ", \"other_t\": ");
    append_json_vector(json, other.translation, 3);
}

static void append_mask(buffer *json, const pose_rows *given) {
    append_text(json, ", \"inlier_mask\": [");
    for (size_t i = 0; i < given->count; i++) {
        append_text(json, i > 0 ? ", " : "");
        append_text(json, given->mask[i] ? "true" : "false");
    }
    append_text(json, "]");
}

static void append_cause(buffer *json, const raygem_pose_result *result) {
    if (result->status == RAYGEM_POSE_INVALID_ROW) {
        append_format(json, ", \"row\": %zu", result->invalid_row);
    }
    if (last_failure()->line > 0) {
        append_format(json, ", \"line\": %" PRIu64, last_failure()->line);
    }
    append_text(json, ", \"error\": ");
    append_json_string(json, last_failure()->message);
}

pose_outcome solve_pose_file(const pose_request *request, const char *path, buffer *json) {
    pose_rows given;
    raygem_pose_result result = {0};
    const bool ok = load_pose_rows(&request->columns, request->text, path, &given) &&
                    estimate(request, &given, &result);
    const bool has_status = ok || result.status == RAYGEM_POSE_INVALID_ROW;
    const bool found = ok && has_pose(&result);

    append_text(json, "{\"file\": ");
    append_json_string(json, path);
    append_format(json,
                  ", \"status\": \"%s\", \"rows\": %zu, \"inliers\": %zu, \"iterations\": %zu",
                  has_status ? raygem_pose_status_name(result.status) : "error",
                  has_status ? given.count : 0, result.inlier_count, result.iterations);
    if (found) {
        append_pose(json, &result);
    } else {
        append_text(json, ", \"R\": null, \"t\": null, \"E\": null, \"covariance\": null");
    }
    append_flag(json, "usable", raygem_pose_is_usable(&result));
    append_flag(json, "pure_turn", raygem_pose_is_pure_turn(&result));
    append_flag(json, "only_length_differs", raygem_only_length_differs(&result));
    append_other_pose(json, &result);
    if (!ok) {
        append_cause(json, &result);
    } else if (request->wants_mask) {
        append_mask(json, &given);
    }
    append_text(json, "}\n");

    free_pose_rows(&given);
    return found ? POSE_FOUND : ok ? POSE_NOT_FOUND : POSE_FAILED;
}
