/* The correction's entry points: they check a call and hand it to a back end. */
#include <math.h>

#include "backend/correct_job.h"
#include "backend/error.h"
#include "sized_struct.h"

static const raygem_correct_options defaults = {.struct_size = sizeof defaults, .device = -1};

static const char *const output_names[RAYGEM_OUTPUT_COUNT] = {
    "outputs.matrix", "outputs.rotation", "outputs.translation", "outputs.distance",
    "outputs.scale",  "outputs.gap",      "outputs.iterations",  "outputs.status"};

void raygem_init_correct_options(raygem_correct_options *options, size_t struct_size) {
    raygem_write_sized(options, struct_size, &defaults);
}

const char *raygem_status_name(raygem_status status) {
    static const char *const names[] = {"certified", "not_certified", "not_finite", "zero_scale"};
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown";
}

static const char *fault_in_options(const raygem_correct_options *options) {
    if ((unsigned)options->backend > RAYGEM_BACKEND_CUDA) {
        return "options.backend is not a raygem_backend";
    }
    if ((unsigned)options->method > RAYGEM_METHOD_DESCENT) {
        return "options.method is not a raygem_method";
    }
    if ((unsigned)options->memory > RAYGEM_MEMORY_DEVICE) {
        return "options.memory is not a raygem_memory";
    }
    if (options->threads < 0) {
        return "options.threads is negative";
    }
    if (options->max_iterations < 0) {
        return "options.max_iterations is negative";
    }
    if (!isfinite(options->tolerance) || options->tolerance < 0) {
        return "options.tolerance must be finite and not negative";
    }
    if (options->device < -1 || options->device > INT32_MAX) {
        return "options.device must be a device ordinal or -1";
    }
    if (options->memory == RAYGEM_MEMORY_DEVICE && options->backend == RAYGEM_BACKEND_CPU) {
        return "options.memory is the device's, which the CPU back end cannot read";
    }
    return NULL;
}

typedef struct span {
    const char *name;
    uintptr_t begin, end;
} span;

static span span_of(const raygem_correct_job *job, const char *name, const void *array, int shape) {
    const size_t size = array ? job->count * raygem_output_size(shape, job->real_size) : 0;
    return (span){name, (uintptr_t)array, (uintptr_t)array + size};
}

static raygem_error check_overlaps(const raygem_correct_job *job) {
    /* Each input stands at the index of the output that may replace it. */
    span spans[2 + RAYGEM_OUTPUT_COUNT] = {
        span_of(job, "matrices", job->matrices, RAYGEM_OUTPUT_MATRIX),
        span_of(job, "start_rotations", job->start_rotations, RAYGEM_OUTPUT_ROTATION)};
    int span_count = 2;
    for (int output = 0; output < RAYGEM_OUTPUT_COUNT; output++) {
        if (job->outputs[output] == NULL) {
            continue;
        }
        const span written = span_of(job, output_names[output], job->outputs[output], output);
        for (int i = 0; i < span_count; i++) {
            const int in_place = i < 2 && i == output && written.begin == spans[i].begin;
            if (!in_place && written.begin < spans[i].end && spans[i].begin < written.end) {
                return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s overlaps %s", written.name,
                                   spans[i].name);
            }
        }
        spans[span_count++] = written;
    }
    return RAYGEM_OK;
}

static raygem_error check_and_run(raygem_correct_job *job, const raygem_correct_options *options) {
    job->options = defaults;
    if (options != NULL) {
        const raygem_error error = raygem_read_sized(
            &job->options, options, RAYGEM_SIZE_THROUGH(raygem_correct_options, stream), "options");
        if (error != RAYGEM_OK) {
            return error;
        }
    }
    const char *fault = fault_in_options(&job->options);
    if (fault != NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s", fault);
    }
    if (job->count > 0 && job->matrices == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "matrices is NULL");
    }
    if (job->count > PTRDIFF_MAX / (36 * sizeof(double))) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "count is %zu, more than memory can hold",
                           job->count);
    }
    const raygem_error error = check_overlaps(job);
    return error != RAYGEM_OK ? error : raygem_dispatch_correct(job);
}

static raygem_error read_outputs(void *ours, const void *theirs) {
    if (theirs == NULL) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "outputs is NULL");
    }
    return raygem_read_sized(ours, theirs, RAYGEM_SIZE_THROUGH(raygem_outputs_f64, status),
                             "outputs");
}

#define JOB(out)                                                                                   \
    {                                                                                              \
        .real_size = sizeof *matrices, .count = count, .matrices = matrices,                       \
        .start_rotations = start_rotations,                                                        \
        .outputs = {(out).matrix, (out).rotation, (out).translation, (out).distance,               \
                    (out).scale,  (out).gap,      (out).iterations,  (out).status},                \
    }

raygem_error raygem_correct_f64(const double *matrices, const double *start_rotations, size_t count,
                                const raygem_outputs_f64 *outputs,
                                const raygem_correct_options *options) {
    raygem_outputs_f64 wanted = raygem_no_outputs_f64();
    const raygem_error error = read_outputs(&wanted, outputs);
    raygem_correct_job job = JOB(wanted);
    return error != RAYGEM_OK ? error : check_and_run(&job, options);
}

raygem_error raygem_correct_f32(const float *matrices, const float *start_rotations, size_t count,
                                const raygem_outputs_f32 *outputs,
                                const raygem_correct_options *options) {
    raygem_outputs_f32 wanted = raygem_no_outputs_f32();
    const raygem_error error = read_outputs(&wanted, outputs);
    raygem_correct_job job = JOB(wanted);
    return error != RAYGEM_OK ? error : check_and_run(&job, options);
}
