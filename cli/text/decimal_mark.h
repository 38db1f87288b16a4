/* Keeps a file to one decimal mark, and refuses to guess whether 1,234 is about one or about a
 * thousand. */
#ifndef CLI_DECIMAL_MARK_H
#define CLI_DECIMAL_MARK_H

#include "text/fields.h"
#include "text/options.h"

typedef struct decimal_mark {
    char mark;
    bool proven;     /* by the user, or by a number such as 0,5 that admits no other reading */
    uint64_t line;   /* where it was first seen; 0 if the user chose it */
    excerpt example; /* from that line */
} decimal_mark;

decimal_mark expect_decimal_mark(decimal_choice choice);

bool note_new_mark(decimal_mark *known, const field *item, const line_reader *lines);

static inline bool note_mark(decimal_mark *known, const field *item, const line_reader *lines) {
    const char mark = item->number.mark;
    return mark == '\0' || (mark == known->mark && known->proven) ||
           note_new_mark(known, item, lines);
}

/* To be called before the numbers are used. */
bool check_decimal_mark(const decimal_mark *known, char separator, const char *name);

#endif
