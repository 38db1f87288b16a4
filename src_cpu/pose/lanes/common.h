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

#endif
