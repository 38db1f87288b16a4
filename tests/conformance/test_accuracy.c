/* The promised accuracy, against references that share nothing with the kernels. */
#include <stdio.h>
#include <stdlib.h>

#include "batch.h"
#include "support/oracle.h"

enum { EDGE_CASES = 579, DRAWN = 30 * FAMILY_COUNT };

static void read_edge_cases(double matrices[EDGE_CASES][36], double least[EDGE_CASES]) {
    FILE *npy = fopen(TEST_DATA "/edge_cases.npy", "rb");
    FILE *csv = fopen(TEST_DATA "/edge_cases.csv", "r");
    char line[128];
    cr_assert(npy && csv && fgets(line, sizeof line, csv));
    cr_assert_eq(fseek(npy, -(long)(EDGE_CASES * sizeof *matrices), SEEK_END), 0);
    cr_assert_eq(fread(matrices, sizeof *matrices, EDGE_CASES, npy), EDGE_CASES);
    for (size_t i = 0; i < EDGE_CASES; i++) {
        cr_assert_not_null(fgets(line, sizeof line, csv));
        least[i] = strtod(strrchr(line, ',') + 1, NULL);
    }
    fclose(npy);
    fclose(csv);
}

static void check_edge_cases(const precision *p, size_t target) {
    static double matrices[EDGE_CASES][36];
    double least[EDGE_CASES];
    read_edge_cases(matrices, least);
    batch b = new_batch(p, EDGE_CASES, 0);
    for (size_t i = 0; i < EDGE_CASES; i++) {
        put(&b, INPUT, i, matrices[i]);
    }
    run(&b, target);
    for (size_t i = 0; i < EDGE_CASES; i++) {
        (size_of_input(&b, i) <= p->largest_entry ? assert_optimal : assert_honest)(&b, i,
                                                                                    least[i]);
    }
    free_batch(&b);
}

Test(accuracy, edge_cases_reach_their_known_optimum) { on_each_target(check_edge_cases); }

Test(accuracy, the_oracle_finds_the_known_optima) {
    static double matrices[EDGE_CASES][36];
    double least[EDGE_CASES];
    read_edge_cases(matrices, least);
    for (size_t i = 0; i < EDGE_CASES; i += 5) {
        cr_assert_leq(fabs(oracle_distance(matrices[i]) - least[i]),
                      1e-5 * (1 + norm_of(matrices[i], 36)), "matrix %zu", i);
    }
}

static void survey(const batch *b, double *least) {
    for (size_t i = 0; i < b->c.count; i++) {
        double given[36];
        get(b, INPUT, i, given);
        least[i] = oracle_distance(given);
    }
}

/* The survey finds a better basin, if there is one; this finds a better point in the same one. */
static double least_near_result(const batch *b, size_t i) {
    double given[36];
    double rotation[9];
    get(b, INPUT, i, given);
    get(b, ROTATION, i, rotation);
    return oracle_distance_from(given, rotation);
}

static void check_families(const precision *p) {
    batch b = batch_of_families(p, DRAWN, 1);
    double least[DRAWN] = {0};
    survey(&b, least);
    for (size_t target = 0; target_name(target) != NULL; target++) {
        b.c.options.method = RAYGEM_METHOD_CERTIFIED;
        run(&b, target);
        for (size_t i = 0; i < DRAWN; i++) {
            least[i] = fmin(least[i], least_near_result(&b, i));
            assert_optimal(&b, i, least[i]);
        }
        b.c.options.method = RAYGEM_METHOD_DESCENT;
        run(&b, target);
        for (size_t i = 0; i < DRAWN; i++) {
            assert_honest(&b, i, least[i]);
        }
    }
    free_batch(&b);
}

Test(accuracy, both_methods_agree_with_the_oracle) { in_both_precisions(check_families); }

/* With P / k² and M / k the best rotation stays, so the reference is a result within range. */
static void check_extremes(const precision *p, size_t target) {
    const int reach = p->real_size == sizeof(float) ? 56 : 490;
    batch moderate = noisy_batch(p, 57, 1);
    batch extreme = copy_of_inputs(&moderate, 0, 57, 0);
    for (size_t i = 0; i < 57; i++) {
        const int exponent = reach * ((int)i - 28) / 28;
        double matrix[36];
        get(&moderate, INPUT, i, matrix);
        for (int k = 0; k < 36; k++) {
            matrix[k] = ldexp(matrix[k], k < 18 && k % 6 < 3 ? exponent : 2 * exponent);
        }
        put(&extreme, INPUT, i, matrix);
    }
    run(&moderate, target);
    run(&extreme, target);
    for (size_t i = 0; i < 57; i++) {
        double expected[9];
        double found[9];
        get(&moderate, ROTATION, i, expected);
        get(&extreme, ROTATION, i, found);
        assert_consistent(&extreme, i);
        cr_assert_leq(distance_between(expected, found, 9), 100 * p->distance_tolerance,
                      "%s, matrix %zu", extreme.label, i);
    }
    free_batch(&moderate);
    free_batch(&extreme);
}

Test(accuracy, huge_and_tiny_entries_keep_their_rotation) { on_each_target(check_extremes); }

static void check_near_overflow(const precision *p, size_t target) {
    const double huge = p->real_size == sizeof(float) ? 3e38 : 1.7e308;
    batch b = new_batch(p, 16, 0);
    random_source source = {5};
    for (size_t i = 0; i < 16; i++) {
        double matrix[36];
        for (int k = 0; k < 36; k++) {
            matrix[k] = huge * random_between(&source, -1, 1);
        }
        put(&b, INPUT, i, matrix);
    }
    run(&b, target);
    for (size_t i = 0; i < 16; i++) {
        double matrix[36];
        get(&b, MATRIX, i, matrix);
        cr_assert(number(&b, STATUS, i) == RAYGEM_NOT_CERTIFIED ||
                      structure_error(matrix) <= p->structure_tolerance,
                  "%s, matrix %zu", b.label, i);
    }
    free_batch(&b);
}

Test(accuracy, an_overflowed_result_is_not_certified) { on_each_target(check_near_overflow); }
