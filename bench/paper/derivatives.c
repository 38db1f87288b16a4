/* Checks every analytic derivative that the peers are given against central differences. */
#include <stdio.h>
#include <stdlib.h>

#include <support/geometry.h>

#include "measure.h"
#include "pose.h"
#include "solvers/constrained.h"
#include "solvers/lie_forms.h"
#include "trials.h"

typedef void function(const void *context, const double *x, double *values);

typedef struct derivative {
    function *evaluate;
    const void *context;
    int inputs, outputs;
    const double *slopes; /* the one of output i by input j is at i * row_step + j * column_step */
    int row_step, column_step;
} derivative;

static void check(const char *name, derivative d, const double *at) {
    const double step = 1e-5;
    for (int j = 0; j < d.inputs; j++) {
        double x[UNKNOWNS];
        double above[UNKNOWNS];
        double below[UNKNOWNS];
        memcpy(x, at, (size_t)d.inputs * sizeof *x);
        x[j] = at[j] + step;
        d.evaluate(d.context, x, above);
        x[j] = at[j] - step;
        d.evaluate(d.context, x, below);
        for (int i = 0; i < d.outputs; i++) {
            const double slope = d.slopes[i * d.row_step + j * d.column_step];
            const double difference = (above[i] - below[i]) / (2 * step);
            if (!(fabs(slope - difference) <= 1e-6 * (1 + fabs(difference)))) {
                fprintf(stderr, "error: %s, output %d by input %d: %.9g, by differences %.9g\n",
                        name, i, j, slope, difference);
                exit(EXIT_FAILURE);
            }
        }
    }
}

typedef struct lie_problem {
    const lie_form *form;
    const double *target;
} lie_problem;

static void lie_residuals(const void *context, const double *x, double *values) {
    const lie_problem *task = context;
    task->form->residuals(task->target, x, values);
}

/* |A - E|² less the squared residuals, which must not depend on x. */
static void lie_remainder(const void *context, const double *x, double *value) {
    const lie_problem *task = context;
    double residuals[MOST_RESIDUALS];
    double essential[36];
    lie_residuals(task, x, residuals);
    task->form->to_matrix(task->target, x, essential);
    *value = square(distance_between(task->target, essential, 36));
    for (int i = 0; i < task->form->residual_count; i++) {
        *value -= square(residuals[i]);
    }
}

static void check_lie_form(const lie_form *form, const double *target, const double *start) {
    const lie_problem task = {form, target};
    const int n = form->parameter_count;
    const int m = form->residual_count;
    double x[MOST_PARAMETERS];
    double again[36];
    form->from_matrix(start, x);
    form->to_matrix(target, x, again);
    require(distance_between(start, again, 36) < 1e-9, "exponential coordinates moved the start");

    for (int pass = 0; pass < 2; pass++) {
        const double flat[MOST_PARAMETERS] = {0};
        double jacobian[MOST_RESIDUALS * MOST_PARAMETERS];
        form->jacobian(target, x, jacobian);
        check("Lie Jacobian", (derivative){lie_residuals, &task, n, m, jacobian, 1, m}, x);
        check("Lie objective", (derivative){lie_remainder, &task, n, 1, flat, 0, 1}, x);
        put_vec3(x, scaled(1e-3, vec3_at(x))); /* small angles take another branch */
    }
}

static void objective(const void *task, const double *x, double *value) {
    *value = evaluate_objective(task, x, NULL);
}

static void constraints(const void *unused, const double *x, double *values) {
    (void)unused;
    evaluate_constraints(x, values);
}

static const double OBJECTIVE_FACTOR = 0.7;

/* The task's start serves as arbitrary multipliers. */
static void lagrangian_gradient(const void *context, const double *x, double *gradient) {
    const problem *task = context;
    double jacobian[CONSTRAINTS * UNKNOWNS];
    evaluate_objective(task, x, gradient);
    dense_jacobian(x, jacobian);
    for (int j = 0; j < UNKNOWNS; j++) {
        gradient[j] *= OBJECTIVE_FACTOR;
        for (int i = 0; i < CONSTRAINTS; i++) {
            gradient[j] += task->start[i] * jacobian[UNKNOWNS * i + j];
        }
    }
}

static void check_constrained_form(const problem *task, const double *x) {
    enum { N = UNKNOWNS };
    double slopes[N * N];
    evaluate_objective(task, x, slopes);
    check("gradient", (derivative){objective, task, N, 1, slopes, N, 1}, x);
    dense_jacobian(x, slopes);
    check("Jacobian", (derivative){constraints, NULL, N, CONSTRAINTS, slopes, N, 1}, x);

    sparse_matrix hessian;
    lagrangian_hessian(task->weights, OBJECTIVE_FACTOR, task->start, &hessian);
    memset(slopes, 0, sizeof slopes);
    for (int i = 0; i < hessian.count; i++) {
        double *lower = &slopes[N * hessian.rows[i] + hessian.columns[i]];
        *lower += hessian.values[i];
        slopes[N * hessian.columns[i] + hessian.rows[i]] = *lower;
    }
    check("Hessian", (derivative){lagrangian_gradient, task, N, N, slopes, N, 1}, x);
}

int main(void) {
    const trial_set trials = make_trials(50, 0.5);
    double weights[UNKNOWNS * UNKNOWNS];
    for (int i = 0; i < UNKNOWNS * UNKNOWNS; i++) {
        const int row = i / UNKNOWNS;
        const int column = i % UNKNOWNS;
        weights[i] = 1.0 / (1 + row + column);
    }
    for (size_t i = 2; i < trials.count; i++) {
        const double *target = trials.matrices[i];
        const double *multipliers = trials.matrices[i - 1];
        const double *x = trials.matrices[i - 2];
        require(largest_violation(trials.starts[i]) < 1e-12, "a pose violates the constraints");
        check_lie_form(&so3_form, target, trials.starts[i]);
        check_lie_form(&se3_form, target, trials.starts[i]);
        check_constrained_form(&(problem){target, NULL, multipliers}, x);
        check_constrained_form(&(problem){target, weights, multipliers}, x);
    }
    free_trials(trials);
    return EXIT_SUCCESS;
}
