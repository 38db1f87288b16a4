#include "common.h"

size_t RAYGEM_ISA_SYMBOL(five_plus_one)(const lane_rows *rows, const size_t *samples, size_t count,
                                        double threshold_rad, raygem_pose *poses) {
    size_t written = 0;
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const sample_set set = samples_from(rows, samples, MINIMAL_SIZE, first, count);
        match sample[MINIMAL_SIZE];
        five_point_system system;
        lane cells[DEGREE];
        load_minimal(&set, sample);
        set_up_five_point(sample, &system);
        bracket_roots(system.determinant, cells);
        for (int root = 0; root < DEGREE && any_lane(at_least(cells[root], splat(0))); root++) {
            const hypothesis found =
                five_plus_one_motion(sample, &system, cells[root], (real)threshold_rad);
            written += put_valid(&found, set.count, poses + written);
        }
    }
    return written;
}
