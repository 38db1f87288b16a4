/* The public stages on the CPU. */
#include "common.h"

enum { MOST_HELD = 32 };

void RAYGEM_ISA_SYMBOL(linear_poses)(const lane_columns *rows, const size_t *samples,
                                     size_t sample_size, size_t count, raygem_pose *poses) {
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const sample_set set = samples_from(rows, samples, sample_size, first, count);
        match held[MOST_HELD];
        const held_samples all = {set, held, sample_size < MOST_HELD ? sample_size : MOST_HELD};
        for (size_t i = 0; i < all.held_count; i++) {
            held[i] = sample_row(&set, i);
        }
        linear_work work;
        const motion found = rows->kind == RAYGEM_RELATIVE_POSE
                                 ? linear_motion(RAYGEM_RELATIVE_POSE, &all, &work)
                                 : linear_motion(RAYGEM_ABSOLUTE_POSE, &all, &work);
        for (size_t k = 0; k < set.count; k++) {
            poses[first + k] = pose_in(&found, k);
        }
    }
}

static motion load_poses(const raygem_pose *poses, size_t used) {
    real numbers[12][LANE_COUNT];
    for (size_t k = 0; k < LANE_COUNT; k++) {
        const raygem_pose *pose = &poses[k < used ? k : 0];
        for (int j = 0; j < 12; j++) {
            numbers[j][k] = j < 9 ? pose->rotation[j] : pose->translation[j - 9];
        }
    }
    lane v[12];
    memcpy(v, numbers, sizeof v);
    return motion_of(mat3_at(v), vec3_at(v + 9));
}

void RAYGEM_ISA_SYMBOL(score_poses)(const lane_columns *rows, const raygem_pose *poses,
                                    size_t count, double threshold_rad, size_t *inlier_counts,
                                    double *costs) {
    const row_table table = table_of(rows);
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const size_t used = lanes_used(first, count);
        const motion m = load_poses(poses + first, used);
        const tally sum =
            rows->kind == RAYGEM_RELATIVE_POSE
                ? score_rows(RAYGEM_RELATIVE_POSE, m, table, 0, rows->count, threshold_rad)
                : score_rows(RAYGEM_ABSOLUTE_POSE, m, table, 0, rows->count, threshold_rad);
        for (size_t k = 0; k < used; k++) {
            if (inlier_counts != NULL) {
                inlier_counts[first + k] = (size_t)sum.inliers[k];
            }
            if (costs != NULL) {
                costs[first + k] = sum.cost[k];
            }
        }
    }
}
