/* The constrained form by NLopt's SLSQP, which solves its subproblems by active sets. */
#include <stdlib.h>
#include <string.h>

#include <nlopt.h>

#include "../measure.h"
#include "constrained.h"

typedef struct nlopt_state {
    nlopt_opt nlopt;
    const problem *task;
    int gradients;
} nlopt_state;

static double objective(unsigned n, const double *x, double *gradient, void *context) {
    (void)n;
    nlopt_state *state = context;
    state->gradients += gradient != NULL;
    return evaluate_objective(state->task, x, gradient);
}

static void constraints(unsigned m, double *values, unsigned n, const double *x, double *jacobian,
                        void *context) {
    (void)m, (void)n, (void)context;
    evaluate_constraints(x, values);
    if (jacobian != NULL) {
        dense_jacobian(x, jacobian);
    }
}

static void *open_nlopt(solver_settings settings) {
    double allowed[CONSTRAINTS];
    for (int i = 0; i < CONSTRAINTS; i++) {
        allowed[i] = settings.constraint_tolerance;
    }
    nlopt_state *state = allocate(1, sizeof *state);
    nlopt_opt nlopt = state->nlopt = nlopt_create(NLOPT_LD_SLSQP, UNKNOWNS);
    require(nlopt != NULL && nlopt_set_min_objective(nlopt, objective, state) > 0 &&
                nlopt_add_equality_mconstraint(nlopt, CONSTRAINTS, constraints, NULL, allowed) >
                    0 &&
                nlopt_set_xtol_abs1(nlopt, settings.tolerance) > 0 &&
                nlopt_set_maxeval(nlopt, EVALUATION_CAP) > 0,
            "NLopt refused its set-up");
    return state;
}

static solution solve(void *context, const problem *task) {
    nlopt_state *state = context;
    state->task = task;
    state->gradients = 0;
    solution result;
    memcpy(result.matrix, task->start, sizeof result.matrix);
    double value = 0;
    const nlopt_result outcome = nlopt_optimize(state->nlopt, result.matrix, &value);
    result.iterations = state->gradients - 1;
    result.converged = outcome == NLOPT_SUCCESS || outcome == NLOPT_XTOL_REACHED ||
                       outcome == NLOPT_ROUNDOFF_LIMITED;
    return result;
}

static void close_nlopt(void *state) {
    nlopt_destroy(((nlopt_state *)state)->nlopt);
    free(state);
}

const solver active_set_solver = {"active-set", open_nlopt, solve, close_nlopt};
