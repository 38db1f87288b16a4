/* What the passes with a row a lane share. */
#ifndef RAYGEM_SRC_POSE_LANES_ROW_LANES_H
#define RAYGEM_SRC_POSE_LANES_ROW_LANES_H

#include "common.h"

typedef float floats __attribute__((vector_size(LANE_COUNT * sizeof(float))));

RAYGEM_INLINE lane floats_at(const float *from) {
    floats values;
    memcpy(&values, from, sizeof values);
    return __builtin_convertvector(values, lane);
}

/* NaN and what is too large for a float become the largest one. */
RAYGEM_INLINE void put_floats(float *to, lane a) {
    const floats values = __builtin_convertvector(minimum(a, splat(FLT_MAX)), floats);
    memcpy(to, &values, sizeof values);
}

RAYGEM_INLINE double total(lane a) {
    typedef real narrow __attribute__((vector_size(16)));
    narrow parts[sizeof a / sizeof(narrow)];
    memcpy(parts, &a, sizeof a);
    RAYGEM_UNROLL
    for (size_t k = 1; k < sizeof a / sizeof(narrow); k++) {
        parts[0] += parts[k];
    }
    const narrow sum = parts[0];
    return (double)RAYGEM_BY_PRECISION(sum[0] + sum[1], (sum[0] + sum[2]) + (sum[1] + sum[3]));
}

RAYGEM_INLINE size_t count_of(mask m) { return (size_t)__builtin_popcount(lanes_set(m)); }
RAYGEM_INLINE lane only_where(mask m, lane a) { return pick(m, a, splat(0)); }
RAYGEM_INLINE lane splat_square(double x) { return splat((real)(x * x)); }

RAYGEM_INLINE int is_finite_pose(motion m) {
    return all_lanes(is_finite(inner(m.rotation, m.rotation) + dot(m.translation, m.translation)));
}

RAYGEM_INLINE lane sharpness_at(const lane_columns *rows, size_t first) {
    return lane_at(sharpness_column(table_of(rows)) + first);
}

RAYGEM_INLINE lane miss_at(raygem_pose_kind kind, const lane_columns *rows, motion m,
                           size_t first) {
    return squared_miss(kind, m, rows_from(table_of(rows), first)) * sharpness_at(rows, first);
}

#endif
