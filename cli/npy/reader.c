#include "npy/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

static bool holds_squares(const npy_shape *shape) {
    return shape->rank >= 2 && shape->axes[shape->rank - 2] == MATRIX_SIDE &&
           shape->axes[shape->rank - 1] == MATRIX_SIDE;
}

static bool count_records(npy_reader *reader, const schema *table) {
    const npy_shape *shape = &reader->header.shape;
    if (table->narrower != NULL && shape->rank == 2 && shape->axes[1] == table->narrower->width) {
        table = table->narrower;
    }
    reader->width = table->width;
    const bool rows = shape->rank == 2 && shape->axes[1] == table->width;
    const bool squares = table->width == MATRIX_SIZE && shape->rank <= 3 && holds_squares(shape);
    if (!rows && !squares) {
        return FAIL_IN(reader->input->name, "has shape %s, not %s", describe_shape(shape).text,
                       table->shapes);
    }
    reader->count = squares && shape->rank == 2 ? 1 : shape->axes[0];
    const size_t record_size = table->width * reader->header.real_size;
    if (reader->count > INT64_MAX / 2 / record_size) {
        return FAIL_IN(reader->input->name, "claims the absurd shape %s in its header",
                       describe_shape(shape).text);
    }
    reader->array_size = reader->count * record_size;
    return true;
}

/* Bytes to spare are refused as well: they are most often a second array, which would be lost. */
static bool check_size(const npy_reader *reader, uint64_t end) {
    const uint64_t size = end > reader->array_start ? end - reader->array_start : 0;
    const shape_text shape = describe_shape(&reader->header.shape);
    if (size < reader->array_size) {
        return FAIL_IN(reader->input->name,
                       "is truncated: shape %s takes %" PRIu64 " bytes, but %" PRIu64
                       " follow the header",
                       shape.text, reader->array_size, size);
    }
    return size == reader->array_size ||
           FAIL_IN(reader->input->name,
                   "has trailing bytes after its array of shape %s: a second array, or a wrong "
                   "header",
                   shape.text);
}

bool open_npy(npy_reader *reader, source *input, const schema *table) {
    *reader = (npy_reader){.input = input};
    if (!read_npy_header(input, &reader->header) || !count_records(reader, table)) {
        return false;
    }
    reader->array_start = input->position;
    /* In Fortran order the first record ends in the last column, which a pipe has yet to bring. */
    if (reader->header.fortran_order && !source_make_file(input, reader->array_size + 1)) {
        return false;
    }
    return !input->is_file || check_size(reader, input->size);
}

static bool read_rows(npy_reader *reader, void *values, size_t count) {
    const size_t size = count * reader->width * reader->header.real_size;
    size_t got;
    if (!source_read(reader->input, values, size, &got)) {
        return false;
    }
    if (got == size && reader->done + count < reader->count) {
        return true;
    }
    char spare;
    return source_read(reader->input, &spare, 1, &got) &&
           check_size(reader, reader->input->position);
}

static inline void scatter(char *to, size_t stride, const char *from, size_t count, size_t size) {
    for (size_t i = 0; i < count; i++) {
        memcpy(to + i * stride, from + i * size, size);
    }
}

static bool read_columns(const npy_reader *reader, char *values, size_t count) {
    const size_t size = reader->header.real_size;
    const bool squares = holds_squares(&reader->header.shape);
    char *column = allocate(count * size);
    bool ok = true;
    for (size_t i = 0; ok && i < reader->width; i++) {
        const uint64_t position = reader->array_start + (i * reader->count + reader->done) * size;
        const size_t entry = squares ? i % MATRIX_SIDE * MATRIX_SIDE + i / MATRIX_SIDE : i;
        ok = source_read_at(reader->input, position, column, count * size);
        /* A constant size turns each copy into one move. */
        if (size == sizeof(double)) {
            scatter(values + entry * size, reader->width * size, column, count, sizeof(double));
        } else {
            scatter(values + entry * size, reader->width * size, column, count, sizeof(float));
        }
    }
    free(column);
    return ok;
}

/* Reversing a word of two floats also makes them trade places. */
static void swap_bytes(char *values, size_t size, size_t real_size) {
    size_t i = 0;
    for (; i + sizeof(uint64_t) <= size; i += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, values + i, sizeof word);
        word = __builtin_bswap64(word);
        word = real_size == sizeof(float) ? word << 32 | word >> 32 : word;
        memcpy(values + i, &word, sizeof word);
    }
    if (i < size) {
        uint32_t last;
        memcpy(&last, values + i, sizeof last);
        last = __builtin_bswap32(last);
        memcpy(values + i, &last, sizeof last);
    }
}

bool read_npy(npy_reader *reader, void *values, size_t capacity, size_t *count) {
    const npy_header *header = &reader->header;
    const uint64_t left = reader->count - reader->done;
    *count = left < capacity ? (size_t)left : capacity;
    if (!(header->fortran_order ? read_columns(reader, values, *count)
                                : read_rows(reader, values, *count))) {
        return false;
    }
    if (header->big_endian) {
        swap_bytes(values, *count * reader->width * header->real_size, header->real_size);
    }
    reader->done += *count;
    return true;
}
