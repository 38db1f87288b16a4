#include <stdio.h>

#include "tables.h"

SANDBOXED_SUITE(npy);

static void append_real(buffer *to, double value, const char *type) {
    const float narrow = (float)value;
    const size_t size = (size_t)(type[2] - '0');
    const char *bytes = size == sizeof narrow ? (const char *)&narrow : (const char *)&value;
    for (size_t i = 0; i < size; i++) {
        append(to, bytes + (type[0] == '>' ? size - 1 - i : i), 1);
    }
}

/* The array a of this shape whose a.ravel() gives nth_value. An axis of 0 is absent. */
static void write_array(int version, const char *type, bool fortran, const size_t axes[3]) {
    const size_t last = axes[2] > 0 ? axes[2] : 1;
    buffer array = {0};
    reserve(&array, 1);
    for (size_t at = 0; at < axes[0] * axes[1] * last; at++) {
        const size_t i = at % axes[0];
        const size_t j = at / axes[0] % axes[1];
        const size_t k = at / axes[0] / axes[1];
        append_real(&array, nth_value(fortran ? (i * axes[1] + j) * last + k : at), type);
    }
    char dictionary[128];
    snprintf(dictionary, sizeof dictionary,
             "{'descr': '%s', 'fortran_order': %s, 'shape': (%zu, %zu%s), }", type,
             fortran ? "True" : "False", axes[0], axes[1], axes[2] > 0 ? ", 6" : "");
    write_npy("array", version, dictionary, array.bytes, array.size);
    free_buffer(&array);
}

Test(npy, every_version_type_order_and_shape) {
    static const char *const types[] = {"<f8", ">f8", "<f4", ">f4"};
    static const size_t shapes[][3] = {{17, 6, 6}, {14, 36}, {6, 6}, {6, 6, 6}, {0, 6, 6}, {9, 12}};
    for (size_t i = 0; i < 3 * 4 * 2 * COUNT_OF(shapes); i++) {
        const size_t *axes = shapes[i / 24];
        write_array(1 + (int)(i % 3), types[i / 3 % 4], i / 12 % 2, axes);
        char label[32];
        snprintf(label, sizeof label, "case %zu", i);
        expect_values("array", axes[1] == 12 ? &ray_pair_schema : &matrix_schema, (text_options){0},
                      axes[0] * axes[1] * (axes[2] > 0 ? 6 : 1), label);
    }
}

Test(npy, fortran_order_streams_from_files_and_pipes) {
    write_array(1, "<f8", false, (size_t[]){5000, 6, 6});
    RUN("raygem correct array -o expected.npy");
    write_array(2, ">f8", true, (size_t[]){5000, 6, 6});
    RUN("raygem correct array -o - | cmp - expected.npy");
    RUN("cat array | TMPDIR=. raygem correct - -o - | cmp - expected.npy");
    expect_exit(1, "cat array | TMPDIR=absent raygem correct -");
    expect_in(complained.bytes, "TMPDIR");
    expect_files("array expected.npy");
}

Test(npy, the_output_keeps_type_and_shape) {
    static const struct {
        const char *type;
        size_t axes[3];
        const char *header;
        size_t size;
    } cases[] = {{">f4", {3, 36}, "'<f4', 'fortran_order': False, 'shape': (3, 36), }", 432},
                 {"<f8", {6, 6}, "'<f8', 'fortran_order': False, 'shape': (6, 6), }", 288},
                 {"<f4", {0, 6, 6}, "'<f4', 'fortran_order': False, 'shape': (0, 6, 6), }", 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_array(3, cases[i].type, true, cases[i].axes);
        RUN("raygem correct array -o -");
        cr_assert_eq(printed.size, 128 + cases[i].size);
        cr_assert_arr_eq(printed.bytes, "\x93NUMPY\1\0\x76\0{'descr': ", 20);
        expect_in(printed.bytes + 10, cases[i].header);
        cr_assert_eq(printed.bytes[127], '\n');
    }
}

Test(npy, headers_of_other_writers) {
    double values[36];
    for (size_t i = 0; i < 36; i++) {
        values[i] = nth_value(i);
    }
    write_npy("array", 1, "{\"shape\":(1L,36L,),\"fortran_order\":False,\"descr\":\"=f8\"}", values,
              sizeof values);
    expect_values("array", &matrix_schema, (text_options){0}, 36, "reordered");
}

static void refuse_header(const char *type, const char *shape, const char *cause) {
    char dictionary[128];
    snprintf(dictionary, sizeof dictionary, "{'descr': %s, 'fortran_order': False, 'shape': %s}",
             type, shape);
    write_npy("array", 1, dictionary, "", 0);
    expect_refusal("array", &matrix_schema, 0, cause);
}

Test(npy, bad_headers) {
    refuse_header("'<i8'", "(1, 36)", "dtype '<i8'");
    refuse_header("'|O'", "(1, 36)", "dtype '|O'");
    refuse_header("[('a', '<f8')]", "(1,)", "structured");
    refuse_header("'<f8'", "(4, 3, 3)", "shape (4, 3, 3), not (n, 6, 6)");
    refuse_header("'<f8'", "(36,)", "shape (36,)");
    refuse_header("'<f8'", "()", "shape ()");
    refuse_header("'<f8'", "(-1, 36)", "shape");
    refuse_header("'<f8'", "(1, 1, 1, 1, 1, 1, 1, 1, 36)", "shape");
    refuse_header("'<f8'", "(99999999999999999999999, 36)", "absurd");
    refuse_header("'<f8'", "(1000000000000, 36)", "truncated");
    refuse_header("'<f8'", "(1, 36), 'x': 1", "unknown key");
    write_npy("array", 1, "{'descr': '<f8', 'shape': (0, 36)}", "", 0);
    expect_refusal("array", &matrix_schema, 0, "lacks");
    write_npy("array", 4, "{}", "", 0);
    expect_refusal("array", &matrix_schema, 0, "version 4.0");
    write_file("array", "\x93NUMPY\2\0\xff\xff\xff\xff{", 13);
    expect_refusal("array", &matrix_schema, 0, "absurd");
}

Test(npy, too_few_or_too_many_bytes) {
    for (int fortran = 0; fortran < 2; fortran++) {
        write_array(1, "<f8", fortran, (size_t[]){3, 36, 0});
        RUN("head -c 40 array >headless; head -c -1 array >short; cat array array >long");
        expect_refusal("headless", &matrix_schema, 0, "inside its NPY header");
        expect_refusal("short", &matrix_schema, 0, "takes 864 bytes, but 863");
        expect_refusal("long", &matrix_schema, 0, "trailing bytes");
        expect_exit(1, "cat short | raygem correct -");
        expect_in(complained.bytes, "takes 864 bytes, but 863");
        expect_exit(1, "cat long | raygem correct -");
        expect_in(complained.bytes, "trailing bytes");
        cr_assert_eq(printed.size, 0);
    }
}
