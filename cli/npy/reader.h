/* Streams the records of an NPY array, in C order and this machine's byte order. */
#ifndef CLI_NPY_READER_H
#define CLI_NPY_READER_H

#include "npy/header.h"
#include "table/schema.h"

typedef struct npy_reader {
    source *input;
    npy_header header;
    size_t width;
    uint64_t count, done;
    uint64_t array_start, array_size; /* in bytes */
} npy_reader;

bool open_npy(npy_reader *reader, source *input, const schema *table);

/* Gives fewer than `capacity` records only at the end. */
bool read_npy(npy_reader *reader, void *values, size_t capacity, size_t *count);

#endif
