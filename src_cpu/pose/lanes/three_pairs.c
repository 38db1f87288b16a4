#include "solving.h"

static int solve(raygem_pose_kind kind, const match *rows, const solver_task *task, size_t first,
                 hypothesis *found) {
    (void)kind;
    (void)first;
    *found = three_pair_motion(rows, splat_pose(task->leader).rotation);
    return 1;
}

size_t RAYGEM_ISA_SYMBOL(three_pairs)(const lane_columns *rows, const solver_task *task,
                                      raygem_pose *poses) {
    return solve_samples(solve, 3, rows, task, poses);
}
