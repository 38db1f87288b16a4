/* The paper's pose methods and ours on the frames of standard input, as CSV. */
#include <stdlib.h>

#include "frame.h"
#include "measure.h"
#include "pose.h"
#include "solvers/constrained.h"
#include "solvers/ours.h"

/* The paper gives the tolerances on the constraints, and changes nothing else between the fits. */
static const solver_settings FULL = {1e-6, 1e-9, true};
static const solver_settings WITHOUT_CONSTRAINTS = {1e-6, 1e-1, true};
/* Another reading of "without constraints": stop early in every respect. */
static const solver_settings HASTY = {1e-1, 1e-1, true};
static const solver_settings CORRECTION = {1e-9, 1e-9, false};

/* A solver, opened once for all frames. */
typedef struct stage {
    const solver *method;
    void *state;
} stage;

typedef struct step {
    stage by;
    const frame *f;
    const double *matrix, *start; /* for a correction */
    solution found;
    const char *status; /* from our estimators; a solver says only whether it converged */
} step;

static stage open_stage(const solver *method, solver_settings settings) {
    return (stage){method, method->open(settings)};
}

static void close_stage(stage s) { s.method->close(s.state); }

static void start_matrix(const frame *f, double matrix[36]) {
    matrix_of_pose((pose){mat3_at(f->start.rotation), vec3_at(f->start.translation)}, matrix);
}

static void fit(void *context) {
    step *s = context;
    const double origin[36] = {0};
    double weights[36 * 36];
    double start[36];
    incidence_weights(s->f, weights);
    start_matrix(s->f, start);
    s->found = s->by.method->solve(s->by.state, &(problem){origin, weights, start});
}

static void correct(void *context) {
    step *s = context;
    s->found = s->by.method->solve(s->by.state, &(problem){s->matrix, NULL, s->start});
}

static void keep_result(step *s, const raygem_pose_result *result) {
    memcpy(s->found.matrix, result->essential, sizeof s->found.matrix);
    s->found.iterations = (int)result->iterations;
    s->status = raygem_pose_status_name(result->status);
}

static raygem_pose_options pose_options(const frame *f) {
    raygem_pose_options options = raygem_pose_defaults(f->threshold_rad);
    options.backend = RAYGEM_BACKEND_CPU;
    options.threads = 1;
    return options;
}

static void estimate_robustly(void *context) {
    step *s = context;
    const raygem_pose_options options = pose_options(s->f);
    raygem_pose_result result;
    require_ok((s->f->kind == RAYGEM_RELATIVE_POSE ? raygem_relative_pose : raygem_absolute_pose)(
        s->f->rows, s->f->row_count, &options, &result, NULL));
    keep_result(s, &result);
}

static void refine(void *context) {
    step *s = context;
    const raygem_pose_options options = pose_options(s->f);
    raygem_pose_result result;
    require_ok(raygem_refine_pose(s->f->kind, s->f->rows, s->f->row_count, &s->f->start, &options,
                                  &result, NULL));
    keep_result(s, &result);
}

static void print_row(size_t index, const char *method, const char *corrector, const step *s,
                      double seconds, double correction_seconds) {
    const solution *found = &s->found;
    const char *outcome = found->converged ? "ok" : "gave_up";
    const pose p = pose_of_matrix(found->matrix);
    double numbers[12];
    put_mat3(numbers, p.rotation);
    put_vec3(numbers + 9, p.translation);
    printf("%zu,%s,%s,%.4g,%.4g,%d,%s,%.3g", index, method, corrector,
           1e6 * (seconds + correction_seconds), 1e6 * correction_seconds, found->iterations,
           s->status != NULL ? s->status : outcome, largest_violation(found->matrix));
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        printf(",%.17g", numbers[i]);
    }
    putchar('\n');
}

static double measure(size_t index, const char *method, void (*work)(void *context), step *s) {
    const double seconds = seconds_for(work, s);
    print_row(index, method, "", s, seconds, 0);
    return seconds;
}

typedef struct stages {
    stage full, hasty, loose, correctors[CORRECTOR_COUNT];
} stages;

static void measure_frame(size_t index, const frame *f, const stages *all) {
    measure(index, "Full", fit, &(step){.by = all->full, .f = f});
    measure(index, "Hasty", fit, &(step){.by = all->hasty, .f = f});
    step loose = {.by = all->loose, .f = f};
    const double loose_seconds = measure(index, "WC", fit, &loose);
    double start[36];
    procrustes_start(loose.found.matrix, start);
    for (size_t i = 0; i < CORRECTOR_COUNT; i++) {
        step s = {.by = all->correctors[i], .matrix = loose.found.matrix, .start = start};
        const double seconds = seconds_for(correct, &s);
        s.found.converged &= loose.found.converged;
        print_row(index, "WC", s.by.method->name, &s, loose_seconds, seconds);
    }
    measure(index, "refine", refine, &(step){.f = f});
    measure(index, "RANSAC", estimate_robustly, &(step){.f = f});
}

int main(void) {
    stages all = {.full = open_stage(&interior_point_solver, FULL),
                  .hasty = open_stage(&interior_point_solver, HASTY),
                  .loose = open_stage(&interior_point_solver, WITHOUT_CONSTRAINTS)};
    for (size_t i = 0; i < CORRECTOR_COUNT; i++) {
        all.correctors[i] = open_stage(CORRECTORS[i], CORRECTION);
    }

    puts("frame,method,corrector,time_us,correction_us,iterations,status,violation,"
         "r00,r01,r02,r10,r11,r12,r20,r21,r22,tx,ty,tz");
    frame f;
    for (size_t index = 0; read_frame(stdin, &f); index++) {
        measure_frame(index, &f, &all);
        free(f.rows);
    }

    close_stage(all.full);
    close_stage(all.hasty);
    close_stage(all.loose);
    for (size_t i = 0; i < CORRECTOR_COUNT; i++) {
        close_stage(all.correctors[i]);
    }
    return EXIT_SUCCESS;
}
