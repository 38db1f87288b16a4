#include "text/rows.h"

#include <inttypes.h>

#include "text/line_kind.h"

static bool refuse_display(const line_reader *lines) {
    return !is_display_caption(lines->line) ||
           FAIL_LINE(lines, "this is MATLAB's or Octave's display, which splits and rescales "
                            "rows; save the numbers with writematrix or dlmwrite");
}

static bool refuse_numbered_row(const line_reader *lines, uint64_t line) {
    return FAIL_AT(lines->input->name, line,
                   "the row is ambiguous: pass --header yes if it numbers the columns, or "
                   "--header no if it is data");
}

bool open_rows(row_reader *reader, line_reader *lines, const schema *table, const preamble *above,
               text_options options) {
    *reader = (row_reader){.lines = lines,
                           .table = table,
                           .above = above,
                           .decimal = expect_decimal_mark(options.decimal),
                           .first_line = lines->number,
                           .first_row_waits = true};
    const layout *columns = &reader->layout;
    if (!refuse_display(lines) ||
        !find_layout(&reader->layout, above, lines, table, &reader->row)) {
        return false;
    }
    split_fields(&reader->row, lines->line, columns->separator);
    const title *last = last_title(above);
    if (last != NULL && last->is_numbered_header) {
        /* With no index under its empty first cell, it is data after all, or a doubtful header. */
        const bool indexed = reader->row.count > 0 && reader->row.items[0].kind != FIELD_EMPTY;
        return indexed || options.header == HEADER_YES || refuse_numbered_row(lines, last->line);
    }
    reader->may_start_with_names = options.header == HEADER_AUTO && !columns->by_name &&
                                   numbers_the_columns(&reader->row, columns->margin);
    return true;
}

void close_rows(row_reader *reader) { free_fields(&reader->row); }

static bool reads_blocks(const row_reader *reader) {
    return reader->layout.width < reader->table->width;
}

static const char *header_hint(const row_reader *reader, bool fits) {
    return fits && reader->may_start_with_names
               ? "; if the first row numbers the columns, pass --header yes"
               : "";
}

/* A stray blank line is harmless. But a run of about six rows that straddles two matrices means
 * that one block has lost a row and another has gained one. */
static bool end_run(row_reader *reader) {
    const uint64_t length = reader->rows_read - reader->run_start;
    const bool straddles = reader->run_start % MATRIX_SIDE + length > MATRIX_SIDE;
    reader->run_start = reader->rows_read;
    return !reads_blocks(reader) || !straddles || length > MATRIX_SIDE + 2 ||
           FAIL_AT(reader->lines->input->name, reader->run_line,
                   "the block of %" PRIu64 " rows that starts here does not line up with 6x6 "
                   "matrices: it or the block before it has the wrong number of rows%s",
                   length, header_hint(reader, reader->rows_read == MATRIX_SIDE + 1));
}

static bool has_row_shape(const row_reader *reader) {
    return reader->row.count >= reader->layout.columns &&
           reader->row.used <= reader->layout.columns;
}

/* Such as "A(:,:,2) =" or "Matrix 2". */
static bool is_block_title(const row_reader *reader) {
    const span line = reader->lines->line;
    return reads_blocks(reader) && reader->rows_read % MATRIX_SIDE == 0 &&
           reader->row.used != reader->layout.columns && !resembles_data(line, MATRIX_SIDE) &&
           !is_display_caption(line);
}

/* Splits the current line. STEP_OK if it is meant as a row, STEP_END if it is to be skipped. */
static step examine_line(row_reader *reader) {
    const span line = reader->lines->line;
    if (comment_text(line) != NULL || repeats_preamble(reader->above, line)) {
        return STEP_END;
    }
    split_fields(&reader->row, line, reader->layout.separator);
    if (has_row_shape(reader) &&
        reader->row.items[reader->layout.column_of[0]].kind == FIELD_NUMBER) {
        return STEP_OK;
    }
    if (is_blank(line) || is_code_fence(line) || is_block_title(reader)) {
        return end_run(reader) ? STEP_END : STEP_FAILED;
    }
    return refuse_display(reader->lines) ? STEP_OK : STEP_FAILED;
}

static step next_row(row_reader *reader) {
    if (reader->first_row_waits) {
        reader->first_row_waits = false;
        return STEP_OK;
    }
    step outcome;
    while ((outcome = next_line(reader->lines)) == STEP_OK) {
        if ((outcome = examine_line(reader)) != STEP_END) {
            break;
        }
    }
    return outcome;
}

