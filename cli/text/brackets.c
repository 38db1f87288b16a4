#include "text/brackets.h"

#include "text/fields.h"
#include "text/line_kind.h"

void open_brackets(bracket_reader *reader, line_reader *lines, const schema *table,
                   const char *start) {
    *reader = (bracket_reader){.lines = lines, .table = table, .at = start};
}

static bool refuse_row(const bracket_reader *reader, const char *quantity) {
    return FAIL_LINE(reader->lines, "a row in brackets has %s%zu values, but needs %s", quantity,
                     reader->row_length, reader->table->row_widths);
}

static bool end_row(bracket_reader *reader) {
    const size_t length = reader->row_length;
    if (length != 0 && length != reader->table->width && length != reader->table->short_width) {
        return refuse_row(reader, "");
    }
    reader->row_length = 0;
    return true;
}

static bool close_bracket(bracket_reader *reader) {
    const bool closes_rows = reader->row_length == 0 || reader->depth == 1;
    const bool lone_row = reader->depth == 1 && reader->row_length == reader->table->short_width;
    reader->depth--;
    return end_row(reader) &&
           (!closes_rows || lone_row || reader->filled % reader->table->width == 0 ||
            FAIL_LINE(reader->lines, "the matrix that ends here has %zu rows, not 6",
                      reader->filled / MATRIX_SIDE));
}

static bool take_number(bracket_reader *reader, double *values) {
    const span token = {reader->at, reader->at + 1 + strcspn(reader->at + 1, "[],; \t")};
    number parsed;
    if (parse_number(token.begin, token.end, false, &parsed) != token.end) {
        return strncmp(token.begin, "...", 3) == 0
                   ? FAIL_LINE(reader->lines, "\"...\" stands for values that were not printed; "
                                              "save the array with numpy.save or savetxt")
                   : FAIL_LINE(reader->lines, "\"%s\" is not a number",
                               excerpt_of(token.begin, token.end).text);
    }
    if (reader->filled == reader->table->width) {
        return refuse_row(reader, "more than ");
    }
    values[reader->filled++] = parsed.value;
    reader->row_length++;
    reader->at = token.end;
    return true;
}

/* Between arrays stand "array(", "dtype=float32)", titles and the like, but never numbers. */
static bool skip_to_array(bracket_reader *reader) {
    const span rest = {reader->at, reader->lines->line.end};
    const bool whole_line = rest.begin == reader->lines->line.begin;
    const bool comment = comment_text(rest) != NULL;
    const char *start = comment ? NULL : find_array_start(rest);
    reader->at = start != NULL ? start + 1 : rest.end;
    reader->depth = start != NULL;
    const bool stray = start == NULL && !comment && (whole_line || strchr(rest.begin, '=') == NULL);
    return !stray || !resembles_data(rest, reader->table->short_width) ||
           FAIL_LINE(reader->lines, "these numbers stand outside the brackets of an array");
}

static bool take_token(bracket_reader *reader, double *values) {
    const char next = *reader->at;
    if (reader->depth == 0) {
        return skip_to_array(reader);
    }
    if (starts_comment(reader->at)) {
        reader->at = reader->lines->line.end;
        return true;
    }
    if (strchr("[],;", next) == NULL && !is_space(next)) {
        return take_number(reader, values);
    }
    reader->at++;
    reader->depth += next == '[';
    return next == ']' ? close_bracket(reader) : (next != '[' && next != ';') || end_row(reader);
}

static step take_line(bracket_reader *reader) {
    const step outcome = next_line(reader->lines);
    if (outcome == STEP_OK) {
        reader->at = reader->lines->line.begin;
    } else if (outcome == STEP_END && (reader->depth > 0 || reader->filled > 0)) {
        (void)FAIL_LINE(reader->lines, "the file is truncated: it ends inside an array");
        return STEP_FAILED;
    }
    return outcome;
}

step read_bracket_record(bracket_reader *reader, double *values, uint64_t *line) {
    const size_t width = reader->table->width;
    for (reader->filled = 0; reader->filled < width || reader->row_length > 0;) {
        *line = reader->filled == 0 ? reader->lines->number : *line;
        if (*reader->at != '\0') {
            if (!take_token(reader, values)) {
                return STEP_FAILED;
            }
        } else if (reader->row_length == width && reader->depth == 1) {
            reader->row_length = 0; /* in MATLAB a new line ends a row */
        } else {
            const step outcome = take_line(reader);
            if (outcome != STEP_OK) {
                return outcome;
            }
        }
    }
    return STEP_OK;
}
