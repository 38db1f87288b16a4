#include "common.h"

size_t RAYGEM_ISA_SYMBOL(five_plus_one)(const lane_columns *rows, const size_t *samples,
                                        size_t count, double threshold_rad, raygem_pose *poses) {
    size_t written = 0;
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const sample_set set = samples_from(rows, samples, MINIMAL_SIZE, first, count);
        match sample[MINIMAL_SIZE];
        hypothesis found[POSES_PER_SAMPLE];
        load_minimal(&set, sample);
        const int slots = five_plus_one_motions(sample, (real)threshold_rad, found);
        for (int k = 0; k < slots; k++) {
            written += put_valid(&found[k], set.count, poses + written);
        }
    }
    return written;
}
