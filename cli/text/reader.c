#include "text/reader.h"

#include "text/line_kind.h"

/* A header alone is a table of no rows. Anything else without numbers is more likely what a
 * failed export or a failed command earlier in a pipe left. */
static bool accept_no_rows(const text_reader *reader) {
    const source *input = reader->lines.input;
    const preamble *above = &reader->above;
    const title *last = last_title(above);
    if (above->header.match == NAMES_FAULTY) {
        return FAIL_AT(input->name, above->header.line, "%s", above->header.fault);
    }
    return (above->header.match == NAMES_COMPLETE &&
            (last == NULL || last->line <= above->header.line)) ||
           FAIL_IN(input->name, input->position == 0 ? "is empty" : "has no row of numbers");
}

bool open_text(text_reader *reader, source *input, const schema *table, text_options options) {
    *reader = (text_reader){.table = table};
    open_lines(&reader->lines, input);
    fields scratch = {0};
    const step first =
        read_preamble(&reader->above, &reader->lines, table, options.header, &scratch);
    free_fields(&scratch);
    if (first != STEP_OK) {
        reader->ended = true;
        return first == STEP_END && accept_no_rows(reader);
    }
    const char *array = find_array_start(reader->lines.line);
    reader->bracketed = array != NULL;
    if (reader->bracketed) {
        open_brackets(&reader->brackets, &reader->lines, table, array);
        return true;
    }
    return open_rows(&reader->rows, &reader->lines, table, &reader->above, options);
}

void close_text(text_reader *reader) {
    close_rows(&reader->rows);
    free_preamble(&reader->above);
    close_lines(&reader->lines);
}

bool read_text(text_reader *reader, double *values, uint64_t *lines, size_t capacity,
               size_t *count) {
    for (*count = 0; *count < capacity && !reader->ended; *count += !reader->ended) {
        double *record = values + *count * reader->table->width;
        uint64_t line = 0;
        const step outcome = reader->bracketed
                                 ? read_bracket_record(&reader->brackets, record, &line)
                                 : read_row_record(&reader->rows, record, &line);
        if (outcome == STEP_FAILED) {
            return false;
        }
        reader->ended = outcome == STEP_END;
        if (lines != NULL) {
            lines[*count] = line;
        }
    }
    return check_decimal_mark(&reader->rows.decimal, reader->rows.layout.separator,
                              reader->lines.input->name);
}
