/* The header of numpy's NPY format, versions 1 to 3. */
#ifndef CLI_NPY_HEADER_H
#define CLI_NPY_HEADER_H

#include "io/source.h"

#define NPY_MAGIC "\x93NUMPY"

enum { NPY_MOST_AXES = 8, NPY_WRITTEN_HEADER_SIZE = 128 };

typedef struct npy_shape {
    size_t rank;
    uint64_t axes[NPY_MOST_AXES];
} npy_shape;

typedef struct npy_header {
    size_t real_size;
    bool big_endian, fortran_order;
    npy_shape shape;
} npy_header;

typedef struct shape_text {
    char text[24 * NPY_MOST_AXES];
} shape_text;

/* As Python writes it. */
shape_text describe_shape(const npy_shape *shape);

/* Leaves the source at the first byte of the array. */
bool read_npy_header(source *input, npy_header *header);

/* For a little-endian array in C order, of at most three axes. */
void format_npy_header(char bytes[NPY_WRITTEN_HEADER_SIZE], size_t real_size,
                       const npy_shape *shape);

#endif
