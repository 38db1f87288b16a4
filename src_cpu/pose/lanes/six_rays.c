#include "solving.h"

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

static int solve(raygem_pose_kind kind, const match *rows, const solver_task *task, size_t first,
                 hypothesis *found) {
    const motion start =
        start_from(kind, rows, task->guesses + first, lanes_used(first, task->count));
    *found = six_ray_motion(kind, rows, start, SIX_RAY_STEPS, (real)task->threshold_rad);
    return 1;
}

size_t RAYGEM_ISA_SYMBOL(six_rays)(const lane_columns *rows, const solver_task *task,
                                   raygem_pose *poses) {
    return solve_samples(solve, MINIMAL_SIZE, rows, task, poses);
}
