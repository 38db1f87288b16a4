#include "columns.h"

#include <stdlib.h>

#include "pose/allocate.h"
#include "pose/scalar.h"
#include "pose/select.h"

/* Centres and the unit are medians over this many rows, so that a wild row cannot move them. */
enum { PROBE_COUNT = 15 };

static double *column(const working_columns *rows, size_t j) {
    return rows->columns + j * rows->stride;
}

/* With no second direction these meet nowhere, and the long first one is far from parallel. */
static void pad(const working_columns *rows) {
    for (size_t j = 0; j < RAYGEM_ROW_SIZE; j++) {
        for (size_t i = rows->count; i < padded_count(rows->count); i++) {
            column(rows, j)[i] = j == 3 ? 8 : 0;
        }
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
        const double away =
            largest_of_vec3(subtract(vec3_in(rows->columns, rows->stride, 6 * frame, i), centre));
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

void raygem_move_origins(const working_columns *rows, const pose_frames *by, double per_unit) {
    for (size_t frame = 0; frame < 2; frame++) {
        rows->passes->move(column(rows, 6 * frame), rows->stride, rows->count, by->centres[frame],
                           per_unit);
    }
    pad(rows);
}

void raygem_copy_columns_to_float(const working_columns *rows, float *to) {
    for (size_t j = 0; j < COLUMN_COUNT; j++) {
        rows->passes->narrow(column(rows, j), padded_count(rows->count), to + j * rows->stride);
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
    raygem_move_origins(rows, &rows->frames, has_size ? 1 / spread : 0);
}

raygem_error raygem_load_columns(const pose_kind *kind, const preparing_passes *passes,
                                 given_rows given, working_columns *loaded) {
    const size_t count = given.count;
    /* An odd number of blocks keeps the columns out of each other's cache sets. */
    const size_t stride = padded_count(count) | WIDEST_LANE_COUNT;
    *loaded = (working_columns){kind, passes, count, .stride = stride};
    loaded->columns = allocate_lanes(COLUMN_COUNT * stride, sizeof(double));
    if (loaded->columns == NULL) {
        return out_of_memory(count);
    }
    passes->load(given, loaded->columns, stride);
    for (size_t i = 0; i < padded_count(count); i++) {
        column(loaded, RAYGEM_ROW_SIZE)[i] = 1;
    }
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
