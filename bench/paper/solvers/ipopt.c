/* The constrained form by an interior-point method: Ipopt, with the exact sparse Hessian. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <IpStdCInterface.h>

#include "../measure.h"
#include "constrained.h"

typedef struct ipopt_state {
    IpoptProblem ipopt;
    const problem *task;
    int iterations;
} ipopt_state;

static const double ZEROS[UNKNOWNS * UNKNOWNS];

/* Ipopt asks for the places of the entries first, and for their values later. */
static bool hand_over(const sparse_matrix *matrix, int *rows, int *columns, double *values) {
    const size_t count = (size_t)matrix->count;
    if (values == NULL) {
        memcpy(rows, matrix->rows, count * sizeof *rows);
        memcpy(columns, matrix->columns, count * sizeof *columns);
    } else {
        memcpy(values, matrix->values, count * sizeof *values);
    }
    return true;
}

/* Ipopt fixes these signatures. */
/* NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter) */
static Bool objective(int n, double *x, Bool is_new, double *value, void *state) {
    *value = evaluate_objective(((ipopt_state *)state)->task, x, NULL);
    return true;
}

static Bool gradient(int n, double *x, Bool is_new, double *values, void *state) {
    evaluate_objective(((ipopt_state *)state)->task, x, values);
    return true;
}

static Bool constraints(int n, double *x, Bool is_new, int m, double *values, void *state) {
    evaluate_constraints(x, values);
    return true;
}

static Bool jacobian(int n, double *x, Bool is_new, int m, int count, int *rows, int *columns,
                     double *values, void *state) {
    sparse_matrix matrix;
    sparse_jacobian(values == NULL ? ZEROS : x, &matrix);
    return hand_over(&matrix, rows, columns, values);
}

static Bool hessian(int n, double *x, Bool is_new, double objective_factor, int m,
                    double *multipliers, Bool are_new, int count, int *rows, int *columns,
                    double *values, void *state) {
    sparse_matrix matrix;
    lagrangian_hessian(((ipopt_state *)state)->task->weights, objective_factor,
                       values == NULL ? ZEROS : multipliers, &matrix);
    return hand_over(&matrix, rows, columns, values);
}

static Bool note_iteration(int mode, int iteration, double value, double primal, double dual,
                           double barrier, double step, double regularization, double dual_step,
                           double primal_step, int trials, void *state) {
    ((ipopt_state *)state)->iterations = iteration;
    return true;
}
/* NOLINTEND(misc-unused-parameters,readability-non-const-parameter) */

static IpoptProblem create_problem(bool weighted) {
    double lower[UNKNOWNS];
    double upper[UNKNOWNS];
    for (int i = 0; i < UNKNOWNS; i++) {
        upper[i] = 1e20; /* Ipopt's infinity */
        lower[i] = -upper[i];
    }
    double equalities[CONSTRAINTS] = {0};
    sparse_matrix first;
    sparse_matrix second;
    sparse_jacobian(ZEROS, &first);
    lagrangian_hessian(weighted ? ZEROS : NULL, 1, ZEROS, &second);
    return CreateIpoptProblem(UNKNOWNS, lower, upper, CONSTRAINTS, equalities, equalities,
                              first.count, second.count, 0, objective, constraints, gradient,
                              jacobian, hessian);
}

static void *open_ipopt(solver_settings settings) {
    ipopt_state *state = allocate(1, sizeof *state);
    IpoptProblem ipopt = state->ipopt = create_problem(settings.weighted);
    const double overall = fmax(settings.tolerance, settings.constraint_tolerance);
    require(ipopt != NULL && AddIpoptNumOption(ipopt, "tol", overall) &&
                AddIpoptNumOption(ipopt, "dual_inf_tol", settings.tolerance) &&
                AddIpoptNumOption(ipopt, "constr_viol_tol", settings.constraint_tolerance) &&
                AddIpoptIntOption(ipopt, "max_iter", ITERATION_CAP) &&
                AddIpoptIntOption(ipopt, "print_level", 0) &&
                AddIpoptStrOption(ipopt, "sb", "yes") &&
                SetIntermediateCallback(ipopt, note_iteration),
            "Ipopt refused its set-up");
    return state;
}

static solution solve(void *context, const problem *task) {
    ipopt_state *state = context;
    state->task = task;
    solution result;
    memcpy(result.matrix, task->start, sizeof result.matrix);
    const enum ApplicationReturnStatus outcome =
        IpoptSolve(state->ipopt, result.matrix, NULL, NULL, NULL, NULL, NULL, state);
    result.iterations = state->iterations;
    result.converged = outcome == Solve_Succeeded || outcome == Solved_To_Acceptable_Level ||
                       outcome == Search_Direction_Becomes_Too_Small;
    return result;
}

static void close_ipopt(void *state) {
    FreeIpoptProblem(((ipopt_state *)state)->ipopt);
    free(state);
}

const solver interior_point_solver = {"interior-point", open_ipopt, solve, close_ipopt};
