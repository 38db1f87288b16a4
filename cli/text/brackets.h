/* Reads records from arrays as numpy, PyTorch, JSON and MATLAB's literals bracket them. A row may
 * wrap over several lines. */
#ifndef CLI_BRACKETS_H
#define CLI_BRACKETS_H

#include "table/schema.h"
#include "text/lines.h"

typedef struct bracket_reader {
    line_reader *lines;
    const schema *table;
    const char *at; /* in the current line */
    size_t depth;
    size_t filled, row_length; /* numbers so far in the record, and in the row */
} bracket_reader;

/* `start` is the opening bracket, in the current line. */
void open_brackets(bracket_reader *reader, line_reader *lines, const schema *table,
                   const char *start);

/* `line` receives the line on which the record starts. */
step read_bracket_record(bracket_reader *reader, double *values, uint64_t *line);

#endif
