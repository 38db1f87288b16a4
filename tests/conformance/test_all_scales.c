/* At an unknown scale, the status and the gap speak of the least distance over all scales. */
#include <stdlib.h>

#include "batch.h"
#include "support/scale_oracle.h"

enum { COUNT = 40 * SCALE_FAMILY_COUNT };

/* Every other matrix is multiplied by a power of ten, of either sign. */
static batch hard_batch(const precision *p, uint64_t seed, double least[COUNT]) {
    batch b = new_batch(p, COUNT, 0);
    b.c.options.up_to_scale = 1;
    random_source source = {seed};
    for (size_t i = 0; i < COUNT; i++) {
        double matrix[36];
        draw_for_unknown_scale(&source, (int)(i % SCALE_FAMILY_COUNT), p->largest_entry, matrix);
        const double factor = pow(-10, (double)random_index(&source, 9) - 2);
        for (int k = 0; k < 36 && i / SCALE_FAMILY_COUNT % 2 == 1; k++) {
            matrix[k] *= factor;
        }
        put(&b, INPUT, i, matrix);
        get(&b, INPUT, i, matrix);
        least[i] = scale_oracle_distance(matrix);
    }
    return b;
}

static batch with_random_starts(const batch *b, uint64_t seed) {
    batch started = copy_of_inputs(b, 0, b->c.count, 0);
    use_starts(&started);
    random_source source = {~seed};
    for (size_t i = 0; i < b->c.count; i++) {
        double start[9];
        random_rotation(&source, start);
        put(&started, START, i, start);
    }
    return started;
}

static double excess_of(const batch *b, size_t i, double least) {
    return (number(b, DISTANCE, i) - least) / (b->p->distance_tolerance * size_of_input(b, i));
}

static void assert_all_optimal(batch *b, size_t target, const double least[COUNT]) {
    run(b, target);
    size_t matched = 0;
    for (size_t i = 0; i < COUNT; i++) {
        assert_optimal(b, i, least[i]);
        matched += excess_of(b, i, least[i]) > -1;
    }
    /* A reference that stopped short would let anything pass. */
    cr_assert_geq(matched, COUNT - COUNT / 50, "%s", b->label);
}

static void check_seed(const precision *p, uint64_t seed) {
    double least[COUNT];
    batch cold = hard_batch(p, seed, least);
    batch misled = with_random_starts(&cold, seed);
    for (size_t target = 0; target_name(target) != NULL; target++) {
        assert_all_optimal(&cold, target, least);
        assert_all_optimal(&misled, target, least);
    }
    free_batch(&cold);
    free_batch(&misled);
}

/* RAYGEM_TEST_MATRICES asks for a longer run. */
static void check_families(const precision *p) {
    const char *asked = getenv("RAYGEM_TEST_MATRICES");
    const uint64_t total = asked != NULL ? strtoull(asked, NULL, 10) : COUNT;
    for (uint64_t seed = 0; seed * COUNT < total; seed++) {
        check_seed(p, 1000 + seed);
    }
}

Test(all_scales, the_optimum_is_found_and_proved_from_any_start) {
    in_both_precisions(check_families);
}

static void assert_descent_is_judged(batch *b, size_t target, const double least[COUNT]) {
    b->c.options.method = RAYGEM_METHOD_DESCENT;
    b->c.options.max_iterations = 100;
    run(b, target);
    size_t local = 0;
    size_t unproved = 0;
    for (size_t i = 0; i < COUNT; i++) {
        assert_honest(b, i, least[i]);
        local += excess_of(b, i, least[i]) > 1;
        unproved += number(b, DISTANCE, i) <= least[i] * (1 + 4 * b->p->epsilon) &&
                    number(b, STATUS, i) == RAYGEM_NOT_CERTIFIED;
    }
    cr_assert(local > COUNT / 50 && unproved <= 2, "%s: %zu fall short, %zu optima go unproved",
              b->label, local, unproved);
}

static void check_descent(const precision *p) {
    double least[COUNT];
    batch cold = hard_batch(p, 1, least);
    batch misled = with_random_starts(&cold, 1);
    for (size_t target = 0; target_name(target) != NULL; target++) {
        assert_descent_is_judged(&cold, target, least);
        assert_descent_is_judged(&misled, target, least);
    }
    free_batch(&cold);
    free_batch(&misled);
}

Test(all_scales, descent_is_certified_at_the_global_optimum_only) {
    in_both_precisions(check_descent);
}

static void check_limits(const precision *p) {
    double least[COUNT];
    batch b = hard_batch(p, 2, least);
    for (size_t target = 0; target_name(target) != NULL; target++) {
        for (int cap = 0; cap <= 3; cap++) {
            b.c.options.max_iterations = cap;
            b.c.options.tolerance = cap == 0 ? 0.3 : 0;
            run(&b, target);
            for (size_t i = 0; i < COUNT; i++) {
                assert_honest(&b, i, least[i]);
                cr_assert(cap == 0 || number(&b, ITERATIONS, i) <= cap, "%s", b.label);
            }
        }
    }
    free_batch(&b);
}

Test(all_scales, a_limit_on_the_work_leaves_the_gap_true) { in_both_precisions(check_limits); }

/* The first has a local minimum at the distance sqrt(17). In the second, turning about the third
 * axis changes the best scale and not the distance. */
static void check_known_optima(const precision *p, size_t target) {
    const double h = sqrt(3) / 2;
    const double matrices[2][36] = {{[0] = 2, [7] = 3, [10] = 1, [17] = 2, [25] = 1, [32] = 2},
                                    {[0] = 1, [7] = 1, [3] = h, [10] = h, [18] = h, [25] = h}};
    batch b = new_batch(p, 2, 0);
    b.c.options.up_to_scale = 1;
    put(&b, INPUT, 0, matrices[0]);
    put(&b, INPUT, 1, matrices[1]);
    run(&b, target);
    assert_optimal(&b, 0, sqrt(1091.0 / 142));
    cr_assert_float_eq(fabs(number(&b, SCALE, 0)), 50.0 / 71, 1e-5, "%s", b.label);
    assert_optimal(&b, 1, sqrt(3));
    free_batch(&b);
}

Test(all_scales, symmetric_matrices_reach_their_known_optimum) {
    on_each_target(check_known_optima);
}

/* M has rank one, so the dual search ends at a tie; and A22 is so large that any R would pass. */
static void check_drowned_ties(const precision *p, size_t target) {
    const size_t count = 2000;
    batch b = new_batch(p, count, 0);
    b.c.options.up_to_scale = 1;
    random_source source = {3};
    for (size_t i = 0; i < count; i++) {
        double matrix[36];
        double factors[6];
        random_normals(&source, 1e-3, 36, matrix);
        random_normals(&source, 3, 6, factors);
        for (size_t k = 0; k < 9; k++) {
            matrix[k / 3 * 6 + k % 3] = factors[k / 3] * factors[3 + k % 3];
            matrix[k / 3 * 6 + k % 3 + 21] *= 1e8;
        }
        put(&b, INPUT, i, matrix);
    }
    run(&b, target);
    for (size_t i = 0; i < count; i++) {
        assert_optimal(&b, i, INFINITY);
    }
    free_batch(&b);
}

Test(all_scales, a_tie_beside_a_huge_block_still_gives_a_rotation) {
    on_each_target(check_drowned_ties);
}
