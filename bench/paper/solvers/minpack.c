/* The unconstrained forms by Levenberg-Marquardt: cminpack's lmder. */
#include <stdlib.h>

#include <cminpack.h>

#include "../measure.h"
#include "lie_forms.h"
#include "solver.h"

typedef struct minpack_state {
    const lie_form *form;
    double tolerance;
    const double *target;
} minpack_state;

static void *open_form(const lie_form *form, solver_settings settings) {
    minpack_state *state = allocate(1, sizeof *state);
    *state = (minpack_state){form, settings.tolerance, NULL};
    return state;
}

static void *open_so3(solver_settings settings) { return open_form(&so3_form, settings); }
static void *open_se3(solver_settings settings) { return open_form(&se3_form, settings); }

static int evaluate(void *context, int m, int n, const double *x, double *residuals,
                    double *jacobian, int stride, int request) {
    (void)m, (void)n, (void)stride;
    const minpack_state *state = context;
    if (request == 2) {
        state->form->jacobian(state->target, x, jacobian);
    } else {
        state->form->residuals(state->target, x, residuals);
    }
    return 0;
}

static solution solve(void *context, const problem *task) {
    enum { BAD_INPUT = 0, TOO_MANY_EVALUATIONS = 5, SCALE_BY_ITSELF = 1, FIRST_RADIUS = 100 };
    minpack_state *state = context;
    const lie_form *form = state->form;
    state->target = task->target;

    double x[MOST_PARAMETERS];
    double residuals[MOST_RESIDUALS];
    double jacobian[MOST_RESIDUALS * MOST_PARAMETERS];
    double work[6][MOST_RESIDUALS];
    int pivots[MOST_PARAMETERS];
    int evaluations = 0;
    solution result;
    form->from_matrix(task->start, x);
    const int outcome =
        lmder(evaluate, state, form->residual_count, form->parameter_count, x, residuals, jacobian,
              form->residual_count, 0, state->tolerance, 0, EVALUATION_CAP, work[0],
              SCALE_BY_ITSELF, FIRST_RADIUS, 0, &evaluations, &result.iterations, pivots, work[1],
              work[2], work[3], work[4], work[5]);
    form->to_matrix(task->target, x, result.matrix);
    result.converged = outcome != BAD_INPUT && outcome != TOO_MANY_EVALUATIONS;
    return result;
}

const solver so3_solver = {"so(3)", open_so3, solve, free};
const solver se3_solver = {"se(3)", open_se3, solve, free};
