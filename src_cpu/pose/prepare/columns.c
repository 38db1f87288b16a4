#include "columns.h"

#include <stdlib.h>

#include "pose/allocate.h"
#include "pose/select.h"
#include "row_access.h"

/* Centres and the unit are medians over this many rows, so that a wild row cannot move them. */
enum { PROBE_COUNT = 15 };

static inline match read_row(const pose_kind *kind, const double *row) {
    const double *ray = row + kind->row_width - 6;
    match m = {vec3_at(row), vec3_of(0, 0, 0), vec3_at(ray), vec3_at(ray + 3)};
    if (ray > row + 3) {
        m.direction1 =
            kind->has_two_points ? subtract(vec3_at(row + 3), m.origin1) : vec3_at(row + 3);
    }
    return m;
}

static int has_first_direction(const pose_kind *kind) { return kind->row_width == RAYGEM_ROW_SIZE; }

static int is_valid(const pose_kind *kind, const double *row) {
    const match m = read_row(kind, row);
    const vec3 zeros = add(add(scaled(0, m.origin1), scaled(0, m.direction1)),
                           add(scaled(0, m.origin2), scaled(0, m.direction2)));
    return zeros.x + zeros.y + zeros.z == 0 && largest_of_vec3(m.direction2) > 0 &&
           (largest_of_vec3(m.direction1) > 0 || !has_first_direction(kind));
}

/* Enough for nearly every row, and much cheaper. */
static int is_plainly_valid(const pose_kind *kind, const double *row) {
    const double *ray = row + kind->row_width - 6;
    double size = 0;
#pragma omp simd reduction(+ : size)
    for (int j = 0; j < 6; j++) {
        size += fabs(row[j]) + fabs(ray[j]);
    }
    return size <= DBL_MAX && ray[5] != 0 &&
           (row[5] != (kind->has_two_points ? row[2] : 0) || !has_first_direction(kind));
}

size_t raygem_first_invalid_row(const pose_kind *kind, const double *rows, size_t count) {
    size_t row = 0;
    while (row < count && (is_plainly_valid(kind, rows + row * kind->row_width) ||
                           is_valid(kind, rows + row * kind->row_width))) {
        row++;
    }
    return row;
}

static double *column(const working_columns *rows, size_t j) {
    return rows->columns + j * rows->stride;
}

static void set_vec3(working_columns *rows, size_t j, size_t i, vec3 v) {
    column(rows, j)[i] = v.x;
    column(rows, j + 1)[i] = v.y;
    column(rows, j + 2)[i] = v.z;
}

static inline vec3 unit_direction(vec3 v) {
    const double squared = dot(v, v);
    if (squared > 1e-200 && squared < 1e200) {
        return scaled(1 / sqrt(squared), v);
    }
    const double largest = largest_of_vec3(v);
    return normalized(vec3_of(v.x / largest, v.y / largest, v.z / largest));
}

static void copy_rows(const double *rows, const uint32_t *order, working_columns *to) {
    for (size_t i = 0; i < to->count; i++) {
        const match m = read_row(to->kind, rows + (order ? order[i] : i) * to->kind->row_width);
        set_vec3(to, 0, i, m.origin1);
        set_vec3(to, 3, i,
                 has_first_direction(to->kind) ? unit_direction(m.direction1) : m.direction1);
        set_vec3(to, 6, i, m.origin2);
        set_vec3(to, 9, i, unit_direction(m.direction2));
    }
    /* With no second direction these meet nowhere, and the long first one is far from parallel. */
    for (size_t j = 0; j < RAYGEM_ROW_SIZE; j++) {
        for (size_t i = to->count; i < padded_count(to->count); i++) {
            column(to, j)[i] = j == 3 ? 8 : 0;
        }
    }
    for (size_t i = 0; i < padded_count(to->count); i++) {
        column(to, RAYGEM_ROW_SIZE)[i] = 1;
    }
}

static size_t probe(const working_columns *rows, size_t k) { return k * rows->count / PROBE_COUNT; }

static double probed_median(const working_columns *rows, size_t j) {
    double values[PROBE_COUNT];
    for (size_t k = 0; k < PROBE_COUNT; k++) {
        values[k] = column(rows, j)[probe(rows, k)];
    }
    return raygem_select(values, PROBE_COUNT, PROBE_COUNT / 2);
}

