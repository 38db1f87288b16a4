/* What stands above the first row of data: titles, comments and the header. */
#ifndef CLI_PREAMBLE_H
#define CLI_PREAMBLE_H

#include "text/column_names.h"
#include "text/options.h"

typedef struct title {
    char *text;
    uint64_t line;
    bool is_numbered_header; /* it would pass for data */
} title;

typedef struct preamble {
    title *titles; /* all that is neither blank nor a comment, the header included */
    size_t title_count, title_bytes;
    header header; /* the best candidate */
} preamble;

/* Leaves `lines` on the first row of data. `scratch` is overwritten. */
step read_preamble(preamble *above, line_reader *lines, const schema *table, header_choice choice,
                   fields *scratch);
void free_preamble(preamble *above);

static inline const title *last_title(const preamble *above) {
    return above->title_count > 0 ? &above->titles[above->title_count - 1] : NULL;
}

/* Files that were joined repeat their headers. */
bool repeats_preamble(const preamble *above, span line);

/* Splits a row of data at the separator that suits it best, and returns that. */
char split_first_row(fields *row, span line);

/* Whether the fields from `first` on are numbers that rise by one. */
bool counts_up(const fields *row, size_t first);

/* Whether they do so from 0 or 1, as the names of columns would. */
bool numbers_the_columns(const fields *row, size_t first);

#endif
