/* Streams the records of a table in text, as people and their programs save it. */
#ifndef CLI_TEXT_READER_H
#define CLI_TEXT_READER_H

#include "text/brackets.h"
#include "text/rows.h"

typedef struct text_reader {
    line_reader lines;
    const schema *table;
    preamble above;
    bool bracketed, ended;
    row_reader rows;
    bracket_reader brackets;
} text_reader;

/* Close the reader even if opening it failed. It must not move while it is open. */
bool open_text(text_reader *reader, source *input, const schema *table, text_options options);
void close_text(text_reader *reader);

/* Gives fewer than `capacity` records only at the end. `lines`, unless NULL, receives the line of
 * each. */
bool read_text(text_reader *reader, double *values, uint64_t *lines, size_t capacity,
               size_t *count);

#endif