/* How far row i's origins lie from the centres, or zero if that is mere rounding. */
static double spread_of(const working_columns *rows, size_t i) {
    double spread = 0;
    for (size_t frame = 0; frame < 2; frame++) {
        const vec3 centre = vec3_at(rows->frames.centres[frame]);
        const double away = largest_of_vec3(subtract(vec3_in(rows, 6 * frame, i), centre));
        if (away > 16 * DBL_EPSILON * largest_of_vec3(centre)) {
            spread = maximum(spread, away);
        }
    }
    return minimum(spread, DBL_MAX);
}

/* Zero if all origins are at the centres. */
static double typical_spread(const working_columns *rows) {
    double spreads[PROBE_COUNT];
    size_t found = 0;
    for (size_t k = 0; k < PROBE_COUNT; k++) {
        spreads[found] = spread_of(rows, probe(rows, k));
        found += spreads[found] > 0;
    }
    for (size_t i = 0; i < rows->count && found == 0; i++) {
        spreads[found] = spread_of(rows, i);
        found += spreads[found] > 0;
    }
    return found ? raygem_select(spreads, found, found / 2) : 0;
}

static void move_origins(working_columns *rows, double per_unit) {
    for (size_t j = 0; j < 6; j++) {
        double *origins = column(rows, j / 3 * 6 + j % 3);
        const double centre = rows->frames.centres[j / 3][j % 3];
#pragma omp simd
        for (size_t i = 0; i < rows->count; i++) {
            origins[i] = clamp((origins[i] - centre) * per_unit, -FARTHEST_ORIGIN, FARTHEST_ORIGIN);
        }
    }
}

static void choose_frames(working_columns *rows) {
    for (size_t j = 0; j < 6; j++) {
        rows->frames.centres[j / 3][j % 3] = probed_median(rows, j / 3 * 6 + j % 3);
    }
    const double spread = typical_spread(rows);
    const int has_size = spread >= DBL_MIN;
    rows->central = !has_size && rows->kind->has_two_rays;
    rows->frames.unit = has_size ? spread : 1;
    move_origins(rows, has_size ? 1 / spread : 0);
}

raygem_error raygem_load_columns(const pose_kind *kind, const double *rows, const uint32_t *order,
                                 size_t count, working_columns *loaded) {
    /* An odd number of blocks keeps the columns out of each other's cache sets. */
    const size_t stride = padded_count(count) | WIDEST_LANE_COUNT;
    *loaded = (working_columns){.kind = kind, .count = count, .stride = stride};
    loaded->columns = allocate_lanes(COLUMN_COUNT * stride, sizeof(double));
    if (loaded->columns == NULL) {
        return out_of_memory(count);
    }
    copy_rows(rows, order, loaded);
    choose_frames(loaded);
    return RAYGEM_OK;
}

double raygem_load_thresholds(const double *thresholds_rad, const uint32_t *order,
                              working_columns *rows) {
    double *sharpness = column(rows, RAYGEM_ROW_SIZE);
    for (size_t i = 0; i < rows->count; i++) {
        sharpness[i] = thresholds_rad[order ? order[i] : i];
    }
    const double common = probed_median(rows, RAYGEM_ROW_SIZE);
    for (size_t i = 0; i < rows->count; i++) {
        sharpness[i] = clamp(square(common / sharpness[i]), 1e-20, 1e20);
    }
    return common;
}

/* The t of the caller's frames that is zero in the working ones. */
static vec3 offset_of(const pose_frames *frames, mat3 rotation) {
    return subtract(vec3_at(frames->centres[1]), apply(rotation, vec3_at(frames->centres[0])));
}

raygem_pose raygem_to_working_frames(const pose_frames *frames, const raygem_pose *pose) {
    const motion m = splat_pose(pose);
    const vec3 moved_by = subtract(m.translation, offset_of(frames, m.rotation));
    return pose_of(motion_of(m.rotation, scaled(1 / frames->unit, moved_by)));
}

raygem_pose raygem_to_callers_frames(const pose_frames *frames, const raygem_pose *pose) {
    const motion m = splat_pose(pose);
    const vec3 offset = offset_of(frames, m.rotation);
    return pose_of(motion_of(m.rotation, add_scaled(offset, frames->unit, m.translation)));
}
