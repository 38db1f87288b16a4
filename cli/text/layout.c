#include "text/layout.h"

#include "text/line_kind.h"

static bool is_row_width(const schema *table, size_t count) {
    return count == table->width || count == table->short_width;
}

static bool starts_index(const field *item) {
    return item->kind == FIELD_NUMBER && (item->number.value == 0 || item->number.value == 1);
}

static bool is_in_order(const header *names) {
    for (size_t i = 1; i < names->width; i++) {
        if (names->column_of[i] < names->column_of[i - 1]) {
            return false;
        }
    }
    return true;
}

/* A comment may merely mention the names, as in "# columns: ox1 oy1 ...". */
static bool header_applies(const header *names, const fields *row) {
    if (names->match == NAMES_UNKNOWN) {
        return false;
    }
    return !names->is_comment || names->columns == row->used ||
           (names->match == NAMES_COMPLETE && !is_in_order(names));
}

static bool lay_out_by_name(layout *found, const header *names, const fields *row,
                            const line_reader *lines) {
    if (names->match == NAMES_FAULTY) {
        return FAIL_AT(lines->input->name, names->line, "%s", names->fault);
    }
    /* R's write.table and pandas' to_string give the index no name at all. */
    found->has_bare_index = row->used == names->columns + 1 && starts_index(&row->items[0]);
    found->by_name = true;
    found->columns = names->columns + found->has_bare_index;
    found->width = names->width;
    for (size_t i = 0; i < names->width; i++) {
        found->column_of[i] = names->column_of[i] + found->has_bare_index;
    }
    return true;
}

/* Whether the line just above calls the first column an index, or leaves only its name out. */
static bool title_names_index(const preamble *above, const layout *found, const schema *table,
                              fields *scratch) {
    if (above->title_count == 0) {
        return false;
    }
    split_fields(scratch, span_of(last_title(above)->text), found->separator);
    if (scratch->used != found->columns) {
        return false;
    }
    const field *name = &scratch->items[found->margin];
    const bool one_to_spare = is_row_width(table, found->columns - found->margin - 1);
    return names_an_index(name->text) || (name->kind == FIELD_EMPTY && one_to_spare);
}

static bool lay_out_by_position(layout *found, const preamble *above, const line_reader *lines,
                                const schema *table, fields *row) {
    found->columns = row->used;
    while (found->margin + 1 < row->used && row->items[found->margin].kind == FIELD_EMPTY) {
        found->margin++;
    }
    const size_t count = row->used - found->margin;
    const bool may_be_index = count > 0 && starts_index(&row->items[found->margin]);
    const bool named_index = count > 0 && title_names_index(above, found, table, row);
    found->has_bare_index = !named_index && may_be_index && is_row_width(table, count - 1);
    const size_t skipped = named_index || found->has_bare_index;
    found->width = count - skipped;
    if (!is_row_width(table, found->width)) {
        return FAIL_LINE(lines, "the row has %zu value%s%s, but needs %s%s", found->width,
                         found->width == 1 ? "" : "s", named_index ? " after its index" : "",
                         table->row_widths,
                         found->width < MATRIX_SIDE ? "; if it is not data, start it with #" : "");
    }
    for (size_t i = 0; i < found->width; i++) {
        found->column_of[i] = found->margin + skipped + i;
    }
    return true;
}

/* A line as wide as the rows, with numbers where they have theirs, is a row too badly damaged to
 * have looked like one. Blocks need no such check: one would come out a row short. */
static bool check_titles(const layout *found, const preamble *above, const char *name,
                         fields *scratch) {
    for (size_t t = 0; t < above->title_count; t++) {
        const title *at = &above->titles[t];
        split_fields(scratch, span_of(at->text), found->separator);
        if (scratch->used != found->columns || at->is_numbered_header) {
            continue;
        }
        size_t numbers = 0;
        for (size_t i = 0; i < found->width; i++) {
            numbers += resembles_number(scratch->items[found->column_of[i]].text);
        }
        /* A sentence may have as many words by chance. */
        if (numbers >= (found->separator == ' ' ? found->width / 4 : 1)) {
            return FAIL_AT(name, at->line,
                           "the row mixes numbers and text; if it is not data, start it with #");
        }
    }
    return true;
}

/* People align columns with any mix of tabs and spaces. Then a tab marks no empty cell. */
static char choose_separator(const preamble *above, span line, fields *row) {
    const char separator = split_first_row(row, line);
    if (separator != '\t') {
        return separator;
    }
    split_fields(row, line, ' ');
    const bool bare = above->title_count == 0 && above->header.match == NAMES_UNKNOWN;
    if (bare && count_fields(row, FIELD_TEXT) == 0) {
        return ' ';
    }
    split_fields(row, line, separator);
    return separator;
}

bool find_layout(layout *found, const preamble *above, const line_reader *lines,
                 const schema *table, fields *scratch) {
    *found = (layout){.separator = choose_separator(above, lines->line, scratch)};
    const bool laid_out = header_applies(&above->header, scratch)
                              ? lay_out_by_name(found, &above->header, scratch, lines)
                              : lay_out_by_position(found, above, lines, table, scratch);
    return laid_out &&
           (found->width < table->width || check_titles(found, above, lines->input->name, scratch));
}
