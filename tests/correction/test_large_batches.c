/* Batches long enough for threads and for streamed stores, at awkward addresses. */
#include "conformance/batch.h"

enum { PERIOD = 1009, STREAMED_BYTES = 3 << 20 };

/* At an unknown scale, noise 10 leaves a third of the matrices to be written a second time. */
static void check_large_in_mode(const precision *p, size_t target, int up_to_scale) {
    batch period = noisy_batch(p, PERIOD, up_to_scale ? 10 : 0.1);
    period.c.options.up_to_scale = up_to_scale;
    batch hard = batch_of_families(p, PERIOD / 20 + 1, 12);
    for (size_t i = 0; i < PERIOD; i += 20) {
        double matrix[36];
        get(&hard, INPUT, i / 20, matrix);
        put(&period, INPUT, i, matrix);
    }
    run(&period, target);

    const size_t count = STREAMED_BYTES / (36 * p->real_size) + 13;
    const size_t misalignments[] = {0, 1, 40};
    for (int variant = 0; variant < 3; variant++) {
        batch large = new_batch(p, count, misalignments[variant]);
        large.c.options.up_to_scale = up_to_scale;
        large.c.options.threads = variant + 1;
        for (size_t i = 0; i < count; i++) {
            double matrix[36];
            get(&period, INPUT, i % PERIOD, matrix);
            put(&large, INPUT, i, matrix);
        }
        run(&large, target);
        for (size_t i = 0; i < count; i++) {
            assert_same_result(&period, i % PERIOD, &large, i);
        }
        free_batch(&large);
    }
    free_batch(&period);
    free_batch(&hard);
}

static void check_large(const precision *p, size_t target) {
    check_large_in_mode(p, target, 0);
    check_large_in_mode(p, target, 1);
}

Test(large_batches, threads_and_alignment_change_no_bit) { on_each_target(check_large); }
