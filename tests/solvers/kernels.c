#include "kernels.h"

#include <raygem/kernel/pose.h>

static match row_of(const sample *samples, int row) {
    lane v[12];
    for (int j = 0; j < 12; j++) {
        real numbers[LANE_COUNT];
        for (int k = 0; k < LANE_COUNT; k++) {
            numbers[k] = (real)samples[k].rows[row][j];
        }
        v[j] = lane_at(numbers);
    }
    return match_at(v);
}

void SOLVE(const sample *samples, size_t count, pose_list *found) {
    const real threshold_rad = (real)1e-3;
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        match rows[MINIMAL_SIZE];
        for (int i = 0; i < MINIMAL_SIZE; i++) {
            rows[i] = row_of(samples + first, i);
        }
        hypothesis slots[MOST_INTERSECTIONS];
        const int used = samples->of_lines ? three_line_motions(rows, threshold_rad, slots)
                                           : three_point_motions(rows, threshold_rad, slots);
        for (size_t k = 0; k < LANE_COUNT; k++) {
            pose_list *mine = &found[first + k];
            mine->count = 0;
            for (int slot = 0; slot < used; slot++) {
                if (lanes_set(slots[slot].valid) >> k & 1) {
                    mine->poses[mine->count++] = pose_in(&slots[slot].pose, k);
                }
            }
        }
    }
}
