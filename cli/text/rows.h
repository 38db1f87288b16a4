/* Reads records from delimited rows: one a row, or a matrix as a block of six. */
#ifndef CLI_ROWS_H
#define CLI_ROWS_H

#include "text/decimal_mark.h"
#include "text/layout.h"

typedef struct row_reader {
    line_reader *lines;
    const schema *table;
    const preamble *above;
    layout layout;
    fields row;
    decimal_mark decimal;
    uint64_t rows_read, first_line;
    double first_index;
    bool first_row_waits;         /* it is still the current line */
    bool may_start_with_names;    /* the first row is 0, 1, 2 and so on */
    uint64_t run_start, run_line; /* the first row since a blank line or a title, and its line */
} row_reader;

/* `lines` is on the first row. Close the reader even if opening it failed. */
bool open_rows(row_reader *reader, line_reader *lines, const schema *table, const preamble *above,
               text_options options);
void close_rows(row_reader *reader);

/* `line` receives the line on which the record starts. */
step read_row_record(row_reader *reader, double *values, uint64_t *line);

#endif
