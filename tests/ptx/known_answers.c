/* The executor gets known answers right, and objects to what is wrong. */
#include <math.h>
#include <string.h>

#include <criterion/criterion.h>

#include "executor.h"

/* Pinned, so that both sides may use it. */
static void *array_of(size_t size) {
    void *array;
    cr_assert_eq(cudaMallocHost(&array, size), cudaSuccess);
    return memset(array, 0, size);
}

static cudaError_t run(const char *kernel, unsigned blocks, unsigned threads, void **arguments) {
    cr_assert_eq(ptx_launch(kernel, blocks, threads, arguments, NULL), cudaSuccess);
    return cudaDeviceSynchronize();
}

#define RUN(kernel, blocks, threads, ...) run(kernel, blocks, threads, (void *[]){__VA_ARGS__})

static void assert_fault(cudaError_t status, const char *words) {
    cr_assert_eq(status, cudaErrorLaunchFailure);
    cr_assert(strstr(ptx_last_fault(), words), "%s", ptx_last_fault());
}

static float *counting(int count) {
    float *x = array_of(count * sizeof *x);
    for (int i = 0; i < count; i++) {
        x[i] = (float)i;
    }
    return x;
}

Test(executor, counts_instructions_and_sectors) {
    float *x = counting(100);
    float *y = counting(100);
    ptx_this_machine.counts_traffic = 1;
    cr_assert_eq(RUN("add_scaled", 2, 64, &(int){100}, &(float){2}, &x, &y), cudaSuccess);
    for (int i = 0; i < 100; i++) {
        cr_assert_eq(y[i], 3 * i);
    }
    const ptx_counts counts = ptx_take_counts("add_scaled");
    cr_assert_eq(counts.instructions[PTX_FLOAT], 4);
    cr_assert_eq(counts.sectors_read, 26);
    cr_assert_eq(counts.sectors_written, 13);
}

Test(executor, refuses_a_read_just_past_an_array) {
    float *x = counting(100);
    assert_fault(RUN("add_scaled", 2, 64, &(int){101}, &(float){2}, &x, &x), "out of bounds");
}

Test(executor, refuses_a_misaligned_read) {
    char *x = (char *)counting(2) + 2;
    assert_fault(RUN("add_scaled", 1, 1, &(int){1}, &(float){2}, &x, &x), "misaligned");
}

Test(executor, refuses_a_write_past_shared_memory) {
    double *y = array_of(32 * sizeof *y);
    assert_fault(RUN("swap_neighbours", 1, 32, &y, &(size_t){3}, &(int){1}), "shared write");
}

Test(executor, finds_a_deadlock) {
    unsigned *y = array_of(32 * sizeof *y);
    assert_fault(RUN("deadlock", 1, 32, &y), "deadlock");
}

Test(executor, lets_warps_and_blocks_work_together) {
    int *x = array_of(512 * sizeof *x);
    int expected[2] = {0};
    for (int i = 0; i < 512; i++) {
        x[i] = i * i % 97 - 60;
        expected[0] += x[i];
        expected[1] += x[i] & 1;
    }
    for (int alone = 0; alone < 2; alone++) {
        int *totals = array_of(sizeof expected);
        ptx_this_machine.runs_threads_alone = alone;
        cr_assert_eq(RUN("reduce", 4, 128, &x, &totals), cudaSuccess);
        cr_assert_arr_eq(totals, expected, sizeof expected);
    }
}

static int transposes(unsigned pitch, int waits) {
    float *x = counting(1024);
    float *y = counting(1024);
    cr_assert_eq(RUN("transpose", 1, 1024, &x, &y, &pitch, &waits), cudaSuccess);
    int is_right = 1;
    for (int i = 0; i < 1024; i++) {
        is_right &= y[i] == x[i % 32 * 32 + i / 32];
    }
    return is_right;
}

