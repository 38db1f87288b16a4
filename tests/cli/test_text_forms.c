/* Text as people save it gives the numbers of a clean file. See tables.h for the patterns. */
#include <math.h>

#include "tables.h"

SANDBOXED_SUITE(text_forms);

#define BLOCK "{6 }\n{6 }\n{6 }\n{6 }\n{6 }\n{6 }\n"
#define RAYS "ox1,oy1,oz1,dx1,dy1,dz1,ox2,oy2,oz2,dx2,dy2,dz2"
#define EXPECT_READ(table, ...) expect_read(table, (const char *[]){__VA_ARGS__, NULL})

static void expect_read(const schema *table, const char *const *patterns) {
    for (; *patterns != NULL; patterns++) {
        expect_values("table", table, (text_options){0}, write_pattern(*patterns), *patterns);
    }
}

Test(text_forms, separators) {
    EXPECT_READ(&matrix_schema, "{36 }\n{36 }\n", "{36,}\n{36,}", "{36;}\n", "{36\t}\t\n{36\t}\t\n",
                "{36|}\n", "{36, }\n", "  {36 ; }  \n", "{36,\t}\n", "{36,},\n{36,},,\n",
                "{18\t}\t\t{18 }\n{36 }\n", ",,{36,}\n,,{36,}\n", "{36 };\n{36 };\n", "{36,};\n",
                "\"{36\",\"}\"\n", "\"{36\" \"}\"\n", "{36\xc2\xa0}\n", "{36\xa0}\n");
}

Test(text_forms, decimal_commas) {
    EXPECT_READ(&matrix_schema, "{36;;}\n{36;;}\n", "{36\t\t}\n", "{36  }\n", "sep=;\n{36;;}\n",
                "{6;;}\n{6;;}\n{6;;}\n{6;;}\n{6;;}\n{6;;}\n", "{36;;};\n");
}

Test(text_forms, line_ends_comments_and_blank_rows) {
    EXPECT_READ(&matrix_schema, "{36 }\r\n{36 }\r\n", "{36 }\r{36 }\r", "{36,}\r\r\n{36,}\n\x1a",
                "\xef\xbb\xbf{36,}\n\xef\xbb\xbf{36,}\n", "\n \n{36,}\n,,,,\n\"\",\"\"\n{36,}\n\n",
                "# a\n% b\n// c\n{36 } # d\n  # 1 2 3\n{36 } % e\n{36 }// f\n",
                "{36,}, # d\n#1,2,3,4,5,6\n\"# a, b\",,\n{36,} # e, f\n", "{36 } # t = [0 0 1]\n",
                "####\n#TODO\n{36,}\n", "```csv\n{36,}\n```\n");
}

Test(text_forms, titles_and_headers) {
    EXPECT_READ(&matrix_schema, "Hypotheses, run 3 of 5\n\n<36,m>\n{36,}\n",
                "Exported;2024-01-05 12:30:00\nRows;2\n{36;;}\n{36;;}\n",
                "Me\xdfreihe f\xfcr Kamera 2\n{36 }\n", "\x8d\x73\x97\xf1\n{36 }\n",
                "[2024-01-05] Run [3]\n{36 }\n", "<36,m>\n{36,}\n<36,m>\n{36,}\n",
                "# <36,m>\n{36 }\n", "<18,a>,<18,b>\n{36,}\n", "<36,m>\n",
                "<36\tColumn >\n{36\t}\n", "Columns 1 to 36 hold A, row by row\n{36 }\n");
}

Test(text_forms, index_and_extra_columns) {
    EXPECT_READ(&matrix_schema, ",<36,>\n0,{36,}\n7,{36,}\n,<36,>\n0,{36,}\n",
                "id,<36,m>,note\na,{36,},\"x, \"\"y\"\"\"\nb,{36,},\n",
                "1 {36 }\n2 {36 }\n3 {36 }\n", "<36 V>\n\"1\" {36 }\n\"2\" {36 }\n",
                "name,<18,a>,<18,b>\nleft,{36,}\n", "<36\tm>\tcamera\n{36\t}\tcam 1\n");
}

Test(text_forms, blocks) {
    EXPECT_READ(
        &matrix_schema, BLOCK BLOCK, BLOCK "\n" BLOCK "\n", "<6 c>\n" BLOCK "<6 c>\n" BLOCK,
        "A(:,:,1) =\n\n" BLOCK "\nA(:,:,2) =\n\n" BLOCK, "Matrix 1\n" BLOCK "Matrix 2\n" BLOCK,
        "# Created by Octave\n# name: A\n# type: matrix\n# rows: 6\n# columns: 6\n" BLOCK,
        "{6 }\n\n" BLOCK "{6 }\n{6 }\n{6 }\n{6 }\n{6 }\n", "Batch 3 of the noisy matrices\n" BLOCK,
        ",<6,>\n0,{6,}\n1,{6,}\n2,{6,}\n3,{6,}\n4,{6,}\n5,{6,}\n");
}

Test(text_forms, printed_arrays) {
    EXPECT_READ(&matrix_schema, "[[{6 }]\n [{4 }\n  {2 }]\n [{6 }]\n [{6 }]\n [{6 }]\n [{6 }]]\n",
                "Out[3]: array([[{20, },\n  {16, }],\n [{36, }]], shape=(2, 36), dtype=float32)\n",
                "[{20 }\n {16 }]\n[{36 }]\n", "[[[{6,}],[{6,}],[{6,}],[{6,}],[{6,}],[{6,}]]]",
                "A = [{6 }; {6 }; {6 }; {6 }; {6 }; {6 }];\n", ("A = [\n" BLOCK "];\n"),
                "A = [{36 }\n{36 }];\n", "[\n  [\n    {36,\n    }\n  ]\n]\n");
}

