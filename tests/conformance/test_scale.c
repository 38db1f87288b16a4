/* The up-to-scale mode. */
#include "batch.h"

enum { COUNT = 64, GRID = 24 };

static void multiply_input(const batch *from, size_t i, double factor, batch *to, size_t j) {
    double matrix[36];
    get(from, INPUT, i, matrix);
    for (int k = 0; k < 36; k++) {
        matrix[k] *= factor;
    }
    put(to, INPUT, j, matrix);
}

static void check_invariance(const precision *p, size_t target, raygem_method method,
                             double noise) {
    const double far = p->real_size == sizeof(float) ? 1e30 : 1e300;
    const double factors[] = {-1, 3.7, -0.013, far, -1 / far};
    batch plain = noisy_batch(p, COUNT, noise);
    plain.c.options.up_to_scale = 1;
    plain.c.options.method = method;
    batch multiplied = copy_of_inputs(&plain, 0, COUNT, 0);
    for (size_t i = 0; i < COUNT; i++) {
        multiply_input(&plain, i, factors[i % 5], &multiplied, i);
    }
    run(&plain, target);
    run(&multiplied, target);
    for (size_t i = 0; i < COUNT; i++) {
        double expected[36];
        double found[36];
        get(&plain, MATRIX, i, expected);
        get(&multiplied, MATRIX, i, found);
        assert_consistent(&multiplied, i);
        const double ratio = number(&multiplied, SCALE, i) / number(&plain, SCALE, i);
        const double tolerance = 20 * p->distance_tolerance;
        cr_assert(distance_between(expected, found, 36) <= tolerance * norm_of(expected, 36) &&
                      fabs(ratio / factors[i % 5] - 1) <= tolerance,
                  "%s, matrix %zu, noise %g", multiplied.label, i, noise);
        cr_assert(noise > 0 || fabs(number(&plain, SCALE, i) - 1) <= tolerance);
    }
    free_batch(&plain);
    free_batch(&multiplied);
}

static void check_invariances(const precision *p, size_t target) {
    check_invariance(p, target, RAYGEM_METHOD_CERTIFIED, 0);
    check_invariance(p, target, RAYGEM_METHOD_CERTIFIED, 0.1);
    check_invariance(p, target, RAYGEM_METHOD_CERTIFIED, 3);
    check_invariance(p, target, RAYGEM_METHOD_DESCENT, 0.1);
}

Test(scale, a_multiple_has_the_same_pose) { on_each_target(check_invariances); }

static void check_against_grid(const precision *p, size_t target) {
    batch free_scale = noisy_batch(p, COUNT, 1);
    free_scale.c.options.up_to_scale = 1;
    run(&free_scale, target);
    batch fixed = new_batch(p, COUNT * GRID, 0);
    double scales[GRID];
    for (size_t j = 0; j < GRID; j++) {
        scales[j] = ((double)j - (GRID - 1) / 2.0) / 6;
        for (size_t i = 0; i < COUNT; i++) {
            multiply_input(&free_scale, i, 1 / scales[j], &fixed, j * COUNT + i);
        }
    }
    run(&fixed, target);
    for (size_t i = 0; i < COUNT; i++) {
        double least = INFINITY;
        for (size_t j = 0; j < GRID; j++) {
            least = fmin(least, fabs(scales[j]) * measured_distance(&fixed, j * COUNT + i));
        }
        cr_assert_leq(measured_distance(&free_scale, i),
                      least + p->distance_tolerance * size_of_input(&free_scale, i),
                      "%s, matrix %zu", free_scale.label, i);
    }
    free_batch(&free_scale);
    free_batch(&fixed);
}

Test(scale, no_scale_on_a_grid_of_both_signs_is_better) { on_each_target(check_against_grid); }

static void check_certificate(const precision *p, size_t target) {
    const size_t count = 15 * FAMILY_COUNT;
    batch b = batch_of_families(p, count, 6);
    batch divided = new_batch(p, count, 0);
    b.c.options.up_to_scale = 1;
    run(&b, target);
    for (size_t i = 0; i < count; i++) {
        const double scale = number(&b, SCALE, i);
        multiply_input(&b, i, scale != 0 ? 1 / scale : 1, &divided, i);
    }
    run(&divided, target);
    for (size_t i = 0; i < count; i++) {
        if (number(&b, STATUS, i) == RAYGEM_ZERO_SCALE) {
            continue;
        }
        assert_consistent(&b, i);
        const double least = fabs(number(&b, SCALE, i)) * measured_distance(&divided, i);
        cr_assert(number(&b, STATUS, i) == RAYGEM_CERTIFIED &&
                      measured_distance(&b, i) <=
                          least + p->distance_tolerance * size_of_input(&b, i),
                  "%s, matrix %zu, status %g", b.label, i, number(&b, STATUS, i));
    }
    free_batch(&b);
    free_batch(&divided);
}

Test(scale, the_pose_is_optimal_for_the_returned_scale) { on_each_target(check_certificate); }

static void check_zero_scale(const precision *p, size_t target) {
    const double zero[36] = {0};
    const double central[36] = {[1] = -5, [6] = 5};
    batch b = new_batch(p, 2, 0);
    b.c.options.up_to_scale = 1;
    put(&b, INPUT, 0, zero);
    put(&b, INPUT, 1, central);
    run(&b, target);
    for (size_t i = 0; i < 2; i++) {
        double matrix[36];
        double translation[3];
        get(&b, MATRIX, i, matrix);
        get(&b, TRANSLATION, i, translation);
        cr_assert(number(&b, STATUS, i) == RAYGEM_ZERO_SCALE && number(&b, SCALE, i) == 0);
        cr_assert_leq(structure_error(matrix), p->structure_tolerance);
        cr_assert_leq(fabs(fabs(translation[2]) - (double)i), p->structure_tolerance);
    }
    free_batch(&b);
}

Test(scale, a_matrix_without_rotation_blocks_has_none) { on_each_target(check_zero_scale); }
