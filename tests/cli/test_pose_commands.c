/* raygem relpose and raygem abspose. */
#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "commands/synthetic.h"
#include "numbers/print.h"
#include "tables.h"

SANDBOXED_SUITE(pose);

#define RELPOSE "raygem relpose --threshold-px 0.02 --focal-px 800"

enum { ROW_COUNT = 1200 };
static double rows[ROW_COUNT * POSE_ROW_SIZE];

static raygem_pose write_problem(const char *path, raygem_pose_kind kind) {
    const raygem_pose truth = make_pose_problem(3, kind, ROW_COUNT, rows);
    const schema *table = kind == RAYGEM_RELATIVE_POSE ? &ray_pair_schema : &line_ray_schema;
    buffer text = {0};
    for (size_t i = 0; i < POSE_ROW_SIZE + COUNT_OF(rows); i++) {
        if (i < POSE_ROW_SIZE) {
            append_text(&text, table->names[i]);
        } else {
            append_number(&text, rows[i - POSE_ROW_SIZE]);
        }
        append_text(&text, (i + 1) % POSE_ROW_SIZE == 0 ? "\n" : ",");
    }
    write_file(path, text.bytes, text.size);
    free_buffer(&text);
    return truth;
}

static void expect_numbers(const char *key, const double *expected, size_t count) {
    expect_in(printed.bytes, key);
    char *at = strstr(printed.bytes, key) + strlen(key);
    for (size_t i = 0; i < count; i++) {
        const double value = strtod(at + strspn(at, "[], "), &at);
        cr_assert_float_eq(value, expected[i], 1e-4, "%s", key);
    }
    cr_assert_eq(*at, ']');
}

static void expect_pose(const raygem_pose *truth) {
    expect_in(printed.bytes, "\"status\": \"ok\", \"rows\": 1200, \"inliers\": 900,");
    expect_numbers("\"R\": [[", truth->rotation, 9);
    expect_numbers("\"t\": [", truth->translation, 3);
}

Test(pose, both_commands_find_the_pose) {
    raygem_pose truth = write_problem("rays.csv", RAYGEM_RELATIVE_POSE);
    RUN(RELPOSE " --inlier-mask - <rays.csv");
    expect_pose(&truth);
    expect_in(printed.bytes, "\"inlier_mask\": [true, true, true, false, true,");
    truth = write_problem("lines.csv", RAYGEM_ABSOLUTE_POSE);
    RUN("raygem abspose --threshold-deg 0.001 lines.csv -o poses.jsonl; cat poses.jsonl");
    expect_pose(&truth);
    expect_exit(2, "raygem abspose --threshold-deg 0.001 lines.csv -o lines.csv");
}

Test(pose, float32_npy_is_read_too) {
    const raygem_pose truth = make_pose_problem(3, RAYGEM_RELATIVE_POSE, ROW_COUNT, rows);
    static float narrow[COUNT_OF(rows)];
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        narrow[i] = (float)rows[i];
    }
    const char *dictionary = "{'descr': '<f4', 'fortran_order': False, 'shape': (1200, 12)}";
    write_npy("rays", 1, dictionary, narrow, sizeof narrow);
    RUN(RELPOSE " rays");
    expect_pose(&truth);
    narrow[1100 * POSE_ROW_SIZE + 2] = INFINITY;
    write_npy("rays", 1, dictionary, narrow, sizeof narrow);
    expect_exit(1, RELPOSE " rays");
    expect_in(complained.bytes, "rays: row 1100, counted from 0: oz1 is infinite");
}

Test(pose, a_bad_file_does_not_stop_the_rest) {
    write_problem("good", RAYGEM_RELATIVE_POSE);
    RUN("head -n 4 good >few; sed '9s/^[^,]*/x/' good >text;"
        "{ echo Title; echo; sed '1100s/^[^,]*/nan/' good; } >nan;"
        "sed '5s/.*/0,0,0,0,0,0,1,1,1,1,1,1/' good >zero");
    expect_exit(1, RELPOSE " -j 3 good absent few text nan zero good >all");
    expect_in(complained.bytes, "raygem: nan: line 1102: ox1 is NaN\n"
                                "raygem: zero: line 5: a direction is zero\n");
    expect_in(complained.bytes, "2 with a pose, 1 without, 4 refused");
    RUN("cut -d '\"' -f 4,8 all | tr '\"\\n' ': '");
    cr_assert_str_eq(printed.bytes, "good:ok absent:error few:too_few_rows text:error "
                                    "nan:invalid_row zero:invalid_row good:ok ");
    RUN("sed -n 5p all");
    expect_in(printed.bytes, "\"R\": null, \"t\": null");
    expect_in(printed.bytes, "\"row\": 1098, \"line\": 1102, \"error\": \"nan: line 1102: ");
    RUN(RELPOSE " few");
}

Test(pose, threads_change_nothing) {
    write_problem("all", RAYGEM_RELATIVE_POSE);
    RUN("for n in 900 20 300 40 50 600 70 80; do head -n $n all >part$n; done;" RELPOSE
        " -j 1 part* >one;" RELPOSE " -j 4 part* | cmp - one; wc -l <one");
    cr_assert_str_eq(printed.bytes, "8\n");
    expect_exit(1, RELPOSE " part* >/dev/full");
    expect_in(complained.bytes, "No space left");
}

Test(pose, any_file_name_gives_valid_json_and_a_harmless_message) {
    expect_exit(1, RELPOSE " 'a\"b\\c\n\033[1m\xc3\xa9\xff\xed\xa0\x80\xe2\x80\xa8'");
    expect_in(printed.bytes, "{\"file\": \"a\\\"b\\\\c\\u000a\\u001b[1m\xc3\xa9"
                             "\\ufffd\\ufffd\\ufffd\\ufffd\\u2028\", ");
    cr_assert_eq(strchr(printed.bytes, '\n') + 1, printed.bytes + printed.size);
    expect_in(complained.bytes, "\\x0a\\x1b[1m\xc3\xa9\\xff");
}

Test(pose, numbers_that_are_not_finite_are_null) {
    buffer json = {0};
    append_json_matrix(&json, (double[]){1e-7, NAN, -INFINITY, 2}, 2);
    append(&json, "", 1);
    cr_assert_str_eq(json.bytes, "[[1e-07, null], [null, 2]]");
    free_buffer(&json);
}
