/* raygem relpose and raygem abspose. */
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/progress.h"
#include "commands/arguments.h"
#include "commands/commands.h"
#include "commands/pose_file.h"

typedef struct answer {
    bool ready;
    pose_outcome outcome;
    buffer json;
    failure *cause;
} answer;

typedef struct pose_job {
    pose_request request;
    double threshold_px, focal_px, threshold_deg; /* NaN unless given */
    uint64_t min_iterations, max_iterations, min_inliers;
    const char *output_path;
    bool quiet;
    operands files;

    sink output;
    progress meter;
    answer *answers;
    size_t printed, with_outcome[POSE_FAILED + 1];
    atomic_bool output_failed;
    failure output_failure;
} pose_job;

static bool settle_threshold(pose_job *job) {
    const bool in_degrees = !isnan(job->threshold_deg);
    if (in_degrees && !isnan(job->threshold_px)) {
        return FAIL_USAGE("give --threshold-px or --threshold-deg, not both");
    }
    if (job->request.columns.threshold_name != NULL) {
        job->request.options.threshold_rad = 1; /* for the call on no rows */
        return (!in_degrees && isnan(job->threshold_px)) ||
               FAIL_USAGE("--threshold-rad-column replaces --threshold-px and --threshold-deg");
    }
    if (!in_degrees && (isnan(job->threshold_px) || isnan(job->focal_px))) {
        return FAIL_USAGE("give the threshold: --threshold-px with --focal-px, or --threshold-deg");
    }
    const double angle_rad =
        in_degrees ? job->threshold_deg / 180 * M_PI : job->threshold_px / job->focal_px;
    job->request.options.threshold_rad = angle_rad;
    return (angle_rad > 0 && angle_rad <= M_PI / 2) ||
           FAIL_USAGE("%s must give an angle above 0 and up to 90 degrees",
                      in_degrees ? "--threshold-deg" : "--threshold-px over --focal-px");
}

/* A call on no rows lets the library refuse the options once, rather than for every file. */
static bool settle_options(pose_job *job) {
    raygem_pose_options *options = &job->request.options;
    options->max_iterations = job->max_iterations;
    options->min_iterations =
        job->min_iterations < job->max_iterations ? job->min_iterations : job->max_iterations;
    options->min_inliers = job->min_inliers;
    raygem_pose_result unused;
    return settle_threshold(job) && settle_columns(&job->request.columns) &&
           library_ran(raygem_describe_backend(options->backend, NULL, 0)) &&
           library_ran(raygem_relative_pose(NULL, 0, options, &unused, NULL));
}

static bool check_files(const pose_job *job) {
    size_t pipes = 0;
    for (size_t i = 0; i < job->files.count; i++) {
        const char *path = job->files.items[i];
        struct stat status;
        pipes += strcmp(path, "-") == 0;
        if (sink_is_draft(&job->output) && stat(path, &status) == 0 &&
            sink_overwrites(&job->output, &status)) {
            return FAIL_USAGE("the output would overwrite the input, %s", path);
        }
    }
    return pipes <= 1 || FAIL_USAGE("standard input can be read only once");
}

static void print_answer(pose_job *job, answer *next) {
    if (next->cause != NULL) {
        erase_progress(&job->meter);
        *last_failure() = *next->cause;
        print_failure();
    }
    if (!job->output_failed && !sink_write(&job->output, next->json.bytes, next->json.size)) {
        job->output_failure = *last_failure();
        job->output_failed = true;
    }
    job->with_outcome[next->outcome]++;
    free_buffer(&next->json);
    free(next->cause);
}

/* Answers are printed in the order of the arguments, but no thread waits for a slow file. */
static void solve_file(pose_job *job, size_t index) {
    answer solved = {.ready = true, .outcome = POSE_NOT_FOUND};
    if (!job->output_failed) {
        solved.outcome = solve_pose_file(&job->request, job->files.items[index], &solved.json);
    }
    if (solved.outcome == POSE_FAILED) {
        solved.cause = memcpy(allocate(sizeof(failure)), last_failure(), sizeof(failure));
    }
#pragma omp critical
    {
        job->answers[index] = solved;
        while (job->printed < job->files.count && job->answers[job->printed].ready) {
            print_answer(job, &job->answers[job->printed++]);
        }
        update_progress(&job->meter, job->printed, (double)job->printed / (double)job->files.count);
    }
}

static int threads_for_files(const pose_job *job) {
    enum { MOST_THREADS = 256 };
    const size_t count = job->files.count;
    return team_size(job->request.options.threads, count < MOST_THREADS ? count : MOST_THREADS);
}

