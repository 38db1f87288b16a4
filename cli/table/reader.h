/* Streams the records of a file in any format that we read, which its content tells. */
#ifndef CLI_TABLE_READER_H
#define CLI_TABLE_READER_H

#include "npy/reader.h"
#include "text/reader.h"

typedef struct table_reader {
    source input;
    enum { READS_NOTHING, READS_NPY, READS_TEXT } format;
    const schema *table; /* the one asked for, or its narrower one */
    size_t real_size;    /* of the numbers that it gives: an NPY file's own, or a double's */
    npy_reader npy;
    text_reader text;
} table_reader;

/* "-" is standard input. Close the reader even if opening it failed. It must not move while it is
 * open. */
bool open_table(table_reader *reader, const char *path, const schema *table, text_options options);
void close_table(table_reader *reader);

/* Gives fewer than `capacity` records only at the end. For text, `lines` (which may be NULL)
 * receives the line of each. */
bool read_table(table_reader *reader, void *values, uint64_t *lines, size_t capacity,
                size_t *count);

/* The part of the input that has been read, or -1 if its size is unknown. */
double share_read(const table_reader *reader);

#endif
