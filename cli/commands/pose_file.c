#include "commands/pose_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/json.h"
#include "table/reader.h"

typedef struct problem {
    const char *name;
    double *rows;
    uint64_t *lines; /* of each row, if the file is text */
    uint8_t *mask;
    size_t count;
    bool is_text;
} problem;

/* Unlike the other buffers, these grow with the file. One that is too large must not end the run.
 */
static bool make_room(problem *given, size_t capacity) {
    double *rows = realloc(given->rows, capacity * POSE_ROW_SIZE * sizeof *rows);
    given->rows = rows != NULL ? rows : given->rows;
    uint64_t *lines = realloc(given->lines, capacity * sizeof *lines);
    given->lines = lines != NULL ? lines : given->lines;
    uint8_t *mask = realloc(given->mask, capacity);
    given->mask = mask != NULL ? mask : given->mask;
    return (rows != NULL && lines != NULL && mask != NULL) ||
           FAIL_IN(given->name, "has more rows than memory holds");
}

static void widen_floats(double *values, size_t count) {
    for (size_t i = count; i-- > 0;) {
        float narrow;
        memcpy(&narrow, (const char *)values + i * sizeof narrow, sizeof narrow);
        const double wide = narrow;
        memcpy(values + i, &wide, sizeof wide);
    }
}

static bool read_rows(table_reader *reader, problem *given) {
    for (size_t capacity = 1024;; capacity *= 2) {
        if (!make_room(given, capacity)) {
            return false;
        }
        double *next = given->rows + given->count * POSE_ROW_SIZE;
        size_t count;
        if (!read_table(reader, next, given->lines + given->count, capacity - given->count,
                        &count)) {
            return false;
        }
        if (reader->real_size == sizeof(float)) {
            widen_floats(next, count * POSE_ROW_SIZE);
        }
        given->count += count;
        if (given->count < capacity) {
            return true;
        }
    }
}

static bool load_problem(const pose_request *request, const char *path, problem *given) {
    table_reader reader;
    const bool opened = open_table(&reader, path, request->table, request->text);
    given->name = reader.input.name;
    given->is_text = reader.format == READS_TEXT;
    const bool ok = opened && read_rows(&reader, given);
    close_table(&reader);
    return ok;
}

static bool refuse_row(const schema *table, const problem *given, size_t index) {
    const double *row = given->rows + index * POSE_ROW_SIZE;
    char cause[64];
    snprintf(cause, sizeof cause, "%s",
             table == &line_ray_schema ? "the direction is zero, or p and q are one point"
                                       : "a direction is zero");
    for (size_t i = POSE_ROW_SIZE; i-- > 0;) {
        if (!isfinite(row[i])) {
            snprintf(cause, sizeof cause, "%s is %s", table->names[i],
                     isnan(row[i]) ? "NaN" : "infinite");
        }
    }
    return given->is_text ? FAIL_AT(given->name, given->lines[index], "%s", cause)
                          : FAIL_IN(given->name, "row %zu, counted from 0: %s", index, cause);
}

static bool estimate(const pose_request *request, const problem *given,
                     raygem_pose_result *result) {
    if (request->estimate(given->rows, given->count, &request->options, result, given->mask) !=
        RAYGEM_OK) {
        *result = (raygem_pose_result){0};
        return FAIL_IN(given->name, "%s", raygem_last_error());
    }
    return result->status != RAYGEM_POSE_INVALID_ROW ||
           refuse_row(request->table, given, result->invalid_row);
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

static void append_mask(buffer *json, const problem *given) {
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
    problem given = {0};
    raygem_pose_result result = {0};
    const bool ok = load_problem(request, path, &given) && estimate(request, &given, &result);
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
    if (!ok) {
        append_cause(json, &result);
    } else if (request->wants_mask) {
        append_mask(json, &given);
    }
    append_text(json, "}\n");

    free(given.rows);
    free(given.lines);
    free(given.mask);
    return found ? POSE_FOUND : ok ? POSE_NOT_FOUND : POSE_FAILED;
}
