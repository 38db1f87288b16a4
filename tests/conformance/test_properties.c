/* What must hold between two results, whatever the optimum is. */
#include "batch.h"

enum { COUNT = 25 * FAMILY_COUNT };

/* A -> diag(U, U) A diag(V, V) turns both frames. Transposing A swaps them. */
static void change_frames(random_source *source, double matrix[36]) {
    double turns[2][36] = {{0}};
    for (int side = 0; side < 2; side++) {
        double rotation[9];
        random_rotation(source, rotation);
        set_block(turns[side], 0, rotation);
        set_block(turns[side], 3, rotation);
    }
    double half[36];
    double turned[36];
    multiply_square(6, turns[0], matrix, half);
    multiply_square(6, half, turns[1], turned);
    transpose_square(6, turned, matrix);
}

static void check_frames(const precision *p, size_t target) {
    batch b = batch_of_families(p, COUNT, 2);
    batch changed = new_batch(p, COUNT, 0);
    random_source source = {3};
    for (size_t i = 0; i < COUNT; i++) {
        double matrix[36];
        get(&b, INPUT, i, matrix);
        change_frames(&source, matrix);
        put(&changed, INPUT, i, matrix);
    }
    run(&b, target);
    run(&changed, target);
    for (size_t i = 0; i < COUNT; i++) {
        cr_assert_leq(fabs(measured_distance(&b, i) - measured_distance(&changed, i)),
                      p->distance_tolerance * size_of_input(&b, i), "%s, matrix %zu", b.label, i);
    }
    free_batch(&b);
    free_batch(&changed);
}

Test(properties, a_change_of_frames_keeps_the_distance) { on_each_target(check_frames); }

static void check_idempotence(const precision *p, size_t target) {
    batch once = batch_of_families(p, COUNT, 4);
    batch twice = new_batch(p, COUNT, 0);
    run(&once, target);
    memcpy(twice.c.arrays[INPUT], once.c.arrays[MATRIX], array_bytes(&once.c, MATRIX));
    run(&twice, target);
    for (size_t i = 0; i < COUNT; i++) {
        cr_assert_leq(measured_distance(&twice, i), 32 * p->epsilon * size_of_input(&twice, i),
                      "%s, matrix %zu", twice.label, i);
    }
    free_batch(&once);
    free_batch(&twice);
}

Test(properties, a_second_correction_changes_nothing) { on_each_target(check_idempotence); }

static void check_against_descent(const precision *p, size_t target) {
    batch certified = noisy_batch(p, COUNT, 10);
    batch descent = copy_of_inputs(&certified, 0, COUNT, 0);
    descent.c.options.method = RAYGEM_METHOD_DESCENT;
    run(&certified, target);
    run(&descent, target);
    size_t local_minima = 0;
    size_t proved = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const double tolerance = p->distance_tolerance * size_of_input(&descent, i);
        const double excess = measured_distance(&descent, i) - measured_distance(&certified, i);
        const int claims = number(&descent, STATUS, i) == RAYGEM_CERTIFIED;
        cr_assert(excess >= -tolerance && !(claims && excess > tolerance), "%s, matrix %zu: %g",
                  descent.label, i, excess);
        local_minima += excess > tolerance;
        proved += claims;
    }
    cr_assert(local_minima > COUNT / 20 && local_minima < COUNT / 3, "%zu", local_minima);
    cr_assert_geq(local_minima + proved, COUNT - 5, "%s: descent's optima go unproved",
                  descent.label);
    free_batch(&certified);
    free_batch(&descent);
}

Test(properties, descent_is_never_better_and_owns_up_to_local_minima) {
    on_each_target(check_against_descent);
}
