/* The CPU back end: picks the instruction set's build and shares a batch among threads. */
#include "correction/entry.h"
#include "machine/threads.h"

/* A thread has to earn its wake-up, and long chunks keep the prefetcher and the rare route fed. */
enum { SHORTEST_CHUNK = 1024, LONGEST_CHUNK = 32768, CHUNKS_A_THREAD = 8 };

#define IN_BOTH_PRECISIONS(isa)                                                                    \
    {raygem_correct_range_##isa##_f32, raygem_correct_range_##isa##_f64},
static raygem_correct_range *const builds[][2] = {RAYGEM_EACH_ISA(IN_BOTH_PRECISIONS)};

static void run_in_team(raygem_correct_range *run, const raygem_correct_job *job, int team) {
    const size_t share = job->count / ((size_t)team * CHUNKS_A_THREAD);
    const size_t rounded = (share / SHORTEST_CHUNK + 1) * SHORTEST_CHUNK;
    const size_t chunk = rounded < LONGEST_CHUNK ? rounded : LONGEST_CHUNK;
#pragma omp parallel for schedule(dynamic) num_threads(team)
    for (size_t begin = 0; begin < job->count; begin += chunk) {
        run(job, begin, job->count - begin < chunk ? job->count : begin + chunk);
    }
}

raygem_error raygem_cpu_correct(const raygem_correct_job *job) {
    size_t isa;
    const raygem_error error = raygem_isa_index(&isa);
    if (error != RAYGEM_OK || job->count == 0) {
        return error;
    }
    raygem_correct_range *const run = builds[isa][job->real_size == sizeof(double)];
    const int team = raygem_team_size(job->options.threads, job->count / SHORTEST_CHUNK);
    if (team > 1) {
        run_in_team(run, job, team);
    } else {
        run(job, 0, job->count);
    }
    return RAYGEM_OK;
}
