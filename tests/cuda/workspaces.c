/* What one call keeps for the next. */
#include <stdlib.h>

#include "fixture.h"

enum { COUNT = 1000 };

static void correct_on(int device, size_t count) {
    double *batch = mixed_batch(count);
    raygem_correct_options options = on_cuda(RAYGEM_MEMORY_HOST, NULL);
    options.device = device;
    assert_ok(correct_into(batch, batch, count, options));
    free(batch);
}

Test(workspaces, later_calls_allocate_nothing) {
    correct_on(0, COUNT);
    const size_t allocations = emulator_count().allocations;
    cr_assert_gt(allocations, 0);
    for (size_t count = 1; count <= 2 * (size_t)COUNT; count *= 3) {
        correct_on(0, count);
    }
    cr_assert_eq(emulator_count().allocations, allocations);
}

Test(workspaces, are_released_on_every_device) {
    assert_ok(raygem_release_memory());
    cr_assert_eq(emulator_count().calls, 0);
    correct_on(0, COUNT);
    const size_t on_one = emulator_count().live_allocations;
    correct_on(1, COUNT);
    cr_assert_eq(emulator_count().live_allocations, 2 * on_one);
    assert_ok(raygem_release_memory());
    cr_assert_eq(emulator_count().live_allocations, 0);
    correct_on(1, COUNT);
    cr_assert_eq(emulator_count().live_allocations, on_one);
}

Test(workspaces, are_not_used_after_a_reset_of_the_device) {
    correct_on(0, COUNT);
    assert_cuda(cudaDeviceReset());
    /* These are likely to take the addresses that were the library's. */
    void *zeros = host_array(RAYGEM_SLOT_BYTES);
    void *callers[6];
    for (int i = 0; i < 6; i++) {
        callers[i] = device_copy(zeros, RAYGEM_SLOT_BYTES);
    }
    correct_on(0, COUNT);
    assert_cuda(cudaDeviceSynchronize());
    assert_ok(raygem_release_memory());
    cr_assert_eq(emulator_count().live_allocations, 6);
    for (int i = 0; i < 6; i++) {
        assert_device_holds(callers[i], zeros, RAYGEM_SLOT_BYTES);
    }
    free(zeros);
}
