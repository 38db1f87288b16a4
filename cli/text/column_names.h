/* Finds the columns that a header names. */
#ifndef CLI_COLUMN_NAMES_H
#define CLI_COLUMN_NAMES_H

#include "table/schema.h"
#include "text/fields.h"

/* From the weakest claim to be the header to the strongest. */
typedef enum header_match { NAMES_UNKNOWN, NAMES_FAULTY, NAMES_COMPLETE } header_match;

typedef struct header {
    header_match match;
    size_t columns;                /* that it has */
    size_t width;                  /* that we want of them */
    size_t column_of[MATRIX_SIZE]; /* where each of those stands */
    char fault[96];
    uint64_t line;
    bool is_comment;
} header;

/* A matrix's columns are one name with numbers: m00 to m55, A11 to A66, c0 to c35 or Var1 to
 * Var36. Bare numbers count only if `numbers_are_names`. */
header match_header(const fields *names, const schema *table, bool numbers_are_names);

/* "index", "id" and the like. */
bool names_an_index(span name);

#endif
