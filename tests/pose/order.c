/* Which rows count as repeats. Linked statically, to give rows hashes that collide. */
#include <criterion/criterion.h>

#include "pose/prepare/order.h"

enum { COUNT = 40, WIDTH = 9 };

static double rows[COUNT][WIDTH];

static void expect_distinct(size_t distinct, int hashes_collide) {
    const pose_routines *routines;
    cr_assert_eq(raygem_choose_pose_routines(&routines), RAYGEM_OK);
    const given_rows given = {rows[0], NULL, COUNT, WIDTH, 0};
    row_keys keys;
    cr_assert_eq(raygem_open_keys(COUNT, &keys), RAYGEM_OK);
    routines->preparing->hash_rows(given, keys.hashes);
    if (hashes_collide) {
        raygem_clear_keys(&keys, COUNT);
    }
    random_bits random = {1};
    row_order order;
    cr_assert_eq(raygem_order_rows(given, &keys, &random, &order), RAYGEM_OK);
    cr_expect_eq(order.count, distinct);
    for (size_t row = 0; row < COUNT; row++) {
        for (size_t j = 0; j < WIDTH; j++) {
            cr_expect_eq(rows[order.source[order.place[row]]][j], rows[row][j]);
        }
    }
    free(order.source);
    free(keys.hashes);
}

Test(pose_order, every_number_tells_rows_apart_but_the_sign_of_zero) {
    for (size_t row = 0; row < COUNT; row++) {
        rows[row][row % WIDTH] = row < 2 * (size_t)WIDTH ? 1 : -0.0;
    }
    for (size_t isa = 0; raygem_available_isa(isa) != NULL; isa++) {
        cr_assert_eq(raygem_set_isa(raygem_available_isa(isa)), RAYGEM_OK);
        expect_distinct(WIDTH + 1, 0);
    }
}

Test(pose_order, rows_of_one_hash_are_all_kept) {
    for (size_t row = 0; row < COUNT; row++) {
        rows[row][row % WIDTH] = (double)row;
    }
    expect_distinct(COUNT, 1);
}
