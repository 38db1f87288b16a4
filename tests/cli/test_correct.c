/* raygem correct and raygem generate, when all goes well. */
#include <math.h>
#include <raygem/raygem.h>
#include <stdlib.h>

#include "tables.h"

SANDBOXED_SUITE(correct);

/* More than two batches, and not a whole number of them. */
enum { COUNT = 4500 };

static double *load_matrices(const char *path, size_t count) {
    size_t got;
    const double *values = load_table(path, &matrix_schema, (text_options){0}, &got);
    cr_assert(values != NULL && got == count * 36, "%s: %s", path, last_failure()->message);
    return memcpy(allocate(got * sizeof *values), values, got * sizeof *values);
}

static void expect_library_result(const char *flags, raygem_correct_options options) {
    RUN("raygem correct in.npy -o out.npy %s", flags);
    double *expected = load_matrices("in.npy", COUNT);
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    outputs.matrix = expected;
    cr_assert_eq(raygem_correct_f64(expected, NULL, COUNT, &outputs, &options), RAYGEM_OK);
    double *got = load_matrices("out.npy", COUNT);
    cr_assert_arr_eq(got, expected, COUNT * 36 * sizeof *got, "%s", flags);
    free(expected);
    free(got);
}

Test(correct, gives_what_the_library_gives) {
    RUN("raygem generate -n %d --noise 1 -o in.npy", COUNT);
    raygem_correct_options options = raygem_correct_defaults();
    expect_library_result("--threads 1", options);
    expect_library_result("--threads 5 --backend cpu", options);
    expect_in(complained.bytes, "4500 matrices");
    expect_in(complained.bytes, "4500 certified\n");
    cr_assert_eq(strchr(complained.bytes, '\n') + 1, complained.bytes + complained.size);
    options.up_to_scale = 1;
    expect_library_result("--up-to-scale -q", options);
    cr_assert_eq(complained.size, 0);
    options = raygem_correct_defaults();
    options.method = RAYGEM_METHOD_DESCENT;
    options.max_iterations = 9;
    options.tolerance = 0.01;
    expect_library_result("--method descent --max-iterations 9 --tolerance 1e-2", options);
    expect_in(complained.bytes, "not certified");
}

Test(correct, text_round_trips) {
    for (int bits = 32; bits <= 64; bits *= 2) {
        RUN("raygem generate -n %d --dtype float%d -o in.npy; raygem correct in.npy -o out.npy;"
            "raygem correct in.npy >out.txt",
            COUNT, bits);
        double *binary = load_matrices("out.npy", COUNT);
        double *text = load_matrices("out.txt", COUNT);
        cr_assert_arr_eq(binary, text, COUNT * 36 * sizeof *text);
        free(binary);
        free(text);
    }
}

Test(correct, every_route_gives_the_same_bytes) {
    RUN("raygem generate -n %d -o in.npy; raygem generate -n %d >in.txt;"
        "raygem correct in.npy -o out.npy",
        COUNT, COUNT);
    RUN("raygem correct in.txt -o from_text.NPY; cmp from_text.NPY out.npy");
    RUN("cat in.txt | raygem correct - --format npy | cmp - out.npy");
    RUN("cat in.npy | raygem correct - -o - | cmp - out.npy");
    RUN("cp in.npy a.csv; cp in.txt b.npy; raygem correct a.csv >a; raygem correct b.npy | cmp - "
        "a");
    RUN("raygem correct in.npy -o b.csv; tr , ' ' <b.csv | cmp - a");
    RUN("raygem correct in.npy -o b.tsv; tr '\\t' ' ' <b.tsv | cmp - a; ! cmp -s b.tsv a");
    RUN("raygem correct in.txt -o - | cmp - a");
}

Test(correct, the_report_has_a_row_for_each_matrix) {
    RUN("raygem generate -n %d | sed '3000s/^[^ ]*/NaN/' >in.txt;"
        "raygem correct in.txt -o out.npy --report -",
        COUNT);
    expect_in(complained.bytes, "4499 certified, 1 not finite");
    expect_in(printed.bytes, "index,status,distance,gap,scale,iterations,r00,");
    expect_in(printed.bytes, "\n2999,not_finite,nan,");
    const char *last = "\n4499,certified";
    expect_in(printed.bytes, last);
    double row[16];
    char *at = strstr(printed.bytes, last) + strlen(last);
    for (size_t i = 0; i < COUNT_OF(row); i++) {
        row[i] = strtod(at + 1, &at);
    }
    cr_assert_str_eq(at, "\n");

    double *given = load_matrices("in.txt", COUNT);
    double *corrected = load_matrices("out.npy", COUNT);
    double of_pose[36];
    raygem_matrix_from_pose_f64(row + 4, row + 13, 1, of_pose);
    double squares = 0;
    for (size_t i = 0; i < 36; i++) {
        cr_assert_float_eq(of_pose[i], corrected[36 * (COUNT - 1) + i], 1e-14);
        squares += pow(of_pose[i] - given[36 * (COUNT - 1) + i], 2);
    }
    cr_assert_float_eq(row[0], sqrt(squares), 1e-12);
    cr_assert(row[1] < 1e-10 && row[2] == 1);
    free(given);
    free(corrected);
}

Test(correct, generate_is_seeded_and_has_the_stated_noise) {
    RUN("raygem generate -n %d --seed 7 --noise 0.25 -j 3 -o a.npy;"
        "raygem generate -n 4.5e3 --seed 7 --noise 0.25 -j 1 -o - | cmp - a.npy;"
        "raygem generate -n %d --seed 7 --noise 0 -o exact.npy;"
        "raygem correct exact.npy -o corrected.npy",
        COUNT, COUNT);
    expect_exit(1, "raygem generate -n %d --seed 8 --noise 0.25 -o - | cmp - a.npy", COUNT);
    double *noisy = load_matrices("a.npy", COUNT);
    double *exact = load_matrices("exact.npy", COUNT);
    double *corrected = load_matrices("corrected.npy", COUNT);
    double squares = 0;
    double moved = 0;
    for (size_t i = 0; i < 36 * COUNT; i++) {
        squares += pow(noisy[i] - exact[i], 2);
        moved += fabs(corrected[i] - exact[i]);
    }
    cr_assert_float_eq(sqrt(squares / (36 * COUNT)), 0.25, 0.003);
    cr_assert_lt(moved / COUNT, 1e-12);
    free(noisy);
    free(exact);
    free(corrected);
}

/* The input stalls for longer than the meter waits. util-linux's script lends the terminal. */
Test(correct, progress_shows_only_on_a_terminal) {
    const char *slow = "(cat in.txt; sleep 1.5; cat in.txt) | raygem correct - -o out.npy";
    RUN("raygem generate -n %d >in.txt; (%s) & script -qec '%s' /dev/null; wait", COUNT, slow,
        slow);
    expect_in(printed.bytes, " matrices\033[K");
    expect_in(printed.bytes, "\r\033[Kraygem: 9000 matrices in");
    cr_assert_null(strchr(complained.bytes, '\r'));
    expect_exit(2, "script -qec 'raygem generate --format npy' /dev/null");
}
