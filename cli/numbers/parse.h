#ifndef CLI_PARSE_H
#define CLI_PARSE_H

#include <stdbool.h>

typedef struct number {
    double value;
    char mark;            /* its decimal mark: '.', ',' or none */
    bool may_be_grouping; /* as in 1,234, where the mark could also set off thousands */
} number;

static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/* Reads the number that starts the text, correctly rounded. Returns its end, or NULL if there is
 * none. It knows D exponents, and NaN and infinity as C, MATLAB and Microsoft spell them. */
const char *parse_number(const char *begin, const char *end, bool comma_is_mark, number *parsed);

#endif
