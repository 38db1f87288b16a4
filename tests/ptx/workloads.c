/* Prints as CSV what the kernels execute for one matrix or one problem, for docs/cuda.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "cuda/rig_batch.h"
#include "executor.h"
#include "support/families.h"

static void require(int holds) {
    if (!holds) {
        fprintf(stderr, "a call failed: %s\n", raygem_last_error());
        exit(1);
    }
}

static void print_counts(ptx_counts counts, double items) {
    for (int unit = PTX_OTHER; unit < PTX_UNIT_COUNT; unit++) {
        printf(",%.6g", (double)counts.instructions[unit] / items);
    }
    printf(",%.6g,%.6g", (double)(counts.sectors_read + counts.sectors_written) / items,
           (double)counts.wavefronts / items);
}

/* The default method, with matrices in and out on the device. Both kernels count. */
static void correct(size_t real_size, double noise) {
    enum { COUNT = 8192, NUMBERS = 36 * COUNT };
    static double wide[NUMBERS];
    static float narrow[NUMBERS];
    random_source source = {1};
    for (int i = 0; i < NUMBERS; i++) {
        if (i % 36 == 0) {
            draw_noisy(&source, noise, wide + i);
        }
        narrow[i] = (float)wide[i];
    }
    const int is_float = real_size == sizeof(float);
    void *matrices;
    require(cudaMalloc(&matrices, NUMBERS * real_size) == cudaSuccess &&
            cudaMemcpy(matrices, is_float ? (void *)narrow : wide, NUMBERS * real_size,
                       cudaMemcpyHostToDevice) == cudaSuccess);
    raygem_correct_options options = raygem_correct_defaults();
    options.memory = RAYGEM_MEMORY_DEVICE;
    raygem_outputs_f32 floats = raygem_no_outputs_f32();
    raygem_outputs_f64 doubles = raygem_no_outputs_f64();
    floats.matrix = matrices;
    doubles.matrix = matrices;
    require((is_float
                 ? raygem_correct_f32(matrices, NULL, COUNT, &floats, &options)
                 : raygem_correct_f64(matrices, NULL, COUNT, &doubles, &options)) == RAYGEM_OK);
    require(cudaFree(matrices) == cudaSuccess);
    printf("correction,%s,%g", is_float ? "float" : "double", noise);
    print_counts(ptx_take_counts(""), COUNT);
    puts(",,,,,");
}

/* The processor's time for one problem, less what it spends playing the device. */
static double host_us(const rig_batch *batch, raygem_backend backend) {
    raygem_pose_options options = raygem_pose_defaults(RIG_THRESHOLD_RAD);
    options.backend = backend;
    options.threads = 1;
    struct timespec start;
    struct timespec end;
    const size_t busy_before = emulator_count().busy_ns;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
    require(solve_rig_batch(batch, 0, batch->plan.problem_count, &options) == RAYGEM_OK);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
    const double ns = 1e9 * (double)(end.tv_sec - start.tv_sec) +
                      (double)(end.tv_nsec - start.tv_nsec) -
                      (double)(emulator_count().busy_ns - busy_before);
    return ns / 1000 / (double)batch->plan.problem_count;
}

static void search(raygem_pose_kind kind, double wrong_share, size_t problem_count) {
    static const char *const names[] = {"ray pairs", "lines", "points"};
    const rig_batch batch = make_rig_batch((rig_plan){kind, problem_count, 1000, wrong_share, 1});
    const double alone_us =
        fmin(host_us(&batch, RAYGEM_BACKEND_CPU), host_us(&batch, RAYGEM_BACKEND_CPU));
    double beside_us = host_us(&batch, RAYGEM_BACKEND_CUDA);
    const ptx_counts counts = ptx_take_counts("");
    ptx_this_machine.counts_traffic = 0;
    beside_us = fmin(beside_us, host_us(&batch, RAYGEM_BACKEND_CUDA));
    ptx_this_machine.counts_traffic = 1;
    (void)ptx_take_counts("");
    printf("search,%s,%g", names[kind], wrong_share);
    print_counts(counts, (double)problem_count);
    printf(",%zu,%zu,%zu,%.4g,%.4g\n", problem_count, count_solved(&batch),
           count_samples(&batch) / problem_count, alone_us, beside_us);
    free_rig_batch(&batch);
}

int main(void) {
    puts("work,case,level,other,floats,doubles,float_divisions,double_divisions,local,sectors,"
         "wavefronts,problems,solved,samples,alone_us,beside_us");
    ptx_this_machine.counts_traffic = 1;
    for (size_t real_size = sizeof(double); real_size >= sizeof(float); real_size /= 2) {
        correct(real_size, 0.1);
        correct(real_size, 10);
    }
    search(RAYGEM_RELATIVE_POSE, 0.3, 8);
    search(RAYGEM_RELATIVE_POSE, 0.7, 4);
    search(RAYGEM_RELATIVE_POSE, 1, 1);
    search(RAYGEM_ABSOLUTE_POSE, 0.9, 4);
    search(RAYGEM_POINT_POSE, 0.9, 4);
    return 0;
}
