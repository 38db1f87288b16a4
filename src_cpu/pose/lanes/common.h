/* What all lane code starts from. */
#ifndef RAYGEM_SRC_POSE_LANES_COMMON_H
#define RAYGEM_SRC_POSE_LANES_COMMON_H

#include <raygem/kernel/pose.h>

#include "machine/isa.h"
#include "pose/routines.h"

RAYGEM_INLINE row_table table_of(const lane_columns *rows) {
    return (row_table){rows->columns, rows->stride};
}

RAYGEM_INLINE sample_set samples_from(const lane_columns *rows, const size_t *samples, size_t size,
                                      size_t first, size_t count) {
    return (sample_set){table_of(rows), samples + first * size, size, lanes_used(first, count)};
}

RAYGEM_INLINE void load_minimal(const sample_set *samples, match *rows) {
    for (size_t i = 0; i < MINIMAL_SIZE; i++) {
        rows[i] = sample_row(samples, i);
    }
}

/* Writes the valid poses among the first `used` lanes, and returns how many. */
RAYGEM_INLINE size_t put_valid(const hypothesis *found, size_t used, raygem_pose *poses) {
    size_t written = 0;
    for (unsigned left = lanes_set(found->valid) & ((1U << used) - 1); left; left &= left - 1) {
        poses[written++] = pose_in(&found->pose, (size_t)__builtin_ctz(left));
    }
    return written;
}

#endif
