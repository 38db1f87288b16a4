/* Damaged or ambiguous text is refused with its line and cause. See tables.h for the patterns. */
#include "tables.h"

SANDBOXED_SUITE(text_faults);

#define FIVE_ROWS "{6 }\n{6 }\n{6 }\n{6 }\n{6 }\n"
#define BLOCK FIVE_ROWS "{6 }\n"

static void refuse(const schema *table, const char *pattern, uint64_t line, const char *cause) {
    write_pattern(pattern);
    expect_refusal("table", table, line, cause);
}

static void refuse_matrices(const char *pattern, uint64_t line, const char *cause) {
    refuse(&matrix_schema, pattern, line, cause);
}

Test(text_faults, a_damaged_first_row_is_not_taken_for_a_header) {
    refuse_matrices("oops,{35,}\n{36,}\n", 1, "column 1 is \"oops\"");
    refuse_matrices("{35 } 1.2.3\n{36 }\n", 1, "column 36 is \"1.2.3\"");
    refuse_matrices("#N/A,{35,}\n{36,}\n", 1, "#N/A");
    refuse_matrices("#DIV/0!;{35;}\n{36;}\n", 1, "#DIV/0!");
    refuse_matrices("####,{35,}\n{36,}\n", 1, "####");
    refuse_matrices(",{35,}\n{36,}\n", 1, "35 values");
    refuse_matrices("{17,},,{18,}\n{36,}\n", 1, "column 18 is empty");
    refuse_matrices("{2,}\n{36,}\n", 1, "2 values");
    refuse_matrices("({36),(})\n{36,}\n", 1, "not a number");
    refuse_matrices("{36 m,} m\n{36,}\n", 1, "mixes numbers and text");
    refuse_matrices("<35,x>,7\n{36,}\n", 1, "header names 35");
    refuse_matrices("<17,x>,<18,y>,7\n{36,}\n", 1, "mixes numbers and text");
    refuse_matrices("a b c d e 7\n" FIVE_ROWS, 2, "5 of the 6 rows");
    refuse(&ray_pair_schema, "NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA\n{12,}\n", 1, "\"NA\"");
}

Test(text_faults, a_bad_row_is_named_by_its_line) {
    refuse_matrices("Title\n\n# note\n{36,}\r\n\r\n{35,}\n", 6,
                    "35 columns, but the first row has 36");
    refuse_matrices("{36 }\n{37 }\n", 2, "37 columns");
    refuse_matrices("{36,}\n#VALUE!,{35,}\n", 2, "#VALUE!");
    refuse_matrices("{36,}\n{36,}%\n", 2, "%\", which is not a number");
    refuse_matrices("<36,m>,note\n{36,},\"two\nlines\"\n", 3, "span lines");
    refuse_matrices("{36,}\nTotal\n", 2, "\"Total\"");
    refuse_matrices("<36\tm>\n{36\t}\n{5\t}\t\t{30\t}\n", 3, "column 6 is empty");
    refuse_matrices("<36,m>,score\n{36,},1\n{35,},1\n", 3, "the header has 37");
    refuse_matrices(",{36,}\n5,{36,}\n", 2, "column 1 has a value");
}

Test(text_faults, a_spare_column_must_count_the_rows) {
    refuse_matrices("{37 }\n", 1, "37 values");
    refuse_matrices("1 {36 }\n", 1, "37 values");
    refuse_matrices("1,{36,}\n1,{36,}\n", 1, "37 values");
    refuse_matrices("0,{36,}\n1,{36,}\n3,{36,}\n", 3, "should be 2");
    refuse_matrices("id,<17,a>,<18,b>\n0,{35,}\n", 2, "35 values after its index");
    refuse_matrices("<36,>\n{36,}\n", 1, "--header");
    refuse_matrices("<36 >\n0 {36 }\n", 2, "--header yes");
    refuse_matrices("<6 >\n" BLOCK, 1, "--header yes");
    refuse_matrices(",<36,>\n,{36,}\n", 1, "--header");
}