static int swaps(size_t stride, int waits) {
    double *y = array_of(32 * sizeof *y);
    cr_assert_eq(RUN("swap_neighbours", 1, 32, &y, &stride, &waits), cudaSuccess);
    int is_right = 1;
    for (int i = 0; i < 32; i++) {
        is_right &= y[i] == (i ^ 1);
    }
    return is_right;
}

Test(executor, counts_bank_conflicts) {
    ptx_this_machine.counts_traffic = 1;
    cr_assert(transposes(32, 1));
    cr_assert_eq(ptx_take_counts("transpose").bank_conflicts, 32 * 31);
    cr_assert(transposes(33, 1));
    cr_assert_eq(ptx_take_counts("transpose").bank_conflicts, 0);
    cr_assert(swaps(1, 1));
    cr_assert_eq(ptx_take_counts("swap").wavefronts, 4);
    cr_assert(swaps(2, 1));
    cr_assert_eq(ptx_take_counts("swap").bank_conflicts, 4);
}

Test(executor, shows_a_missing_barrier) {
    cr_assert_not(transposes(33, 0));
    ptx_this_machine.runs_threads_alone = 1;
    cr_assert_not(swaps(1, 0));
    cr_assert(swaps(1, 1));
}

Test(executor, runs_the_mathematical_library) {
    double *x = array_of(32 * sizeof *x);
    double *y = array_of(64 * sizeof *y);
    for (int i = 0; i < 32; i++) {
        x[i] = 0.11 * i - 1.7;
    }
    cr_assert_eq(RUN("use_library", 1, 32, &x, &y), cudaSuccess);
    for (int i = 0; i < 32; i++) {
        cr_assert_float_eq(y[i], exp(x[i]) + log(fabs(x[i])) + sin(1e9 * x[i]), 4e-15);
        cr_assert_float_eq(y[32 + i], sinf((float)x[i] * 1e6F), 2e-7);
    }
}

Test(executor, takes_the_freedoms_of_a_device) {
    float *x = counting(32);
    float *squares = counting(32);
    float *y = counting(64);
    for (int i = 0; i < 32; i++) {
        x[i] = 1.013F + 0.0917F * (float)i; /* each root is between a half and one */
        squares[i] = x[i] * x[i];
    }
    for (int is_fused = 0; is_fused < 2; is_fused++) {
        ptx_this_machine.fusion = is_fused ? PTX_FUSE_SINGLE_USES : PTX_FUSE_NONE;
        cr_assert_eq(RUN("round_freely", 1, 32, &x, &squares, &y), cudaSuccess);
        int too_high = 0;
        for (int i = 0; i < 32; i++) {
            const float error = y[i] - (float)pow(x[i], -0.5);
            cr_assert_eq(fabsf(error), 2 * 0x1p-24F);
            too_high += error > 0;
            cr_assert_eq(y[32 + i], is_fused ? fmaf(x[i], x[i], -squares[i]) : 0);
        }
        cr_assert(too_high > 0 && too_high < 32);
    }
}

/* How many steps `value` takes to 1, and its value at the last step that 8 divides. */
static int collatz(int value, int *landmark) {
    int steps = 0;
    for (; value != 1; value = value % 2 == 1 ? 3 * value + 1 : value / 2) {
        *landmark = steps++ % 8 == 0 ? value : *landmark;
    }
    return steps;
}

Test(executor, follows_calls_and_generic_addresses) {
    long long *y = array_of(96 * sizeof *y);
    cr_assert_eq(RUN("call_twice", 1, 32, &y), cudaSuccess);
    for (int i = 0; i < 32; i++) {
        int own = 0;
        int common = 0;
        cr_assert_eq(y[i], collatz(i + 2, &own) + 1000 * collatz(7, &common));
        cr_assert_eq(y[32 + i], own + 100000 * common);
        cr_assert_eq(y[64 + i], (i - 16) * 1000000007LL / (i % 5 + 2) + (-i >> 2));
    }
}
