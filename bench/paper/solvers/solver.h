/* One interface to every solver in the comparison. */
#ifndef BENCH_PAPER_SOLVER_H
#define BENCH_PAPER_SOLVER_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* cminpack and NLopt can only be capped by their evaluations of the objective. */
enum { ITERATION_CAP = 400, EVALUATION_CAP = 4 * ITERATION_CAP };

/* Minimise (x - target)' W (x - target) / 2 over the generalized essential matrices x. */
typedef struct problem {
    const double *target;
    const double *weights; /* W, 36x36 and symmetric; NULL is the identity: a correction */
    const double *start;
} problem;

typedef struct solution {
    double matrix[36];
    int iterations;
    bool converged; /* in the solver's own opinion */
} solution;

typedef struct solver_settings {
    double tolerance;            /* on the step; for Ipopt, on the Lagrangian's gradient */
    double constraint_tolerance; /* ALGLIB has none */
    bool weighted;               /* only the three constrained solvers take weights */
} solver_settings;

/* What can be made once for many problems is made in `open`, which is never timed. */
typedef struct solver {
    const char *name;
    void *(*open)(solver_settings settings);
    solution (*solve)(void *state, const problem *task);
    void (*close)(void *state);
} solver;

extern const solver certified_solver, descent_solver, so3_solver, se3_solver, interior_point_solver,
    sqp_solver, active_set_solver;

enum { CORRECTOR_COUNT = 7 };
static const solver *const CORRECTORS[CORRECTOR_COUNT] = {
    &certified_solver,      &descent_solver, &so3_solver,       &se3_solver,
    &interior_point_solver, &sqp_solver,     &active_set_solver};

#ifdef __cplusplus
}
#endif

#endif
