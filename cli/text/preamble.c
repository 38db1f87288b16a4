#include "text/preamble.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "text/line_kind.h"

enum { MOST_TITLES = 1000, MOST_TITLE_BYTES = 1 << 20, LONGEST_HEADER = 1 << 16 };

/* Sound rows split into numbers under one separator only. The weights are for damaged rows, whose
 * message should name the damaged field, and for columns of text. */
static size_t merit_of_split(const fields *row) {
    size_t near_numbers = 0;
    for (size_t i = 0; i < row->used; i++) {
        near_numbers += resembles_number(row->items[i].text);
    }
    return count_fields(row, FIELD_NUMBER) * 2 + near_numbers;
}

char split_first_row(fields *row, span line) {
    char best = ' ';
    size_t most = 0;
    for (const char *separator = SEPARATORS; *separator != '\0'; separator++) {
        split_fields(row, line, *separator);
        /* Commas and spaces also occur inside fields, so they are the last resort. */
        const bool only_separates = *separator != ',' && *separator != ' ';
        if (only_separates && count_fields(row, FIELD_NUMBER) >= MATRIX_SIDE / 2) {
            return *separator;
        }
        const size_t merit = merit_of_split(row);
        if (merit > most) {
            most = merit;
            best = *separator;
        }
    }
    split_fields(row, line, best);
    return best;
}

bool counts_up(const fields *row, size_t first) {
    for (size_t i = first; i < row->used; i++) {
        if (row->items[i].kind != FIELD_NUMBER ||
            row->items[i].number.value != row->items[first].number.value + (double)(i - first)) {
            return false;
        }
    }
    return first < row->used;
}

bool numbers_the_columns(const fields *row, size_t first) {
    if (!counts_up(row, first)) {
        return false;
    }
    const span name = row->items[first].text;
    return length_of(name) == 1 && (*name.begin == '0' || *name.begin == '1');
}

/* pandas names its columns 0, 1, 2 and so on, after an index column with no number for a name. */
static bool is_numbered_header(const preamble *above, span line, header_choice choice,
                               fields *scratch) {
    if (last_title(above) != NULL && last_title(above)->is_numbered_header) {
        return false;
    }
    if (choice != HEADER_AUTO || above->header.match == NAMES_COMPLETE) {
        return choice == HEADER_YES && above->header.match != NAMES_COMPLETE;
    }
    split_first_row(scratch, line);
    return scratch->used > MATRIX_SIDE && scratch->items[0].kind != FIELD_NUMBER &&
           numbers_the_columns(scratch, 1);
}

/* A header need not use the rows' separator: numpy's savetxt writes it as it is given. */
static void consider_header(preamble *above, span text, const header *origin, bool numbered,
                            const schema *table, fields *scratch) {
    if (length_of(text) > LONGEST_HEADER) {
        return;
    }
    for (const char *separator = SEPARATORS; *separator != '\0'; separator++) {
        split_fields(scratch, text, *separator);
        header found = match_header(scratch, table, numbered);
        found.line = origin->line;
        found.is_comment = origin->is_comment;
        const bool outranks = found.match == above->header.match &&
                              found.line > above->header.line &&
                              (above->header.is_comment || !found.is_comment);
        /* A real header, even a faulty one, counts for more than a comment. */
        const bool more_real =
            found.match != NAMES_UNKNOWN && above->header.is_comment && !found.is_comment;
        if (found.match > above->header.match || outranks || more_real) {
            above->header = found;
        }
    }
}

static bool remember_title(preamble *above, const line_reader *lines, bool numbered) {
    above->title_bytes += length_of(lines->line);
    if (above->title_count == MOST_TITLES || above->title_bytes > MOST_TITLE_BYTES) {
        return FAIL_LINE(lines, "still no row of numbers, so this is not a table");
    }
    above->titles = reallocate(above->titles, (above->title_count + 1) * sizeof *above->titles);
    above->titles[above->title_count++] =
        (title){copy_text(lines->line.begin), lines->number, numbered};
    return true;
}

/* Under a known header, a row may have more columns of text than of numbers. */
static bool is_data(const preamble *above, span line, const schema *table, fields *scratch) {
    if (resembles_data(line, table->short_width)) {
        return true;
    }
    if (above->header.match != NAMES_COMPLETE) {
        return false;
    }
    split_first_row(scratch, line);
    return count_fields(scratch, FIELD_NUMBER) >= above->header.width;
}

step read_preamble(preamble *above, line_reader *lines, const schema *table, header_choice choice,
                   fields *scratch) {
    step outcome;
    while ((outcome = next_line(lines)) == STEP_OK) {
        const span line = lines->line;
        const char *comment = comment_text(line);
        const header origin = {.line = lines->number, .is_comment = comment != NULL};
        if (comment != NULL) {
            consider_header(above, (span){comment, line.end}, &origin, false, table, scratch);
        } else if (find_array_start(line) != NULL || is_display_caption(line)) {
            break;
        } else if (!is_blank(line)) {
            const bool numbered = is_data(above, line, table, scratch);
            if (numbered && !is_numbered_header(above, line, choice, scratch)) {
                break;
            }
            if (!remember_title(above, lines, numbered)) {
                return STEP_FAILED;
            }
            consider_header(above, line, &origin, numbered, table, scratch);
        }
    }
    return outcome;
}

void free_preamble(preamble *above) {
    for (size_t i = 0; i < above->title_count; i++) {
        free(above->titles[i].text);
    }
    free(above->titles);
}

bool repeats_preamble(const preamble *above, span line) {
    for (size_t i = above->title_count; i-- > 0;) {
        if (strcmp(above->titles[i].text, line.begin) == 0) {
            return true;
        }
    }
    return false;
}
