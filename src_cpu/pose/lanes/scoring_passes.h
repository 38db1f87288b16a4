/* The passes that need no derivative. */
#ifndef RAYGEM_SRC_POSE_LANES_SCORING_PASSES_H
#define RAYGEM_SRC_POSE_LANES_SCORING_PASSES_H

#include "pose/tuning.h"
#include "row_lanes.h"

RAYGEM_INLINE pose_score screen(raygem_pose_kind kind, const lane_columns *rows,
                                const float *weights, const raygem_pose *pose, double threshold_rad,
                                double share) {
    const motion m = splat_pose(pose);
    const lane limit = splat_square(threshold_rad);
    size_t inliers = 0;
    lane gain = splat(0);
    const size_t enough = share > 0 ? TELLING_INLIERS : SIZE_MAX;
    size_t block = 0;
    for (; block < rows->count && inliers < enough; block += WIDEST_LANE_COUNT) {
        if (falls_short(inliers, block, (float)share)) {
            return (pose_score){0, 0};
        }
        for (size_t i = block; i < block + WIDEST_LANE_COUNT; i += LANE_COUNT) {
            const lane gained = floats_at(weights + i) * (limit - miss_at(kind, rows, m, i));
            inliers += count_of(greater(gained, splat(0)));
            gain += maximum(gained, splat(0));
        }
    }
    const double to_all = block < rows->count ? (double)rows->count / (double)block : 1;
    return (pose_score){(size_t)(to_all * (double)inliers),
                        inliers ? to_all * total(gain) / (threshold_rad * threshold_rad) : 0};
}

RAYGEM_INLINE void put_misses(raygem_pose_kind kind, const lane_columns *rows,
                              const raygem_pose *pose, double threshold_rad, float *misses) {
    const motion m = splat_pose(pose);
    const lane per_limit = splat_square(1 / threshold_rad);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        put_floats(misses + i, miss_at(kind, rows, m, i) * per_limit);
    }
}

#endif
