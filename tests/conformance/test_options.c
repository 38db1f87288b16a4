/* Starting rotations, the tolerance and the iteration cap. */
#include "batch.h"

enum { COUNT = 12 * FAMILY_COUNT };

static double total_iterations(const batch *b) {
    double total = 0;
    for (size_t i = 0; i < b->c.count; i++) {
        total += number(b, ITERATIONS, i);
    }
    return total;
}

static void check_warm_start(const precision *p, size_t target) {
    batch cold = noisy_batch(p, COUNT, 10);
    run(&cold, target);
    batch warm = copy_of_inputs(&cold, 0, COUNT, 0);
    use_starts(&warm);
    memcpy(warm.c.arrays[START], cold.c.arrays[ROTATION], array_bytes(&cold.c, ROTATION));
    for (raygem_method method = 0; method <= RAYGEM_METHOD_DESCENT; method++) {
        warm.c.options.method = method;
        run(&warm, target);
        for (size_t i = 0; i < COUNT; i++) {
            cr_assert_leq(measured_distance(&warm, i) - measured_distance(&cold, i),
                          p->distance_tolerance * size_of_input(&cold, i), "%s", warm.label);
        }
        cr_assert_lt(total_iterations(&warm), total_iterations(&cold) / 2, "%s", warm.label);
    }
    free_batch(&cold);
    free_batch(&warm);
}

Test(options, a_good_start_saves_steps) { on_each_target(check_warm_start); }

static void check_bad_start(const precision *p, size_t target) {
    batch cold = batch_of_families(p, COUNT, 7);
    batch misled = copy_of_inputs(&cold, 0, COUNT, 0);
    use_starts(&misled);
    random_source source = {8};
    for (size_t i = 0; i < COUNT; i++) {
        double start[9];
        random_rotation(&source, start);
        if (i % 4 == 0) {
            random_normals(&source, i % 8 == 0 ? 0 : 1e30, 9, start);
        }
        put(&misled, START, i, start);
    }
    run(&cold, target);
    run(&misled, target);
    for (size_t i = 0; i < COUNT; i++) {
        assert_consistent(&misled, i);
        cr_assert(number(&misled, STATUS, i) == RAYGEM_CERTIFIED &&
                      measured_distance(&misled, i) - measured_distance(&cold, i) <=
                          p->distance_tolerance * size_of_input(&cold, i),
                  "%s, matrix %zu", misled.label, i);
    }
    free_batch(&cold);
    free_batch(&misled);
}

Test(options, a_bad_start_does_not_mislead_the_certified_method) {
    on_each_target(check_bad_start);
}

/* Returns how many results the limit left uncertified. */
static size_t assert_limited_but_honest(const batch *limited, const batch *best) {
    size_t uncertified = 0;
    const int cap = limited->c.options.max_iterations;
    for (size_t i = 0; i < best->c.count; i++) {
        assert_consistent(limited, i);
        const double slack = best->p->distance_tolerance * size_of_input(best, i);
        const double least = measured_distance(best, i);
        const int certified = number(limited, STATUS, i) == RAYGEM_CERTIFIED;
        const double claimed = certified ? least : hypot(least, sqrt(number(limited, GAP, i)));
        cr_assert(measured_distance(limited, i) <= claimed + slack &&
                      (cap == 0 || number(limited, ITERATIONS, i) <= cap),
                  "%s, matrix %zu", limited->label, i);
        uncertified += !certified;
    }
    return uncertified;
}

static void check_limits(const precision *p, size_t target) {
    batch best = batch_of_families(p, COUNT, 9);
    run(&best, target);
    for (raygem_method method = 0; method <= RAYGEM_METHOD_DESCENT; method++) {
        batch b = copy_of_inputs(&best, 0, COUNT, 0);
        b.c.options.method = method;
        run(&b, target);
        const double unlimited = total_iterations(&b);

        b.c.options.tolerance = 0.3;
        run(&b, target);
        assert_limited_but_honest(&b, &best);
        cr_assert_lt(total_iterations(&b), unlimited, "%s", b.label);

        b.c.options.tolerance = 1e-300;
        b.c.options.max_iterations = 1;
        run(&b, target);
        cr_assert_gt(assert_limited_but_honest(&b, &best), 0, "%s", b.label);
        free_batch(&b);
    }
    free_batch(&best);
}

Test(options, limits_are_kept_and_their_cost_is_reported) { on_each_target(check_limits); }
