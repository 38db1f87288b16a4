#include "solving.h"

static int solve(raygem_pose_kind kind, const match *rows, const solver_task *task, size_t first,
                 hypothesis *found) {
    (void)kind;
    (void)first;
    const real threshold_rad = (real)task->threshold_rad;
    const int slots = three_line_motions(rows, threshold_rad, found);
    for (int k = 0; k < slots; k++) {
        found[k] = fitted_to_own_origins(rows, found[k], threshold_rad);
    }
    return slots;
}

size_t RAYGEM_ISA_SYMBOL(three_lines)(const lane_columns *rows, const solver_task *task,
                                      raygem_pose *poses) {
    return solve_samples(solve, MINIMAL_SIZE, rows, task, poses);
}
