/* Streams matrices out, as NPY or as text with one a row. */
#ifndef CLI_TABLE_WRITER_H
#define CLI_TABLE_WRITER_H

#include "base/pipeline.h"
#include "io/sink.h"
#include "npy/header.h"

typedef enum output_format {
    FORMAT_AUTO,
    FORMAT_NPY,
    FORMAT_TEXT,
    FORMAT_CSV,
    FORMAT_TSV
} output_format;

/* Where matrices are to go. Without a path they go to standard output. */
typedef struct destination {
    const char *path;
    output_format format;
} destination;

typedef struct table_writer {
    sink output;
    output_format format;
    size_t real_size;
    npy_shape shape;
    bool counts_matrices; /* the header has to wait for the count */
    int scratch;          /* holds the array meanwhile, if the output is a stream */
} table_writer;

#define CLOSED_WRITER ((table_writer){.output.descriptor = -1, .scratch = -1})

/* `shape` is that of an NPY input, or NULL after text, whose count is unknown. Close the writer
 * even if opening it failed. */
bool open_writer(table_writer *writer, destination where, size_t real_size, const npy_shape *shape);
void close_writer(table_writer *writer);

/* Writes what comes before the first batch. */
bool start_writing(table_writer *writer);

/* The part of writing a batch's values that threads may do at once, and the part they may not. */
void encode_batch(const table_writer *writer, batch *matrices);
bool write_batch(table_writer *writer, const batch *matrices);

/* Completes the output, short of committing it. */
bool finish_writing(table_writer *writer);

#endif
