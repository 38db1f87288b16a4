#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/progress.h"
#include "commands/arguments.h"
#include "commands/commands.h"
#include "commands/correction.h"
#include "table/reader.h"

/* A CPU batch stays in cache from reading to writing. A GPU wants fewer and larger ones. */
enum { CPU_BATCH_SIZE = 2048, CUDA_BATCH_SIZE = 32768, CUDA_THREADS = 2 };
enum { STATUS_COUNT = RAYGEM_ZERO_SCALE + 1 };

typedef struct correct_job {
    raygem_correct_options options;
    text_options text;
    destination destination;
    const char *report_path;
    int threads;
    bool up_to_scale, quiet;

    table_reader reader;
    table_writer writer;
    sink report;
    progress meter;
    uint64_t total, with_status[STATUS_COUNT];
} correct_job;

static findings findings_of(const correct_job *job, buffer *memory, size_t count) {
    return place_findings(memory, job->reader.real_size, count, job->report_path != NULL);
}

static bool read_matrices(void *context, batch *next) {
    correct_job *job = context;
    const size_t capacity =
        job->options.backend == RAYGEM_BACKEND_CUDA ? CUDA_BATCH_SIZE : CPU_BATCH_SIZE;
    void *values = reserve(&next->values, capacity * MATRIX_SIZE * job->reader.real_size);
    const bool ok = read_table(&job->reader, values, NULL, capacity, &next->count);
    next->share = share_read(&job->reader);
    return ok;
}

static bool correct_matrices(void *context, batch *current) {
    const correct_job *job = context;
    const findings found = findings_of(job, &current->results, current->count);
    if (!correct_in_place(current->values.bytes, current->count, &found, &job->options)) {
        return false;
    }
    encode_batch(&job->writer, current);
    current->report.size = 0;
    if (job->report_path != NULL) {
        append_report(&current->report, &found, current->first, current->count);
    }
    return true;
}

static bool write_matrices(void *context, batch *finished) {
    correct_job *job = context;
    const uint8_t *status = findings_of(job, &finished->results, finished->count).status;
    for (size_t i = 0; i < finished->count; i++) {
        job->with_status[status[i] < STATUS_COUNT ? status[i] : RAYGEM_NOT_CERTIFIED]++;
    }
    job->total += finished->count;
    update_progress(&job->meter, job->total, finished->share);
    return write_batch(&job->writer, finished) &&
           sink_write(&job->report, finished->report.bytes, finished->report.size);
}

static bool open_output(correct_job *job) {
    const table_reader *reader = &job->reader;
    const npy_shape *shape = reader->format == READS_NPY ? &reader->npy.header.shape : NULL;
    if (!open_writer(&job->writer, job->destination, reader->real_size, shape)) {
        return false;
    }
    sink *output = &job->writer.output;
    output->holds_only_copy = sink_overwrites(output, &reader->input.status);
    return !output->holds_only_copy || sink_is_draft(output) ||
           FAIL_USAGE("%s is the input; to correct a file in place, name it with -o", output->name);
}

static bool open_report(correct_job *job) {
    if (job->report_path == NULL) {
        return true;
    }
    if (!open_sink(&job->report, job->report_path)) {
        return false;
    }
    if (sink_overwrites(&job->report, &job->reader.input.status)) {
        return FAIL_USAGE("the report would overwrite the input, %s", job->reader.input.name);
    }
    if (sinks_collide(&job->report, &job->writer.output)) {
        return FAIL_USAGE("the report and the matrices would both go to %s", job->report.name);
    }
    return sink_write(&job->report, REPORT_HEADER, strlen(REPORT_HEADER));
}

static bool stream_matrices(correct_job *job) {
    const bool prints = isatty(job->writer.output.descriptor) || isatty(job->report.descriptor);
    job->meter.enabled &= !prints;
    const bool on_cuda = job->options.backend == RAYGEM_BACKEND_CUDA && job->threads != 1;
    const pipeline stages = {read_matrices, correct_matrices, write_matrices, job};
    const bool ok = run_pipeline(&stages, on_cuda ? CUDA_THREADS : job->threads);
    erase_progress(&job->meter);
    return ok;
}

static bool correct_file(correct_job *job, const char *path) {
    job->writer = CLOSED_WRITER;
    job->report = CLOSED_SINK;
    const bool ok = open_table(&job->reader, path, &matrix_schema, job->text) && open_output(job) &&
                    open_report(job) && start_writing(&job->writer) && stream_matrices(job) &&
                    finish_writing(&job->writer) &&
                    commit_sinks(&job->writer.output, job->report_path ? &job->report : NULL);
    close_sink(&job->report);
    close_writer(&job->writer);
    close_table(&job->reader);
    return ok;
}

static void print_summary(const correct_job *job) {
    static const char *const outcomes[STATUS_COUNT] = {"certified", "not certified", "not finite",
                                                       "of zero scale"};
    buffer line = {0};
    append_format(&line, "raygem: %" PRIu64 " %s in %.3f s (%s, %s)", job->total,
                  job->total == 1 ? "matrix" : "matrices", elapsed_s(&job->meter),
                  job->reader.real_size == sizeof(float) ? "float32" : "float64",
                  job->options.backend == RAYGEM_BACKEND_CUDA ? "cuda" : raygem_isa());
    for (size_t status = 0; status < STATUS_COUNT; status++) {
        if (job->with_status[status] > 0) {
            append_format(&line, ", %" PRIu64 " %s", job->with_status[status], outcomes[status]);
        }
    }
    fprintf(stderr, "%s\n", line.bytes);
    free_buffer(&line);
}

static const char description[] =
    "Corrects each 6x6 matrix of IN to the nearest generalized essential matrix.\n"
    "IN is NPY, or text with 36 numbers a row or in 6x6 blocks; - is standard input.\n"
    "OUT is .npy, .txt, .csv or .tsv; any other name, and -, keeps the format of IN.\n"
    "Without -o the matrices are printed, one a row. OUT may be IN.";

exit_code run_correct(int argc, char **argv) {
    correct_job job = {.options = raygem_correct_defaults()};
    const command_option options[] = {
        output_option(&job.destination.path),
        format_option(&job.destination.format),
        {"report", 0, OPTION_PATH, &job.report_path, "FILE", "write a CSV row for each matrix"},
        {"method", 0, OPTION_CHOICE, &job.options.method, "certified|descent",
         "the global optimum (default), or a local one"},
        {"up-to-scale", 0, OPTION_FLAG, &job.up_to_scale, NULL, "fit the scale and sign too"},
        {"tolerance", 0, OPTION_REAL, &job.options.tolerance, "X", "stop once R moves less"},
        {"max-iterations", 0, OPTION_INT, &job.options.max_iterations, "N", "for each matrix"},
        backend_option(&job.options.backend),
        threads_option(&job.threads),
        decimal_option(&job.text.decimal),
        header_option(&job.text.header),
        quiet_option(&job.quiet)};
    const command_syntax syntax = {" IN [-o OUT] [OPTION]...", description, options,
                                   COUNT_OF(options),          "IN",        false};
    operands input;
    exit_code code;
    if (!parse_arguments(&syntax, argc, argv, &input, &code)) {
        return code;
    }
    job.options.up_to_scale = job.up_to_scale;
    job.options.threads = 1; /* each of the pipeline's threads corrects its own batch */
    job.meter = start_progress("matrices", !job.quiet);
    const bool ok = library_ran(raygem_describe_backend(job.options.backend, NULL, 0)) &&
                    correct_file(&job, input.items[0]);
    if (ok && !job.quiet) {
        print_summary(&job);
    }
    return conclude(ok);
}
