/* A result depends on its own matrix alone, and lands in its own place alone. */
#include "batch.h"

/* Past two packs of the widest vectors, and past a CUDA block. */
enum { LONGEST_TAIL = 135, MODES = 7 };

static batch reference(const precision *p, size_t target, size_t count, int mode) {
    batch b = batch_of_families(p, count, 10);
    b.c.options.method = mode & 1 ? RAYGEM_METHOD_DESCENT : RAYGEM_METHOD_CERTIFIED;
    b.c.options.max_iterations = mode & 1 ? 30 : 0;
    b.c.options.up_to_scale = mode & 2;
    b.c.options.threads = 1;
    if (mode & 4) {
        random_source source = {11};
        use_starts(&b);
        for (size_t i = 0; i < count; i++) {
            double start[9];
            random_rotation(&source, start);
            put(&b, START, i, start);
        }
    }
    run(&b, target);
    return b;
}

/* Runs a copy of some of the reference's inputs, and frees it. */
static void assert_reproduces(const batch *whole, size_t first, batch *part, size_t target) {
    run(part, target);
    for (size_t i = 0; i < part->c.count; i++) {
        assert_same_result(whole, first + i, part, i);
    }
    free_batch(part);
}

static void check_tails(const precision *p, size_t target) {
    for (int mode = 0; mode < MODES; mode++) {
        batch whole = reference(p, target, LONGEST_TAIL + 7, mode);
        for (size_t count = 0; count <= LONGEST_TAIL; count += mode == 0 ? 1 : 1 + count) {
            batch part = copy_of_inputs(&whole, count % 7, count, count % 8 * p->real_size);
            assert_reproduces(&whole, count % 7, &part, target);
        }
        free_batch(&whole);
    }
}

Test(buffers, every_count_and_place_gives_the_same_bits) { on_each_target(check_tails); }

static void check_choice_of_outputs(const precision *p, size_t target) {
    for (int mode = 0; mode < MODES; mode += 2) {
        batch whole = reference(p, target, 70, mode);
        for (array only = 0; only <= OUTPUT_COUNT; only++) {
            batch part = copy_of_inputs(&whole, 0, 70, 0);
            for (array which = 0; which < OUTPUT_COUNT; which++) {
                part.c.arrays[which] = which == only ? part.c.arrays[which] : NULL;
            }
            assert_reproduces(&whole, 0, &part, target);
        }
        free_batch(&whole);
    }
}

Test(buffers, each_output_can_be_had_alone) { on_each_target(check_choice_of_outputs); }

static void check_in_place(const precision *p, size_t target) {
    for (int mode = 0; mode < MODES; mode++) {
        batch whole = reference(p, target, 150, mode);
        /* Bit 0 keeps the matrix, bit 1 the rotation, and bit 2 all the rest. */
        const int choices[] = {1, 2, 3, 7};
        for (int choice = 0; choice < 4; choice++) {
            batch part = copy_of_inputs(&whole, 0, 150, 0);
            void **arrays = part.c.arrays;
            arrays[MATRIX] = arrays[INPUT];
            arrays[ROTATION] = arrays[START] ? arrays[START] : arrays[ROTATION];
            for (array which = 0; which < OUTPUT_COUNT; which++) {
                const int bit = which < TRANSLATION ? (int)which : 2;
                arrays[which] = choices[choice] >> bit & 1 ? arrays[which] : NULL;
            }
            assert_reproduces(&whole, 0, &part, target);
        }
        free_batch(&whole);
    }
}

Test(buffers, in_place_gives_the_same_bits) { on_each_target(check_in_place); }

static void assert_marked(const batch *b, size_t index) {
    cr_assert_eq(number(b, STATUS, index), RAYGEM_NOT_FINITE, "%s, matrix %zu", b->label, index);
    double matrix[36];
    get(b, MATRIX, index, matrix);
    int numbers = 0;
    for (int k = 0; k < 36; k++) {
        numbers += !isnan(matrix[k]);
    }
    for (array which = ROTATION; which <= GAP; which++) {
        numbers += !isnan(number(b, which, index));
    }
    cr_assert_eq(numbers, 0, "%s, matrix %zu", b->label, index);
}

static void check_not_finite(const precision *p, size_t target) {
    const double poisons[] = {NAN, INFINITY, -INFINITY};
    for (int mode = 0; mode < MODES; mode++) {
        batch clean = reference(p, target, 3 * 45, mode);
        batch dirty = copy_of_inputs(&clean, 0, 3 * 45, 0);
        const size_t entries = mode & 4 ? 45 : 36;
        for (size_t k = 0; k < entries; k++) {
            double numbers[36];
            get(&dirty, k < 36 ? INPUT : START, 3 * k, numbers);
            numbers[k % 36] = poisons[k % 3];
            put(&dirty, k < 36 ? INPUT : START, 3 * k, numbers);
        }
        run(&dirty, target);
        for (size_t i = 0; i < 3 * 45; i++) {
            if (i % 3 == 0 && i / 3 < entries) {
                assert_marked(&dirty, i);
            } else {
                assert_same_result(&clean, i, &dirty, i);
            }
        }
        free_batch(&clean);
        free_batch(&dirty);
    }
}

Test(buffers, a_nan_or_infinity_marks_its_own_matrix_only) { on_each_target(check_not_finite); }
