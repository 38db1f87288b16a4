#include "text/lines.h"

#include <stdlib.h>

#include "base/buffer.h"

enum { LONGEST_LINE = 1 << 20, READ_SIZE = 1 << 16 };

void open_lines(line_reader *lines, source *input) {
    *lines = (line_reader){.input = input,
                           .encoding = detect_encoding(input->head, input->head_size),
                           .bytes = allocate(LONGEST_LINE + 2 * READ_SIZE + 1)};
    lines->units = lines->encoding.unit_size > 1 ? allocate(READ_SIZE) : NULL;
    lines->bytes[0] = '\0';
}

void close_lines(line_reader *lines) {
    free(lines->bytes);
    free(lines->units);
}

static bool read_wide(line_reader *lines, char *to, size_t *size) {
    size_t got;
    if (!source_read(lines->input, lines->units, READ_SIZE, &got)) {
        return false;
    }
    const size_t unit_size = lines->encoding.unit_size;
    *size = (size_t)(decode_units(to, lines->units, got / unit_size, lines->encoding) - to);
    return got % unit_size == 0 ||
           FAIL_IN(lines->input->name, "is truncated: it ends inside a UTF-%d character",
                   8 * (int)unit_size);
}

static bool refill(line_reader *lines) {
    lines->size -= lines->start;
    memmove(lines->bytes, lines->bytes + lines->start, lines->size);
    lines->start = 0;
    char *to = lines->bytes + lines->size;
    size_t got = 0;
    const bool ok = lines->units != NULL ? read_wide(lines, to, &got)
                                         : source_read_some(lines->input, to, READ_SIZE, &got);
    lines->size += got;
    lines->bytes[lines->size] = '\0';
    lines->ended = got == 0;
    return ok;
}

/* Reads on until the buffer holds the whole of the next line. */
static bool measure_line(line_reader *lines, size_t *length) {
    for (*length = 0;;) {
        if (lines->after_carriage_return && lines->start < lines->size) {
            lines->start += lines->bytes[lines->start] == '\n';
            lines->after_carriage_return = false;
        }
        *length += strcspn(lines->bytes + lines->start + *length, "\r\n");
        if (*length > LONGEST_LINE) {
            return FAIL_LINE(lines, "the line is too long: over %d bytes", LONGEST_LINE);
        }
        const size_t stop = lines->start + *length;
        if (stop < lines->size) {
            return lines->bytes[stop] != '\0' ||
                   FAIL_LINE(lines, "a zero byte: this is binary data, neither text nor NPY");
        }
        if (lines->ended) {
            return true;
        }
        if (!refill(lines)) {
            return false;
        }
    }
}

step next_line(line_reader *lines) {
    size_t length;
    lines->number++;
    if (!measure_line(lines, &length)) {
        return STEP_FAILED;
    }
    if (lines->start == lines->size) {
        lines->number--;
        return STEP_END;
    }
    char *begin = lines->bytes + lines->start;
    lines->after_carriage_return = begin[length] == '\r';
    lines->start += length + (begin[length] != '\0');
    begin[length] = '\0';
    lines->line = (span){begin, simplify_typography(begin, begin + length)};
    return STEP_OK;
}