Test(text_faults, thousands_are_not_taken_for_decimals) {
    refuse_matrices("1,234;<35;>\n", 1, "\"1,234\" is ambiguous");
    refuse_matrices("<35;>;1.234\n", 1, "\"1.234\" is ambiguous");
    refuse_matrices("\"1,234\",<35,>\n", 1, "ambiguous");
    refuse_matrices("{36\t}\n1,234\t{35\t}\n", 2, "one decimal mark");
    refuse_matrices("1.234;{35;;}\n", 1, "one decimal mark");
    refuse_matrices("\"1,234.5\",{35,}\n", 1, "thousands separators");
    refuse_matrices("1.234,5;{35;;}\n", 1, "thousands separators");
    refuse_matrices("1\xc2\xa0"
                    "234,5;{35;;}\n",
                    1, "thousands separators");
    refuse_matrices("{36,,}\n", 1, "values");
}

Test(text_faults, blocks_must_have_six_rows) {
    refuse_matrices(BLOCK FIVE_ROWS, 7, "5 of the 6 rows");
    refuse_matrices(FIVE_ROWS "\n" BLOCK "{6 }\n", 7, "block of 7 rows");
    refuse_matrices(BLOCK "{6 }\n\n" FIVE_ROWS, 1, "block of 7 rows");
    refuse_matrices(FIVE_ROWS "Matrix 2\n" BLOCK, 6, "\"Matrix\"");
    refuse_matrices(BLOCK "{36 }\n", 7, "36 columns");
}

Test(text_faults, displays_that_lose_or_rescale_numbers) {
    refuse_matrices("A =\n\n   1.0e+03 *\n\n" BLOCK, 3, "display");
    refuse_matrices(BLOCK "\n   1.0e+03 *\n\n" BLOCK, 8, "display");
    refuse_matrices("  Columns 1 through 6\n\n" BLOCK, 1, "display");
    refuse_matrices("[[{3 } ... {3 }]\n", 1, "not printed");
    refuse_matrices("[[{36 }]\n [{20 }\n", 2, "truncated");
    refuse_matrices("[[{36 }]\n [{35 }]]\n", 2, "35 values");
    refuse_matrices("[[{37 }]]\n", 1, "more than 36");
    refuse_matrices("[[[{6 }] [{6 }]]\n [[{6 }] [{6 }] [{6 }] [{6 }]]]\n", 1, "2 rows");
    refuse_matrices("[{36 }]\n{36 }\n", 2, "outside the brackets");
}

Test(text_faults, pose_headers) {
    const schema *rays = &ray_pair_schema;
    refuse(rays, "ox1,oy1,oz1,dx1,dy1,dz1,ox2,oy2,oz2,dx2,dy2,score\n{12,}\n", 1,
           "lacks the column dz2");
    refuse(rays, "ox1,oy1,oz1,dx1,dy1,dz1,ox2,oy2,oz2,dx2,dy2,dz2,ox1\n{13,}\n", 1, "repeats");
    refuse(rays, "px,py,pz,qx,qy,qz,ox,oy,oz,dx,dy,dz\n{12,}\n", 1, "raygem abspose");
    refuse(rays, "{6,}\n{6,}\n", 1, "needs 12");
}

Test(text_faults, files_that_are_no_table) {
    refuse_matrices("", 0, "is empty");
    refuse_matrices("Dear reader,\n\n# nothing\n", 0, "no row of numbers");
    refuse_matrices("PK\3\4....", 0, "zip archive");
    refuse_matrices("\x1f\x8b\x08.....", 0, "gzip");
    write_file("odd",
               "\xff\xfe"
               "1\0"
               "2",
               5);
    expect_refusal("odd", &matrix_schema, 0, "UTF-16");
    expect_refusal("missing", &matrix_schema, 0, "No such file");
    expect_refusal(".", &matrix_schema, 0, "directory");
}

Test(text_faults, endless_input_is_refused) {
    expect_refusal("/dev/zero", &matrix_schema, 1, "binary");
    expect_exit(1, "yes 1 | tr -d '\\n' | raygem correct -");
    expect_in(complained.bytes, "standard input: line 1: the line is too long");
    expect_exit(1, "yes word | raygem correct -");
    expect_in(complained.bytes, "not a table");
}
