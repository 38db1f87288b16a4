/* Where the numbers stand in every row, as the first row and what is above it show. */
#ifndef CLI_LAYOUT_H
#define CLI_LAYOUT_H

#include "text/preamble.h"

typedef struct layout {
    char separator;
    size_t columns; /* in a row, without the empty ones at its end */
    size_t width;   /* numbers taken from a row: a record's, or those of one row of a block */
    size_t column_of[MATRIX_SIZE];
    size_t margin; /* empty columns on the left */
    /* No name vouches for the column after the margin, so it must count the rows. */
    bool has_bare_index;
    bool by_name;
} layout;

/* `lines` is on the first row of data. `scratch` is overwritten. */
bool find_layout(layout *found, const preamble *above, const line_reader *lines,
                 const schema *table, fields *scratch);

#endif
