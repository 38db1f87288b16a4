#include "solving.h"

static int solve(raygem_pose_kind kind, const match *rows, const solver_task *task, size_t first,
                 hypothesis *found) {
    (void)kind;
    (void)first;
    return five_plus_one_motions(rows, (real)task->threshold_rad, found);
}

size_t RAYGEM_ISA_SYMBOL(five_plus_one)(const lane_columns *rows, const solver_task *task,
                                        raygem_pose *poses) {
    return solve_samples(solve, MINIMAL_SIZE, rows, task, poses);
}
