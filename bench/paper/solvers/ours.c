#include "ours.h"

#include <stdlib.h>

#include "../measure.h"
#include "../pose.h"
#include "solver.h"

raygem_correct_options one_thread_options(raygem_method method, double tolerance) {
    raygem_correct_options options = raygem_correct_defaults();
    options.backend = RAYGEM_BACKEND_CPU;
    options.threads = 1;
    options.method = method;
    options.tolerance = tolerance;
    options.max_iterations = ITERATION_CAP;
    return options;
}

void procrustes_start(const double matrix[36], double start[36]) {
    /* Without A11, the correction is the Procrustes problem. */
    double rotation_blocks[36] = {0};
    put_block(rotation_blocks + BLOCK_12, 6, block_at(matrix + BLOCK_12, 6));
    put_block(rotation_blocks + BLOCK_21, 6, block_at(matrix + BLOCK_21, 6));
    double rotation[9];
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    outputs.rotation = rotation;
    require_ok(raygem_correct_f64(rotation_blocks, NULL, 1, &outputs, NULL));
    matrix_of_pose(with_best_translation(mat3_at(rotation), matrix), start);
}

static void *open_method(raygem_method method, solver_settings settings) {
    raygem_correct_options *options = allocate(1, sizeof *options);
    *options = one_thread_options(method, settings.tolerance);
    return options;
}

static void *open_certified(solver_settings settings) {
    return open_method(RAYGEM_METHOD_CERTIFIED, settings);
}

static void *open_descent(solver_settings settings) {
    return open_method(RAYGEM_METHOD_DESCENT, settings);
}

/* The task's start is not used: ours find their own, on the clock. */
static solution solve(void *options, const problem *task) {
    solution result;
    uint32_t iterations = 0;
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    outputs.matrix = result.matrix;
    outputs.iterations = &iterations;
    require_ok(raygem_correct_f64(task->target, NULL, 1, &outputs, options));
    result.iterations = (int)iterations;
    result.converged = iterations < ITERATION_CAP;
    return result;
}

const solver certified_solver = {"certified", open_certified, solve, free};
const solver descent_solver = {"descent", open_descent, solve, free};
