/* Splits a line into fields. */
#ifndef CLI_FIELDS_H
#define CLI_FIELDS_H

#include "numbers/parse.h"
#include "text/lines.h"

/* In order of precedence. A space stands for any run of white space. */
#define SEPARATORS ";\t|, "

typedef enum field_kind { FIELD_EMPTY, FIELD_NUMBER, FIELD_TEXT } field_kind;

typedef struct field {
    span text; /* without quotes and padding */
    number number;
    field_kind kind;
} field;

typedef struct fields {
    field *items;
    size_t count, capacity;
    size_t used; /* the count without the empty fields at the end */
} fields;

/* Ctrl-Z, with which DOS ends a file, counts as well. */
static inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\f') || c == 0x1a; }

/* Whether a comment starts here, in a terminated line. A spreadsheet's #N/A is not one. */
bool starts_comment(const char *at);

/* Stops at a comment that follows the fields. */
void split_fields(fields *into, span line, char separator);
size_t count_fields(const fields *row, field_kind kind);
void free_fields(fields *unwanted);

#endif
