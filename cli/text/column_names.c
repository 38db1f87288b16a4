#include "text/column_names.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"

enum { FEWEST_KNOWN_NAMES = 3, MOST_NAMES_COMPARED = 256 };

/* A name without its case, punctuation and unit: "OX_1 (m)" is "ox1". */
typedef struct key {
    char text[32];
    char letters[32];
    long number; /* its digits; -1 without any */
} key;

static key key_of(span name) {
    key simple = {.number = -1};
    size_t length = 0;
    size_t letters = 0;
    for (const char *at = name.begin; at < name.end && length + 1 < sizeof simple.text; at++) {
        if ((*at == '(' || *at == '[') && length > 0 && !is_digit(at[1])) {
            break;
        }
        if (isalpha((unsigned char)*at)) {
            simple.text[length++] = simple.letters[letters++] = (char)tolower(*at);
        } else if (is_digit(*at)) {
            simple.text[length++] = *at;
            const long before = simple.number < 0 ? 0 : simple.number;
            simple.number = before < 1000 ? before * 10 + (*at - '0') : before;
        }
    }
    /* "2.5 m" is a damaged number, not one of a family of names. */
    const char *point = memchr(name.begin, '.', length_of(name));
    if (point != NULL && point > name.begin && is_digit(point[-1])) {
        simple.number = -1;
    }
    return simple;
}

bool names_an_index(span name) {
    static const char *const names[] = {"index", "idx",  "id",    "i",     "no",       "nr",
                                        "row",   "name", "label", "frame", "unnamed0", "matrix"};
    const key simple = key_of(name);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(simple.text, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static header match_names(const key *keys, size_t count, const schema *table) {
    header found = {.columns = count, .width = table->width};
    size_t known = 0;
    for (size_t i = table->width; i-- > 0;) {
        size_t copies = 0;
        for (size_t column = 0; column < count; column++) {
            if (strcmp(keys[column].text, table->names[i]) == 0) {
                found.column_of[i] = column;
                copies++;
            }
        }
        known += copies > 0;
        if (copies != 1) {
            snprintf(found.fault, sizeof found.fault, "the header %s column %s",
                     copies == 0 ? "lacks the" : "repeats the", table->names[i]);
        }
    }
    found.match = known < FEWEST_KNOWN_NAMES ? NAMES_UNKNOWN
                  : found.fault[0] != '\0'   ? NAMES_FAULTY
                                             : NAMES_COMPLETE;
    return found;
}

static header match_own_names(const key *keys, size_t count, const schema *table) {
    header found = match_names(keys, count, table);
    if (found.match == NAMES_UNKNOWN &&
        match_names(keys, count, table->lookalike).match == NAMES_COMPLETE) {
        found.match = NAMES_FAULTY;
        snprintf(found.fault, sizeof found.fault, "these are the columns of raygem %s, not of %s",
                 table->lookalike->command, table->command);
    }
    return found;
}

static bool is_sibling(const key *a, const key *b) {
    return a->number >= 0 && b->number >= 0 && strcmp(a->letters, b->letters) == 0;
}

static size_t count_siblings(const key *keys, size_t count, const key *member) {
    size_t siblings = 0;
    for (size_t column = 0; column < count; column++) {
        siblings += is_sibling(&keys[column], member);
    }
    return siblings;
}

/* Tries one numbering: entry (row, column) has the number first + row_step row + column. */
static bool place_siblings(const key *keys, const key *member, long first, long row_step,
                           header *found) {
    for (size_t i = 0; i < found->width; i++) {
        const long wanted = first + row_step * (long)(i / MATRIX_SIDE) + (long)(i % MATRIX_SIDE);
        size_t column = 0;
        while (column < found->columns &&
               !(keys[column].number == wanted && is_sibling(&keys[column], member))) {
            column++;
        }
        if (column == found->columns) {
            return false;
        }
        found->column_of[i] = column;
    }
    return true;
}

static header match_numbered(const key *keys, size_t count, bool numbers_are_names) {
    header found = {.columns = count};
    const key *member = NULL;
    for (size_t column = 0; column < count && column < MOST_NAMES_COMPARED; column++) {
        const size_t siblings = count_siblings(keys, count, &keys[column]);
        if (siblings > found.width && (numbers_are_names || keys[column].letters[0] != '\0')) {
            found.width = siblings;
            member = &keys[column];
        }
    }
    const bool block = found.width == MATRIX_SIDE && count < 2 * MATRIX_SIDE;
    if (block || found.width == MATRIX_SIZE) {
        const bool placed = place_siblings(keys, member, 0, MATRIX_SIDE, &found) ||
                            place_siblings(keys, member, 1, MATRIX_SIDE, &found) ||
                            place_siblings(keys, member, 0, 10, &found) ||
                            place_siblings(keys, member, 11, 10, &found);
        found.match = placed ? NAMES_COMPLETE : NAMES_UNKNOWN;
    } else if (found.width < MATRIX_SIZE && found.width > MATRIX_SIZE - MATRIX_SIDE) {
        found.match = NAMES_FAULTY;
        snprintf(found.fault, sizeof found.fault, "the header names %zu matrix columns, not 36",
                 found.width);
    }
    return found;
}

header match_header(const fields *names, const schema *table, bool numbers_are_names) {
    key *keys = allocate(names->used * sizeof *keys);
    for (size_t column = 0; column < names->used; column++) {
        keys[column] = key_of(names->items[column].text);
    }
    const header found = table->names != NULL
                             ? match_own_names(keys, names->used, table)
                             : match_numbered(keys, names->used, numbers_are_names);
    free(keys);
    return found;
}