Test(text_forms, wide_encodings) {
    static const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < 2 * COUNT_OF(encodings); i++) {
        const size_t count = write_pattern(
            i % 2 ? "\xef\xbb\xbf\xe8\xa1\x8c\xf0\x9f\x98\x80\r\n{36\t\t}\r\n" : "{36,}\n{36,}");
        RUN("iconv -f UTF-8 -t %s table >wide", encodings[i / 2]);
        expect_values("wide", &matrix_schema, (text_options){0}, count, encodings[i / 2]);
    }
}

Test(text_forms, lines_that_straddle_reads) {
    buffer pattern = {0};
    for (int i = 0; i < 1500; i++) {
        append_format(&pattern, "{36;;}%*s\r\n", i % 7, "");
    }
    const size_t count = write_pattern(pattern.bytes);
    free_buffer(&pattern);
    expect_values("table", &matrix_schema, (text_options){0}, count, "UTF-8");
    RUN("iconv -f UTF-8 -t UTF-16 table >wide; echo oops >>table");
    expect_values("wide", &matrix_schema, (text_options){0}, count, "UTF-16");
    expect_refusal("table", &matrix_schema, 1501, "\"oops\"");
}

Test(text_forms, pose_columns_by_name) {
    EXPECT_READ(&ray_pair_schema, RAYS "\n{12,}\n", "{12 }\n", "# " RAYS "\n{12 }\n",
                "# columns: ox1 oy1 oz1 dx1 dy1 dz1 ox2 oy2 oz2 dx2 dy2 dz2\n{12 }\n",
                "# dx1 dy1 dz1 is a unit vector\n{12 }\n", "score," RAYS ",note\n0.5,{12,},a b\n",
                "<13,tag>," RAYS "\n<13,word>,{12,}\n", "<12,col>\n{12,}\n",
                RAYS "\nm,m,m,,,,m,m,m,-,-,-\n{12,}\n", "#," RAYS "\n5,{12,}\n",
                "first,,,,,,second,,,,,\n" RAYS "\n{12,}\n", "array([[{12, }],\n [{12, }]])");
}

static void expect_first_is_last(const schema *table, const char *pattern) {
    write_pattern(pattern);
    size_t count;
    const double *values = load_table("table", table, (text_options){0}, &count);
    cr_assert_not_null(values, "%s", last_failure()->message);
    cr_assert_eq(count, table->width);
    for (size_t i = 0; i < count; i++) {
        cr_assert_eq(values[i], nth_value((i + 1) % count), "%s", pattern);
    }
}

Test(text_forms, columns_in_another_order) {
    expect_first_is_last(&ray_pair_schema,
                         "DZ2 ,OX_1 (m),oy1 [m],oz1,dx1,dy1,dz1,ox2,oy2,oz2,dx2,dy2\n{12,}\n");
    expect_first_is_last(&line_ray_schema, "# dz px py pz qx qy qz ox oy oz dx dy\n{12 }\n");
    expect_first_is_last(&matrix_schema, "c35,<35,c>\n{36,}\n");
}

Test(text_forms, matrix_entries_named_column_by_column) {
    buffer pattern = {0};
    for (int i = 0; i < 36; i++) {
        append_format(&pattern, "A%d%d%s", i % 6 + 1, i / 6 + 1, i < 35 ? "," : "\n{36,}\n");
    }
    write_pattern(pattern.bytes);
    free_buffer(&pattern);
    size_t count;
    const double *values = load_table("table", &matrix_schema, (text_options){0}, &count);
    cr_assert(values != NULL && count == 36);
    for (size_t i = 0; i < count; i++) {
        cr_assert_eq(values[i], nth_value(i % 6 * 6 + i / 6));
    }
}

Test(text_forms, special_values_are_data_even_in_the_first_row) {
    write_pattern("NaN,-Inf,\"1,5\",\xe2\x88\x92"
                  "2,\xef\xbc\x93,nan,nan,nan,nan,nan,nan,nan\n");
    size_t count;
    const double *values = load_table("table", &ray_pair_schema, (text_options){0}, &count);
    cr_assert(values != NULL && count == 12, "%s", last_failure()->message);
    cr_assert(isnan(values[0]) && values[1] == -INFINITY);
    cr_assert(values[2] == 1.5 && values[3] == -2 && values[4] == 3);
}

Test(text_forms, options_settle_what_is_ambiguous) {
    size_t count = write_pattern("<36,>\n{36,}\n");
    expect_values("table", &matrix_schema, (text_options){.header = HEADER_YES}, count, "header");
    cr_assert(load_table("table", &matrix_schema, (text_options){.header = HEADER_NO}, &count));
    cr_assert_eq(count, 72);

    write_pattern("1,250;<11;>\n");
    const double *values =
        load_table("table", &ray_pair_schema, (text_options){.decimal = DECIMAL_COMMA}, &count);
    cr_assert(values != NULL && values[0] == 1.25);
    cr_assert_null(
        load_table("table", &ray_pair_schema, (text_options){.decimal = DECIMAL_POINT}, &count));
}

Test(text_forms, counting_rows_are_data_when_nothing_suggests_a_header) {
    size_t count;
    write_pattern("<36,>\n<36,>\n");
    cr_assert(load_table("table", &matrix_schema, (text_options){0}, &count));
    cr_assert_eq(count, 72);
}
