/* The paper's constrained form, in the 36 entries of X, with its derivatives.
 *
 * The paper counts 33 constraints, of which three repeat others. The 30 here are independent, as
 * the solvers require. Like the paper's, they admit det R = -1. */
#ifndef BENCH_PAPER_CONSTRAINED_H
#define BENCH_PAPER_CONSTRAINED_H

#include "solver.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    UNKNOWNS = 36,
    QUADRATIC_CONSTRAINTS = 12, /* these come first */
    LINEAR_CONSTRAINTS = 18,
    CONSTRAINTS = QUADRATIC_CONSTRAINTS + LINEAR_CONSTRAINTS,
    MOST_ENTRIES = 1024
};

/* A sparse matrix. Entries at one place add up, and their places never depend on the values. */
typedef struct sparse_matrix {
    int count;
    int rows[MOST_ENTRIES], columns[MOST_ENTRIES];
    double values[MOST_ENTRIES];
} sparse_matrix;

/* Returns the objective. `gradient` may be NULL. */
double evaluate_objective(const problem *task, const double *x, double *gradient);

void evaluate_constraints(const double *x, double values[CONSTRAINTS]);
void sparse_jacobian(const double *x, sparse_matrix *jacobian);
void dense_jacobian(const double *x, double jacobian[CONSTRAINTS * UNKNOWNS]);

/* The lower triangle of the Hessian of objective_factor * objective + multipliers . constraints. */
void lagrangian_hessian(const double *weights, double objective_factor, const double *multipliers,
                        sparse_matrix *hessian);

double largest_violation(const double *x);

#ifdef __cplusplus
}
#endif

#endif
