#include "common.h"

static motion start_from(raygem_pose_kind kind, const match *sample, const pose_guess *guesses,
                         size_t used) {
    real jolt[4][LANE_COUNT];
    real length[LANE_COUNT];
    for (size_t k = 0; k < LANE_COUNT; k++) {
        const pose_guess *guess = &guesses[k < used ? k : 0];
        for (int j = 0; j < 4; j++) {
            jolt[j][k] = (real)guess->jolt[j];
        }
        length[k] = (real)guess->length;
    }
    const vec3 axis = vec3_of(lane_at(jolt[1]), lane_at(jolt[2]), lane_at(jolt[3]));
    return six_ray_start(kind, sample, quat_of(lane_at(jolt[0]), axis), lane_at(length));
}

size_t RAYGEM_ISA_SYMBOL(six_rays)(const lane_columns *rows, const size_t *samples,
                                   const pose_guess *guesses, size_t count, int steps,
                                   double threshold_rad, raygem_pose *poses) {
    size_t written = 0;
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const sample_set set = samples_from(rows, samples, MINIMAL_SIZE, first, count);
        match sample[MINIMAL_SIZE];
        load_minimal(&set, sample);
        const motion start = start_from(rows->kind, sample, guesses + first, set.count);
        const hypothesis found =
            six_ray_motion(rows->kind, sample, start, steps, (real)threshold_rad);
        written += put_valid(&found, set.count, poses + written);
    }
    return written;
}
