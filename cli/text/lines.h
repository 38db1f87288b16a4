/* The lines of a text, whatever its encoding and line ends. */
#ifndef CLI_LINES_H
#define CLI_LINES_H

#include <string.h>

#include "io/source.h"
#include "text/encoding.h"

/* A piece of text. One that is a whole line is also terminated. */
typedef struct span {
    const char *begin, *end;
} span;

static inline span span_of(const char *text) { return (span){text, text + strlen(text)}; }
static inline size_t length_of(span text) { return (size_t)(text.end - text.begin); }

typedef struct line_reader {
    source *input;
    encoding encoding;
    unsigned char *units; /* undecoded input, for wide encodings */
    char *bytes;
    size_t start, size; /* the bytes between them are yet to be given out */
    bool ended, after_carriage_return;
    span line;       /* valid until the next one is read */
    uint64_t number; /* of that line, from 1 */
} line_reader;

void open_lines(line_reader *lines, source *input);
void close_lines(line_reader *lines);
step next_line(line_reader *lines);

#define FAIL_LINE(lines, ...) FAIL_AT((lines)->input->name, (lines)->number, __VA_ARGS__)

#endif
