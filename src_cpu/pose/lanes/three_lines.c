#include "solving.h"

static int solve(raygem_pose_kind kind, const match *rows, const solver_task *task, size_t first,
                 hypothesis *found) {
    (void)kind;
    (void)first;
    const real threshold_rad = (real)task->threshold_rad;
    const int slots = three_line_motions(rows, threshold_rad, found);
    /* Rays that start apart span no plane, so their poses are only starts. */
    const vec3 gap = subtract(rows[0].origin2, rows[1].origin2);
    for (int k = 0; k < slots && any_lane(greater(dot(gap, gap), splat(0))); k++) {
        found[k] = six_ray_motion(RAYGEM_ABSOLUTE_POSE, rows, found[k].pose, 4, threshold_rad);
    }
    return slots;
}

size_t RAYGEM_ISA_SYMBOL(three_lines)(const lane_columns *rows, const solver_task *task,
                                      raygem_pose *poses) {
    return solve_samples(solve, MINIMAL_SIZE, rows, task, poses);
}
