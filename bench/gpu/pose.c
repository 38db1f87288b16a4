/* Many-problem pose calls with a GPU and without, on all threads. Prints CSV; without a GPU, only
 * its header. */
#include <math.h>
#include <stdio.h>

#include "cuda/rig_batch.h"
#include "shared.h"

/* The best of some runs. The first also pins memory and loads the kernel. */
static double us_per_problem(const rig_batch *batch, raygem_backend backend, int runs) {
    raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
    options.backend = backend;
    options.max_iterations = runs > 1 ? options.max_iterations : 1000;
    double best = INFINITY;
    for (int run = 0; run < runs; run++) {
        const double start = now_ns();
        require(solve_rig_batch(batch, 0, batch->plan.problem_count, &options) == RAYGEM_OK,
                raygem_last_error());
        best = fmin(best, now_ns() - start);
    }
    return best / 1000 / (double)batch->plan.problem_count;
}

static void measure(rig_plan plan, const char *device, int runs) {
    static const char *const names[] = {"ray pairs", "lines", "points"};
    const rig_batch batch = make_rig_batch(plan);
    const double cpu_us = us_per_problem(&batch, RAYGEM_BACKEND_CPU, runs);
    const size_t cpu_solved = count_solved(&batch);
    const double cuda_us = us_per_problem(&batch, RAYGEM_BACKEND_CUDA, runs);
    print_quoted(device);
    printf(",%s,%g,%zu,%d,%.4g,%.4g,%.3g,%zu,%zu\n", names[plan.kind], plan.wrong_share,
           plan.problem_count, raygem_default_threads(), cpu_us, cuda_us, cpu_us / cuda_us,
           cpu_solved, count_solved(&batch));
    free_rig_batch(&batch);
}

int main(int argc, char **argv) {
    char device[512];
    const int is_quick = begin(argc, argv,
                               "device,kind,wrong_share,problems,threads,cpu_us,cuda_us,gain,"
                               "cpu_solved,cuda_solved",
                               device, sizeof device);
    const size_t many = is_quick ? 4 : 256;
    const int runs = is_quick ? 1 : 2;
    for (raygem_pose_kind kind = 0; kind <= RAYGEM_POINT_POSE; kind++) {
        measure((rig_plan){kind, many, 1000, 0.3, 1}, device, runs);
        measure((rig_plan){kind, 1, 1000, hard_share(kind), 1}, device, runs);
        measure((rig_plan){kind, many, 1000, hard_share(kind), 1}, device, runs);
        measure((rig_plan){kind, many / 4, 1000, 1, 1}, device, runs);
    }
    return 0;
}
