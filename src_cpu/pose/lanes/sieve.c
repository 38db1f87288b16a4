/* Rules out most rows of a wrong pose, in float.
 *
 * In front or behind, a squared miss is at least residual² / baseline², or half of that for ray
 * pairs. The bound is widened for rounding: (x + e)² <= 1.05 x² + 21 e², and the pose's slack holds
 * the last term. */
#include "backend/stage_routines.h"
#include "row_lanes.h"

RAYGEM_INLINE uint64_t sift(raygem_pose_kind kind, const stage_rows *rows, const rough_pose *pose,
                            size_t first) {
    lane numbers[12];
    RAYGEM_UNROLL
    for (int j = 0; j < 12; j++) {
        numbers[j] = splat(pose->numbers[j]);
    }
    const motion m = motion_of(mat3_at(numbers), vec3_at(numbers + 9));
    const lane limit =
        splat_square(rows->threshold_rad) * (kind == RAYGEM_RELATIVE_POSE ? 2.1F : 1.05F);
    const size_t left = rows->rough.count - first;
    const size_t count = left < SIFTED_ROWS ? left : SIFTED_ROWS;
    uint64_t outliers = 0;
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        const crossing c = crossing_of(kind, m, rows_from(table_of(&rows->rough), first + i));
        const lane gap = kind == RAYGEM_POINT_POSE ? dot(c.normal, c.normal) : square(c.residual);
        const lane least = (gap - pose->slack) * sharpness_at(&rows->rough, first + i);
        outliers |= (uint64_t)lanes_set(greater(least, limit * c.baseline_squared)) << i;
    }
    return ~outliers;
}

uint64_t RAYGEM_ISA_SYMBOL(sift_rows)(const stage_rows *rows, const rough_pose *pose,
                                      size_t first) {
    switch (rows->rough.kind) {
    case RAYGEM_RELATIVE_POSE:
        return sift(RAYGEM_RELATIVE_POSE, rows, pose, first);
    case RAYGEM_ABSOLUTE_POSE:
        return sift(RAYGEM_ABSOLUTE_POSE, rows, pose, first);
    default:
        return sift(RAYGEM_POINT_POSE, rows, pose, first);
    }
}
