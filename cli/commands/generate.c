#include "base/progress.h"
#include "commands/arguments.h"
#include "commands/commands.h"
#include "commands/synthetic.h"
#include "table/schema.h"

enum { BATCH_SIZE = 2048 };

typedef struct generate_job {
    uint64_t count, seed;
    double noise;
    enum { FLOAT64, FLOAT32 } type;
    destination destination;
    int threads;
    bool quiet;

    table_writer writer;
    progress meter;
} generate_job;

static bool allot_matrices(void *context, batch *next) {
    const generate_job *job = context;
    const uint64_t left = job->count - next->first;
    next->count = left < BATCH_SIZE ? (size_t)left : BATCH_SIZE;
    return true;
}

static bool generate_matrices(void *context, batch *current) {
    const generate_job *job = context;
    const size_t real_size = job->writer.real_size;
    void *values = reserve(&current->values, BATCH_SIZE * MATRIX_SIZE * real_size);
    make_matrices(job->seed, job->noise, current->first, current->count, real_size, values, NULL);
    encode_batch(&job->writer, current);
    return true;
}

static bool write_matrices(void *context, batch *finished) {
    generate_job *job = context;
    const uint64_t done = finished->first + finished->count;
    update_progress(&job->meter, done, (double)done / (double)job->count);
    return write_batch(&job->writer, finished);
}

static bool generate(generate_job *job) {
    const npy_shape shape = {3, {job->count, MATRIX_SIDE, MATRIX_SIDE}};
    const size_t real_size = job->type == FLOAT32 ? sizeof(float) : sizeof(double);
    table_writer *writer = &job->writer;
    bool ok = open_writer(writer, job->destination, real_size, &shape);
    /* Into a pipe it stays silent: the command at the other end shows the progress. */
    job->meter = start_progress("matrices", !job->quiet && sink_is_draft(&writer->output));
    const pipeline stages = {allot_matrices, generate_matrices, write_matrices, job};
    ok = ok && start_writing(writer) && run_pipeline(&stages, job->threads) &&
         finish_writing(writer) && commit_sinks(&writer->output, NULL);
    erase_progress(&job->meter);
    close_writer(writer);
    return ok;
}

static const char description[] =
    "Makes generalized essential matrices from uniform rotations and unit-normal translations,\n"
    "and adds normal noise to every entry. OUT is NPY unless it ends in .txt, .csv or .tsv.\n"
    "Without -o the matrices are printed, one a row.";

exit_code run_generate(int argc, char **argv) {
    generate_job job = {.count = 1000, .noise = 0.1};
    const command_option options[] = {
        output_option(&job.destination.path),
        format_option(&job.destination.format),
        {"count", 'n', OPTION_COUNT, &job.count, "N", "how many matrices (default 1000)"},
        {"noise", 0, OPTION_REAL, &job.noise, "X", "its standard deviation (default 0.1)"},
        {"seed", 0, OPTION_COUNT, &job.seed, "N", "one seed gives one batch (default 0)"},
        {"dtype", 0, OPTION_CHOICE, &job.type, "float64|float32", "the precision"},
        threads_option(&job.threads),
        quiet_option(&job.quiet)};
    const command_syntax syntax = {" [-o OUT] [OPTION]...", description, options,
                                   COUNT_OF(options),       NULL,        false};
    operands none;
    exit_code code;
    return parse_arguments(&syntax, argc, argv, &none, &code) ? conclude(generate(&job)) : code;
}