static bool refuse_field(const row_reader *reader, size_t column) {
    const field *item = &reader->row.items[column];
    if (item->kind == FIELD_EMPTY) {
        return FAIL_LINE(reader->lines, "column %zu is empty", column + 1);
    }
    const excerpt text = excerpt_of(item->text.begin, item->text.end);
    const char *mark = strpbrk(text.text, ".,' ");
    const bool grouped = mark != NULL && resembles_number(item->text) &&
                         strspn(mark + 1, "0123456789") == 3 && (*mark != '.' || mark[4] != '\0');
    return FAIL_LINE(reader->lines, "column %zu is \"%s\", which is not a number%s", column + 1,
                     text.text, grouped ? "; thousands separators are not read" : "");
}

static bool has_odd_quotes(span line) {
    bool odd = false;
    for (const char *at = line.begin; at < line.end; at++) {
        odd ^= *at == '"';
    }
    return odd;
}

static bool refuse_shape(const row_reader *reader) {
    const fields *row = &reader->row;
    if (has_odd_quotes(reader->lines->line)) {
        return FAIL_LINE(reader->lines, "a quote has no partner; a field may not span lines");
    }
    for (size_t i = 0; i < row->used && !reader->layout.by_name; i++) {
        if (row->items[i].kind == FIELD_TEXT && i >= reader->layout.column_of[0]) {
            return refuse_field(reader, i);
        }
    }
    return FAIL_LINE(reader->lines, "the row has %zu column%s, but %s has %zu%s", row->used,
                     row->used == 1 ? "" : "s",
                     reader->layout.by_name ? "the header" : "the first row",
                     reader->layout.columns, header_hint(reader, reader->rows_read == 1));
}

static bool refuse_bare_index(const row_reader *reader) {
    return FAIL_AT(reader->lines->input->name, reader->first_line,
                   "the row has %zu values, one more than %zu, and its first column does not "
                   "count the rows as an index would",
                   reader->layout.width + 1, reader->layout.width);
}

static bool check_unused_columns(row_reader *reader) {
    const layout *columns = &reader->layout;
    for (size_t i = 0; i < columns->margin; i++) {
        if (reader->row.items[i].kind != FIELD_EMPTY) {
            return FAIL_LINE(reader->lines, "column %zu has a value, but none on line %" PRIu64,
                             i + 1, reader->first_line);
        }
    }
    if (!columns->has_bare_index) {
        return true;
    }
    const field *index = &reader->row.items[columns->margin];
    if (reader->rows_read == 0) {
        reader->first_index = index->number.value;
    }
    const double due = reader->first_index + (double)reader->rows_read;
    if (index->kind == FIELD_NUMBER && index->number.value == due) {
        return true;
    }
    return reader->rows_read < 2 ? refuse_bare_index(reader)
                                 : FAIL_LINE(reader->lines, "the index should be %.0f here", due);
}

/* If the second row counts up as well, the first is just made-up data. In blocks the count of rows
 * will tell. */
static bool check_first_row_was_data(const row_reader *reader) {
    return reader->rows_read != 1 || !reader->may_start_with_names || reads_blocks(reader) ||
           counts_up(&reader->row, reader->layout.margin) ||
           refuse_numbered_row(reader->lines, reader->first_line);
}

static bool take_row(row_reader *reader, double *values) {
    if (!has_row_shape(reader)) {
        return refuse_shape(reader);
    }
    const layout *columns = &reader->layout;
    for (size_t i = 0; i < columns->width; i++) {
        const field *item = &reader->row.items[columns->column_of[i]];
        if (item->kind != FIELD_NUMBER) {
            return refuse_field(reader, columns->column_of[i]);
        }
        if (!note_mark(&reader->decimal, item, reader->lines)) {
            return false;
        }
        values[i] = item->number.value;
    }
    if (!check_unused_columns(reader) || !check_first_row_was_data(reader)) {
        return false;
    }
    if (reader->rows_read++ == reader->run_start) {
        reader->run_line = reader->lines->number;
    }
    return true;
}

static bool check_end(row_reader *reader, size_t filled, uint64_t line) {
    if (reader->layout.has_bare_index && reader->rows_read < 2) {
        return refuse_bare_index(reader);
    }
    return end_run(reader) &&
           (filled == 0 ||
            FAIL_AT(reader->lines->input->name, line,
                    "the file ends after %zu of the 6 rows of the matrix that starts here: it is "
                    "truncated, or an earlier row is missing or to spare%s",
                    filled / MATRIX_SIDE, header_hint(reader, filled == MATRIX_SIDE)));
}

step read_row_record(row_reader *reader, double *values, uint64_t *line) {
    for (size_t filled = 0; filled < reader->table->width; filled += reader->layout.width) {
        const step outcome = next_row(reader);
        if (outcome != STEP_OK) {
            return outcome == STEP_END && check_end(reader, filled, *line) ? STEP_END : STEP_FAILED;
        }
        *line = filled == 0 ? reader->lines->number : *line;
        if (!take_row(reader, values + filled)) {
            return STEP_FAILED;
        }
    }
    return STEP_OK;
}
