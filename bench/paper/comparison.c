/* The paper's comparison of correctors, by noise and by tolerance, as CSV. */
#include <stdio.h>
#include <stdlib.h>

#include <support/geometry.h>

#include "measure.h"
#include "pose.h"
#include "solvers/constrained.h"
#include "solvers/ours.h"
#include "trials.h"

/* A result is optimal if its distance is this near the least, relative to 1 + |A|, and it keeps the
 * constraints as closely. */
static const double OPTIMAL_WITHIN = 1e-6;

typedef struct effort {
    size_t trials;
    size_t sqp_trials; /* by far the slowest solver takes only the first of the trials */
    size_t grid_step;  /* 2 leaves out every other noise level and tolerance */
} effort;

typedef struct cell {
    const char *sweep;
    double noise, tolerance;
    trial_set trials;
} cell;

typedef struct tally {
    size_t optimal, failed, reflected;
    double iterations, violation;
} tally;

static void judge(const double a[36], const double optimum[36], const solution *found, tally *sum) {
    const double slack = OPTIMAL_WITHIN * (1 + norm_of(a, 36));
    const double excess = distance_between(a, found->matrix, 36) - distance_between(a, optimum, 36);
    const double violation = largest_violation(found->matrix);
    const bool reflected = determinant(pose_of_matrix(found->matrix).rotation) < 0;
    sum->optimal += !reflected && fabs(excess) <= slack && violation <= slack;
    sum->failed += !found->converged;
    sum->reflected += reflected;
    sum->iterations += found->iterations;
    sum->violation = fmax(sum->violation, violation);
}

static void print_row(const cell *c, const char *method, const char *call, const solution *found,
                      size_t count, double seconds) {
    tally sum = {0};
    double *errors = allocate(count, sizeof *errors);
    for (size_t i = 0; i < count; i++) {
        judge(c->trials.matrices[i], c->trials.optima[i], &found[i], &sum);
        errors[i] = fmin(distance_between(found[i].matrix, c->trials.optima[i], 36), INFINITY);
    }
    const double n = (double)count;
    printf("%s,%g,%g,%s,%s,%zu,%.4g,%.4g,%.4g,%.4g,%.4g,%.3g,%.3g\n", c->sweep, c->noise,
           c->tolerance, method, call, count, 1e9 * seconds / n, sum.iterations / n,
           (double)sum.optimal / n, (double)sum.failed / n, (double)sum.reflected / n,
           median(errors, count), sum.violation);
    free(errors);
}

typedef struct single_calls {
    const solver *method;
    void *state;
    const trial_set *trials;
    size_t count;
    solution *found;
} single_calls;

static void solve_each(void *context) {
    const single_calls *calls = context;
    for (size_t i = 0; i < calls->count; i++) {
        const problem task = {calls->trials->matrices[i], NULL, calls->trials->starts[i]};
        calls->found[i] = calls->method->solve(calls->state, &task);
    }
}

/* The least of a few passes, or one pass where that is long enough to average itself out. */
static double best_seconds(void (*work)(void *context), void *context) {
    double best = INFINITY;
    double spent = 0;
    for (int pass = 0; pass < 10 && spent < 0.05; pass++) {
        const double seconds = seconds_for(work, context);
        best = fmin(best, seconds);
        spent += seconds;
    }
    return best;
}

static void measure_single_calls(const cell *c, const solver *method, size_t count) {
    const solver_settings settings = {c->tolerance, c->tolerance, false};
    single_calls calls = {method, method->open(settings), &c->trials, 1,
                          allocate(count, sizeof(solution))};
    solve_each(&calls); /* the first call loads code and sizes buffers */
    calls.count = count;
    const double seconds = best_seconds(solve_each, &calls);
    print_row(c, method->name, "single", calls.found, count, seconds);
    method->close(calls.state);
    free(calls.found);
}

typedef struct batch_call {
    const trial_set *trials;
    raygem_correct_options options;
    raygem_outputs_f64 outputs;
} batch_call;

static void solve_all(void *context) {
    const batch_call *call = context;
    require_ok(raygem_correct_f64(call->trials->matrices[0], NULL, call->trials->count,
                                  &call->outputs, &call->options));
}

static void measure_batch(const cell *c, const char *name, raygem_method method) {
    const size_t count = c->trials.count;
    batch_call call = {&c->trials, one_thread_options(method, c->tolerance),
                       raygem_no_outputs_f64()};
    call.outputs.matrix = allocate(count, 36 * sizeof(double));
    call.outputs.iterations = allocate(count, sizeof(uint32_t));
    const double seconds = best_seconds(solve_all, &call);

    solution *found = allocate(count, sizeof *found);
    for (size_t i = 0; i < count; i++) {
        memcpy(found[i].matrix, call.outputs.matrix + 36 * i, sizeof found[i].matrix);
        found[i].iterations = (int)call.outputs.iterations[i];
        found[i].converged = found[i].iterations < ITERATION_CAP;
    }
    print_row(c, name, "batch", found, count, seconds);
    free(found);
    free(call.outputs.iterations);
    free(call.outputs.matrix);
}

static void measure_cell(const char *sweep, double noise, double tolerance, effort e) {
    const cell c = {sweep, noise, tolerance, make_trials(e.trials, noise)};
    measure_batch(&c, certified_solver.name, RAYGEM_METHOD_CERTIFIED);
    measure_batch(&c, descent_solver.name, RAYGEM_METHOD_DESCENT);
    for (size_t i = 0; i < CORRECTOR_COUNT; i++) {
        const solver *method = CORRECTORS[i];
        measure_single_calls(&c, method, method == &sqp_solver ? e.sqp_trials : e.trials);
    }
    free_trials(c.trials);
    fflush(stdout);
}

static effort effort_from(int argc, char **argv) {
    if (argc == 1) {
        return (effort){1000, 100, 1};
    }
    if (argc == 2 && strcmp(argv[1], "--quick") == 0) {
        return (effort){40, 5, 2};
    }
    require(argc == 2 && strcmp(argv[1], "--thorough") == 0,
            "usage: bench_paper_comparison [--quick | --thorough]");
    return (effort){1000, 1000, 1};
}

int main(int argc, char **argv) {
    const double noise_levels[] = {1e-3, 1e-2, 0.1, 0.3, 1, 3, 10};
    const double tolerances[] = {1e-15, 1e-12, 1e-9, 1e-6, 1e-3, 1};
    const effort e = effort_from(argc, argv);
    puts("sweep,noise,tolerance,method,call,trials,mean_ns,mean_iterations,optimal_share,"
         "failed_share,reflected_share,median_error,largest_violation");
    for (size_t i = 0; i < LENGTH(noise_levels); i += e.grid_step) {
        measure_cell("noise", noise_levels[i], 1e-9, e);
        measure_cell("noise", noise_levels[i], 1e-6, e);
    }
    for (size_t i = 0; i < LENGTH(tolerances); i += e.grid_step) {
        measure_cell("tolerance", 0.1, tolerances[i], e);
        measure_cell("tolerance", 0.5, tolerances[i], e);
    }
    return EXIT_SUCCESS;
}
