#include "text/fields.h"

#include <stdlib.h>
#include <strings.h>

#include "base/buffer.h"

/* #N/A, #NV, #DIV/0!, #VALUE!, #NAME? and their translations, or the #### of a narrow column. */
static bool is_spreadsheet_error(const char *at) {
    const size_t hashes = strspn(at, "#");
    if (hashes > 1) {
        return at[hashes] != '\0' && strchr(",;\t", at[hashes]) != NULL &&
               strpbrk(at, "0123456789") != NULL;
    }
    const size_t length = strcspn(at, SEPARATORS "\"");
    const bool capitals = strcspn(at, "abcdefghijklmnopqrstuvwxyz") >= length;
    const bool exclaims = length > 3 && (at[length - 1] == '!' || at[length - 1] == '?');
    const bool not_available = strncmp(at, "#N/", 3) == 0 || strncmp(at, "#NV", 3) == 0;
    return capitals && (exclaims || not_available);
}

bool starts_comment(const char *at) {
    return *at == '%' || (at[0] == '/' && at[1] == '/') ||
           (*at == '#' && !is_spreadsheet_error(at));
}

/* Where fields are delimited, the delimiter is never padding, even if it is a tab. */
static inline const char *skip_padding(const char *at, char separator) {
    while (is_space(*at) && (*at != separator || separator == ' ')) {
        at++;
    }
    return at;
}

static inline bool ends_field(char c, char separator) {
    return c == separator || c == '\0' || (separator == ' ' && is_space(c));
}

/* Nothing but a comment, or the semicolon that ends a row in MATLAB. */
static bool ends_row(const char *at) {
    at = *at == ';' ? skip_padding(at + 1, ' ') : at;
    return *at == '\0' || starts_comment(at);
}

static void classify(field *item) {
    while (item->text.begin < item->text.end && is_space(*item->text.begin)) {
        item->text.begin++;
    }
    while (item->text.begin < item->text.end && is_space(item->text.end[-1])) {
        item->text.end--;
    }
    const char *end = parse_number(item->text.begin, item->text.end, true, &item->number);
    item->kind = length_of(item->text) == 0 ? FIELD_EMPTY
                 : end == item->text.end    ? FIELD_NUMBER
                                            : FIELD_TEXT;
}

static const char *find_closing_quote(const char *opening) {
    const char *at = strchr(opening + 1, '"');
    while (at != NULL && at[1] == '"') {
        at = strchr(at + 2, '"');
    }
    return at;
}

/* The take_ functions return the separator after the field, or the end of the line. */
static const char *take_text(field *item, const char *begin, char separator) {
    const char *closing = *begin == '"' ? find_closing_quote(begin) : NULL;
    const char *at = closing != NULL ? closing + 1 : begin;
    while (!ends_field(*at, separator)) {
        at++;
    }
    const bool quoted = closing != NULL && skip_padding(closing + 1, separator) >= at;
    item->text = quoted ? (span){begin + 1, closing} : (span){begin, at};
    classify(item);
    return at;
}

static inline const char *take_field(field *item, span rest, char separator) {
    const char *after = parse_number(rest.begin, rest.end, separator != ',', &item->number);
    if (after != NULL) {
        item->text = (span){rest.begin, after};
        item->kind = FIELD_NUMBER;
        if (ends_field(*after, separator)) {
            return after;
        }
        const char *next = skip_padding(after, separator);
        if (ends_field(*next, separator)) {
            return next;
        }
        /* A percent sign that touches a number belongs to it. */
        if (*after != '%' && ends_row(next)) {
            return rest.end;
        }
    }
    return take_text(item, rest.begin, separator);
}

static inline field *add_field(fields *into) {
    if (into->count == into->capacity) {
        into->capacity = 2 * into->capacity + 64;
        into->items = reallocate(into->items, into->capacity * sizeof *into->items);
    }
    return &into->items[into->count++];
}

void split_fields(fields *into, span line, char separator) {
    into->count = into->used = 0;
    for (const char *at = line.begin;; at++) {
        const char *begin = skip_padding(at, separator);
        const bool may_end = separator == ' ' || (begin > at && *begin != '\0' && *begin != ';');
        if (may_end && !is_digit(*begin) && *begin != '-' && ends_row(begin)) {
            return;
        }
        field *item = add_field(into);
        at = take_field(item, (span){begin, line.end}, separator);
        into->used = item->kind != FIELD_EMPTY ? into->count : into->used;
        if (at == line.end) {
            return;
        }
    }
}

size_t count_fields(const fields *row, field_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < row->used; i++) {
        count += row->items[i].kind == kind;
    }
    return count;
}

void free_fields(fields *unwanted) {
    free(unwanted->items);
    *unwanted = (fields){0};
}
