/* The bytes of an input: a file, a pipe or a device. */
#ifndef CLI_SOURCE_H
#define CLI_SOURCE_H

#include "io/files.h"

enum { SOURCE_HEAD_SIZE = 8 };

typedef struct source {
    const char *name;
    int descriptor;
    struct stat status;
    bool is_file; /* its size is known and it can be read in any order */
    bool ended;
    off_t origin;            /* where in the file the input starts */
    uint64_t size, position; /* counted from the origin */
    /* The first bytes, which tell the format. Reading still begins with them. */
    unsigned char head[SOURCE_HEAD_SIZE];
    size_t head_size;
    char *ahead; /* the bytes after the head that source_preview() has read */
    size_t ahead_size;
} source;

/* "-" is standard input. Close the source even if opening it failed. */
bool open_source(source *input, const char *path);
void close_source(source *input);

bool source_starts_with(const source *input, const char *bytes, size_t size);

/* Reads what has arrived; only the end gives nothing. */
bool source_read_some(source *input, void *bytes, size_t size, size_t *got);

/* Gives less than `size` only at the end. */
bool source_read(source *input, void *bytes, size_t size, size_t *got);

/* Reads up to `size` bytes ahead, once and before any other reading, and gives a source of those
 * alone. That one needs no closing. */
bool source_preview(source *input, size_t size, source *preview);

/* Turns a pipe, once read past its head, into a file of up to `limit` more of its bytes. */
bool source_make_file(source *input, uint64_t limit);
bool source_read_at(const source *input, uint64_t position, void *bytes, size_t size);

#endif
