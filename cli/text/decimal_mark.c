#include "text/decimal_mark.h"

#include <inttypes.h>

static const char *name_of(char mark) { return mark == ',' ? "comma" : "point"; }

decimal_mark expect_decimal_mark(decimal_choice choice) {
    static const char marks[] = {[DECIMAL_POINT] = '.', [DECIMAL_COMMA] = ','};
    return (decimal_mark){.mark = marks[choice], .proven = choice != DECIMAL_AUTO};
}

bool note_new_mark(decimal_mark *known, const field *item, const line_reader *lines) {
    const char mark = item->number.mark;
    if (known->mark == mark) {
        known->proven = !item->number.may_be_grouping;
        return true;
    }
    const excerpt text = excerpt_of(item->text.begin, item->text.end);
    if (known->mark == '\0') {
        *known = (decimal_mark){mark, !item->number.may_be_grouping, lines->number, text};
        return true;
    }
    if (known->line == 0) {
        return FAIL_LINE(lines,
                         "\"%s\" has a %s, but the decimal mark is a %s; thousands separators are "
                         "not read",
                         text.text, name_of(mark), name_of(known->mark));
    }
    return FAIL_LINE(lines,
                     "\"%s\" has a %s, but \"%s\" on line %" PRIu64
                     " has a %s; use one decimal mark and no thousands separators",
                     text.text, name_of(mark), known->example.text, known->line,
                     name_of(known->mark));
}

bool check_decimal_mark(const decimal_mark *known, char separator, const char *name) {
    /* Semicolons come from the countries where a point sets off thousands. */
    const bool doubtful = known->mark == ',' || (known->mark == '.' && separator == ';');
    return known->proven || !doubtful ||
           FAIL_AT(name, known->line,
                   "\"%s\" is ambiguous: if the %s is its decimal mark, pass --decimal %s; if it "
                   "sets off thousands, save the numbers without it",
                   known->example.text, name_of(known->mark), name_of(known->mark));
}
