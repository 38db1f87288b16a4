#include "commands/pose_rows.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "table/reader.h"

/* Unlike the other buffers, these grow with the file. One that is too large must not end the run.
 */
static bool make_room(pose_rows *given, size_t capacity) {
    double *rows = realloc(given->rows, capacity * given->table->width * sizeof *rows);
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

static bool read_rows(table_reader *reader, pose_rows *given) {
    for (size_t capacity = 1024;; capacity *= 2) {
        if (!make_room(given, capacity)) {
            return false;
        }
        double *next = given->rows + given->count * given->table->width;
        size_t count;
        if (!read_table(reader, next, given->lines + given->count, capacity - given->count,
                        &count)) {
            return false;
        }
        if (reader->real_size == sizeof(float)) {
            widen_floats(next, count * given->table->width);
        }
        given->count += count;
        if (given->count < capacity) {
            return true;
        }
    }
}

static bool refuse_row(const pose_rows *given, size_t index, const char *cause) {
    return given->is_text ? FAIL_AT(given->name, given->lines[index], "%s", cause)
                          : FAIL_IN(given->name, "row %zu, counted from 0: %s", index, cause);
}

static size_t width_of(raygem_pose_kind kind) {
    return kind == RAYGEM_POINT_POSE ? POINT_ROW_SIZE : POSE_ROW_SIZE;
}

static bool copy_column(const pose_rows *given, size_t column, double **copy) {
    *copy = malloc((given->count + 1) * sizeof **copy);
    for (size_t i = 0; i < given->count && *copy != NULL; i++) {
        (*copy)[i] = given->rows[i * given->table->width + column];
    }
    return *copy != NULL || FAIL_IN(given->name, "has more rows than memory holds");
}

/* Moves the thresholds and the qualities into arrays of their own. */
static bool split_rows(const pose_columns *columns, pose_rows *given) {
    const size_t width = width_of(given->kind);
    const size_t read_width = given->table->width;
    if ((columns->threshold_name && !copy_column(given, width, &given->thresholds_rad)) ||
        (columns->quality_name && !copy_column(given, read_width - 1, &given->qualities))) {
        return false;
    }
    for (size_t i = 0; i < given->count && width < read_width; i++) {
        memmove(given->rows + i * width, given->rows + i * read_width, width * sizeof(double));
        if (given->thresholds_rad &&
            !(given->thresholds_rad[i] > 0 && given->thresholds_rad[i] <= M_PI_2)) {
            return refuse_row(given, i, "the threshold must be above 0 and at most pi/2 radians");
        }
        if (given->qualities && isnan(given->qualities[i])) {
            return refuse_row(given, i, "the quality is NaN");
        }
    }
    return true;
}

bool load_pose_rows(const pose_columns *columns, text_options text, const char *path,
                    pose_rows *given) {
    table_reader reader;
    const bool opened = open_table(&reader, path, &columns->tables[0], text);
    *given =
        (pose_rows){.name = reader.input.name,
                    .table = reader.table,
                    .kind = reader.table == &columns->tables[0] ? columns->kind : RAYGEM_POINT_POSE,
                    .is_text = reader.format == READS_TEXT};
    const bool ok = opened && read_rows(&reader, given) && split_rows(columns, given);
    close_table(&reader);
    return ok;
}

void free_pose_rows(pose_rows *given) {
    free(given->rows);
    free(given->thresholds_rad);
    free(given->qualities);
    free(given->lines);
    free(given->mask);
}

bool refuse_invalid_row(const pose_rows *given, size_t index) {
    const size_t width = width_of(given->kind);
    const double *row = given->rows + index * width;
    char cause[64];
    snprintf(cause, sizeof cause, "%s",
             given->kind == RAYGEM_ABSOLUTE_POSE ? "the direction is zero, or p and q are one point"
                                                 : "a direction is zero");
    for (size_t i = width; i-- > 0;) {
        if (!isfinite(row[i])) {
            snprintf(cause, sizeof cause, "%s is %s", given->table->names[i],
                     isnan(row[i]) ? "NaN" : "infinite");
        }
    }
    return refuse_row(given, index, cause);
}
