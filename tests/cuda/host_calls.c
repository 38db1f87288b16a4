/* Calls on host arrays. */
#include <stdlib.h>
#include <string.h>

#include "fixture.h"

enum { COUNT = 2000, SIZE = COUNT * MATRIX_SIZE };

Test(host_calls, overlap_pinned_copies_in_bounded_memory) {
    double *batch = mixed_batch(COUNT);
    free(corrected_batch(batch, COUNT));
    const emulator_counts counts = emulator_count();
    cr_assert_leq(counts.most_device_bytes, 3 * RAYGEM_SLOT_BYTES);
    cr_assert_lt(counts.most_device_bytes, SIZE / 2);
    cr_assert_eq(counts.most_busy_streams, 3);
    cr_assert_eq(counts.pageable_copies, 0);
    cr_assert_eq(counts.queued, 0);
    free(batch);
}

Test(host_calls, give_what_one_launch_gives) {
    double *batch = mixed_batch(COUNT);
    double *chunked = corrected_batch(batch, COUNT);
    double *device = device_copy(batch, SIZE);
    assert_ok(correct_into(device, device, COUNT, on_cuda(RAYGEM_MEMORY_DEVICE, NULL)));
    assert_device_holds(device, chunked, SIZE);
    free(batch);
    free(chunked);
}

Test(host_calls, copy_straight_from_and_to_pinned_arrays) {
    double *batch = mixed_batch(COUNT);
    double *expected = corrected_batch(batch, COUNT);
    const size_t when_staged = emulator_count().allocations;
    assert_ok(raygem_release_memory());
    void *pinned;
    assert_cuda(cudaMallocHost(&pinned, SIZE));
    const raygem_correct_options options = on_cuda(RAYGEM_MEMORY_HOST, NULL);

    memcpy(pinned, batch, SIZE);
    const size_t before = emulator_count().allocations;
    assert_ok(correct_into(pinned, pinned, COUNT, options));
    cr_assert_eq(emulator_count().allocations - before, when_staged - 3);
    cr_assert_arr_eq(pinned, expected, SIZE);

    memcpy(pinned, batch, SIZE);
    assert_ok(correct_into(batch, pinned, COUNT, options));
    cr_assert_arr_eq(batch, expected, SIZE);
    free(batch);
    free(expected);
}

Test(host_calls, with_nothing_to_do_launch_nothing) {
    double matrix[36] = {0};
    assert_ok(correct_into(matrix, matrix, 0, on_cuda(RAYGEM_MEMORY_HOST, NULL)));
    assert_ok(correct_into(NULL, matrix, 1, on_cuda(RAYGEM_MEMORY_HOST, NULL)));
    assert_ok(correct_into(NULL, NULL, 0, on_cuda(RAYGEM_MEMORY_DEVICE, NULL)));
    cr_assert_eq(emulator_count().launches, 0);
    cr_assert_eq(emulator_count().allocations, 0);
}