static bool solve_files(pose_job *job) {
    const size_t count = job->files.count;
    job->meter = start_progress("files", !job->quiet && !isatty(job->output.descriptor));
    job->answers = memset(allocate(count * sizeof(answer)), 0, count * sizeof(answer));
    /* A lone file leaves the threads to the library. */
    if (count == 1) {
        solve_file(job, 0);
    } else {
#pragma omp parallel for schedule(dynamic) num_threads(threads_for_files(job))
        for (size_t i = 0; i < count; i++) {
            solve_file(job, i);
        }
    }
    free(job->answers);
    erase_progress(&job->meter);
    *last_failure() = job->output_failure;
    return !job->output_failed;
}

static exit_code run_job(pose_job *job) {
    job->output = CLOSED_SINK;
    const bool ok = settle_options(job) && open_sink(&job->output, job->output_path) &&
                    check_files(job) && solve_files(job) && commit_sinks(&job->output, NULL);
    close_sink(&job->output);
    if (!ok) {
        return conclude(ok);
    }
    const size_t *tally = job->with_outcome;
    if (!job->quiet) {
        fprintf(stderr, "raygem: %zu file%s in %.3f s, %zu with a pose, %zu without, %zu refused\n",
                job->printed, job->printed == 1 ? "" : "s", elapsed_s(&job->meter),
                tally[POSE_FOUND], tally[POSE_NOT_FOUND], tally[POSE_FAILED]);
    }
    return tally[POSE_FAILED] > 0 ? EXIT_FAILED : EXIT_DONE;
}

static exit_code run_pose(raygem_pose_kind kind, const char *description, int argc, char **argv) {
    const pose_request request = {.columns.kind = kind, .options = raygem_pose_defaults(0)};
    pose_job job = {.request = request,
                    .threshold_px = NAN,
                    .focal_px = NAN,
                    .threshold_deg = NAN,
                    .min_iterations = request.options.min_iterations,
                    .max_iterations = request.options.max_iterations,
                    .output_path = "-"};
    raygem_pose_options *tuning = &job.request.options;
    pose_columns *columns = &job.request.columns;
    const command_option options[] = {
        {"threshold-px", 0, OPTION_REAL, &job.threshold_px, "X", "the most that an inlier misses"},
        {"focal-px", 0, OPTION_REAL, &job.focal_px, "X", "the focal length, for --threshold-px"},
        {"threshold-deg", 0, OPTION_REAL, &job.threshold_deg, "X", "the threshold as an angle"},
        {"threshold-rad-column", 0, OPTION_NAME, &columns->threshold_name, "NAME",
         "a threshold for each row"},
        {"quality-column", 0, OPTION_NAME, &columns->quality_name, "NAME",
         "higher ones are tried first"},
        {"min-inliers", 0, OPTION_COUNT, &job.min_inliers, "N", "the fewest worth finding"},
        {"min-inlier-share", 0, OPTION_REAL, &tuning->min_inlier_share, "X",
         "the same, from 0 to 1"},
        output_option(&job.output_path),
        {"inlier-mask", 0, OPTION_FLAG, &job.request.wants_mask, NULL, "say which rows fit"},
        {"confidence", 0, OPTION_REAL, &tuning->confidence, "X", "of drawing a clean sample"},
        {"min-iterations", 0, OPTION_COUNT, &job.min_iterations, "N", "the fewest samples"},
        {"max-iterations", 0, OPTION_COUNT, &job.max_iterations, "N", "the most samples"},
        {"seed", 0, OPTION_COUNT, &tuning->seed, "N", "one seed gives one result"},
        backend_option(&tuning->backend),
        threads_option(&tuning->threads),
        decimal_option(&job.request.text.decimal),
        header_option(&job.request.text.header),
        quiet_option(&job.quiet)};
    const command_syntax syntax = {
        " (--threshold-px X --focal-px X | --threshold-deg X) [OPTION]... FILE...",
        description,
        options,
        COUNT_OF(options),
        "FILE",
        true};
    exit_code code;
    return parse_arguments(&syntax, argc, argv, &job.files, &code) ? run_job(&job) : code;
}

exit_code run_relpose(int argc, char **argv) {
    return run_pose(
        RAYGEM_RELATIVE_POSE,
        "Estimates X2 = R X1 + t from pairs of rays, and prints a line of JSON for each FILE.\n"
        "FILE is NPY of shape (n, 12) or text, with the origin and direction in each frame:\n"
        "  ox1,oy1,oz1,dx1,dy1,dz1,ox2,oy2,oz2,dx2,dy2,dz2",
        argc, argv);
}

exit_code run_abspose(int argc, char **argv) {
    return run_pose(
        RAYGEM_ABSOLUTE_POSE,
        "Estimates X_rig = R X_world + t from points or lines, and prints a line of JSON for each\n"
        "FILE. That is NPY of shape (n, 9) or (n, 12), or text, with a world point or two points "
        "of\n"
        "a world line, then the origin and direction of a ray that sees it:\n"
        "  px,py,pz,ox,oy,oz,dx,dy,dz\n"
        "  px,py,pz,qx,qy,qz,ox,oy,oz,dx,dy,dz",
        argc, argv);
}
