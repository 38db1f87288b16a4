/* Calls on device pointers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fixture.h"

enum { COUNT = 150, SIZE = COUNT * MATRIX_SIZE };

static double *batch, *expected;

static void set_up(void) {
    batch = mixed_batch(COUNT);
    expected = corrected_batch(batch, COUNT);
}

TestSuite(device_calls, .init = set_up);

Test(device_calls, only_queue_work_on_the_callers_stream) {
    double *device = device_copy(batch, SIZE);
    cudaStream_t stream = new_stream();
    const emulator_counts before = emulator_count();
    assert_ok(correct_into(device, device, COUNT, on_cuda(RAYGEM_MEMORY_DEVICE, stream)));
    cr_assert_eq(emulator_count().waits, before.waits);
    cr_assert_eq(emulator_count().allocations, before.allocations);
    assert_device_holds(device, batch, SIZE);
    assert_ok(raygem_synchronize(-1, stream));
    cr_assert_eq(emulator_count().queued, 0);
    assert_device_holds(device, expected, SIZE);
}

Test(device_calls, can_be_captured_and_replayed_on_new_data) {
    double *device = device_copy(expected, SIZE);
    cudaStream_t stream = new_stream();
    cudaGraph_t graph;
    cudaGraphExec_t executable;
    assert_cuda(cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal));
    assert_ok(correct_into(device, device, COUNT, on_cuda(RAYGEM_MEMORY_DEVICE, stream)));
    assert_cuda(cudaStreamEndCapture(stream, &graph));
    assert_cuda(cudaGraphInstantiateWithFlags(&executable, graph, 0));
    for (int replay = 0; replay < 2; replay++) {
        assert_cuda(cudaMemcpy(device, batch, SIZE, cudaMemcpyHostToDevice));
        assert_cuda(cudaGraphLaunch(executable, stream));
        assert_cuda(cudaStreamSynchronize(stream));
        assert_device_holds(device, expected, SIZE);
    }
    assert_cuda(cudaGraphExecDestroy(executable));
    assert_cuda(cudaGraphDestroy(graph));
}

Test(device_calls, run_on_the_named_device_and_leave_the_current_one) {
    assert_cuda(cudaSetDevice(1));
    double *device = device_copy(batch, SIZE);
    raygem_correct_options options = on_cuda(RAYGEM_MEMORY_DEVICE, new_stream());
    assert_cuda(cudaSetDevice(0));
    assert_error(correct_into(device, device, COUNT, options), RAYGEM_ERROR_ARGUMENT,
                 "is on device 1, but the call runs on device 0");
    options.device = 2;
    assert_error(correct_into(device, device, COUNT, options), RAYGEM_ERROR_ARGUMENT,
                 "no CUDA device 2");
    options.device = 1;
    assert_ok(correct_into(device, device, COUNT, options));
    assert_ok(raygem_synchronize(1, options.stream));
    int current;
    assert_cuda(cudaGetDevice(&current));
    cr_assert_eq(current, 0);
    assert_device_holds(device, expected, SIZE);
}

Test(device_calls, refuse_the_wrong_kind_of_pointer) {
    double *device = device_copy(batch, SIZE);
    const raygem_correct_options on_device = on_cuda(RAYGEM_MEMORY_DEVICE, NULL);
    const raygem_correct_options on_host = on_cuda(RAYGEM_MEMORY_HOST, NULL);
    const size_t launches = emulator_count().launches;
    assert_error(correct_into(device, batch, COUNT, on_device), RAYGEM_ERROR_ARGUMENT,
                 "matrices is host memory");
    assert_error(correct_into(batch, device, COUNT, on_device), RAYGEM_ERROR_ARGUMENT,
                 "outputs.matrix is host memory");
    assert_error(correct_into(batch, device, COUNT, on_host), RAYGEM_ERROR_ARGUMENT,
                 "matrices is device memory");
    assert_error(correct_into(device + 72, (double *)((char *)device + 4), 1, on_device),
                 RAYGEM_ERROR_ARGUMENT, "matrices is not aligned to 8 bytes");
    cr_assert_eq(emulator_count().launches, launches);
}

Test(device_calls, take_pinned_memory) {
    void *pinned;
    assert_cuda(cudaMallocHost(&pinned, SIZE));
    memcpy(pinned, batch, SIZE);
    assert_ok(correct_into(pinned, pinned, COUNT, on_cuda(RAYGEM_MEMORY_DEVICE, NULL)));
    assert_cuda(cudaStreamSynchronize(NULL));
    cr_assert_arr_eq(pinned, expected, SIZE);
}

/* Indices past 2^32, in address space that is never touched but for its end. */
Test(device_calls, index_with_64_bits) {
    const size_t count = ((size_t)1 << 32) + 40;
    const size_t tail = 40;
    void *matrices;
    if (cudaMalloc(&matrices, count * MATRIX_SIZE) != cudaSuccess) {
        cr_skip_test("this machine does not grant a terabyte of address space");
    }
    double *last = (double *)matrices + 36 * (count - tail);
    assert_cuda(cudaMemcpy(last, batch, tail * MATRIX_SIZE, cudaMemcpyHostToDevice));
    emulator_run_last_blocks(1);
    assert_ok(correct_into(matrices, matrices, count, on_cuda(RAYGEM_MEMORY_DEVICE, NULL)));
    assert_device_holds(last, expected, tail * MATRIX_SIZE);
}
