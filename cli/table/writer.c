#include "table/writer.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "numbers/print.h"
#include "table/schema.h"

static output_format format_by_name(const char *path) {
    static const char *const extensions[] = {[FORMAT_NPY] = ".npy",
                                             [FORMAT_TEXT] = ".txt",
                                             [FORMAT_CSV] = ".csv",
                                             [FORMAT_TSV] = ".tsv"};
    const char *extension = strrchr(path, '.');
    for (output_format format = FORMAT_NPY; extension != NULL && format <= FORMAT_TSV; format++) {
        if (strcasecmp(extension, extensions[format]) == 0) {
            return format;
        }
    }
    return FORMAT_AUTO;
}

static output_format choose_format(destination where, bool from_npy, bool to_terminal) {
    if (where.format != FORMAT_AUTO) {
        return where.format;
    }
    if (where.path == NULL || to_terminal) {
        return FORMAT_TEXT;
    }
    const output_format named = format_by_name(where.path);
    return named != FORMAT_AUTO ? named : from_npy ? FORMAT_NPY : FORMAT_TEXT;
}

bool open_writer(table_writer *writer, destination where, size_t real_size,
                 const npy_shape *shape) {
    static const npy_shape no_matrices = {3, {0, MATRIX_SIDE, MATRIX_SIDE}};
    *writer = (table_writer){
        .real_size = real_size, .shape = shape != NULL ? *shape : no_matrices, .scratch = -1};
    if (!open_sink(&writer->output, where.path != NULL ? where.path : "-")) {
        return false;
    }
    const bool to_terminal = isatty(writer->output.descriptor);
    writer->format = choose_format(where, shape != NULL, to_terminal);
    writer->counts_matrices = writer->format == FORMAT_NPY && shape == NULL;
    return writer->format != FORMAT_NPY || !to_terminal ||
           FAIL_USAGE("NPY is binary: send it to a file or a pipe, not to the terminal");
}

void close_writer(table_writer *writer) {
    if (writer->scratch >= 0) {
        close(writer->scratch);
    }
    close_sink(&writer->output);
}

static bool write_header(table_writer *writer) {
    char header[NPY_WRITTEN_HEADER_SIZE];
    format_npy_header(header, writer->real_size, &writer->shape);
    return sink_write(&writer->output, header, sizeof header);
}

bool start_writing(table_writer *writer) {
    if (writer->counts_matrices && !sink_is_draft(&writer->output)) {
        writer->scratch = open_scratch_file();
        return writer->scratch >= 0;
    }
    return writer->format != FORMAT_NPY || write_header(writer);
}

void encode_batch(const table_writer *writer, batch *matrices) {
    static const char separators[] = {[FORMAT_TEXT] = ' ', [FORMAT_CSV] = ',', [FORMAT_TSV] = '\t'};
    if (writer->format == FORMAT_NPY) {
        return;
    }
    const char separator = separators[writer->format];
    const size_t real_size = writer->real_size;
    const void *values = matrices->values.bytes;
    buffer *text = &matrices->text;
    text->size = 0;
    for (size_t first = 0; first < matrices->count * MATRIX_SIZE; first += MATRIX_SIZE) {
        char *to = reserve(text, MATRIX_SIZE * NUMBER_ROOM);
        for (size_t i = first; i < first + MATRIX_SIZE; i++) {
            to = print_number(to, real_at(values, real_size, i));
            *to++ = separator;
        }
        to[-1] = '\n';
        text->size = (size_t)(to - text->bytes);
    }
}

bool write_batch(table_writer *writer, const batch *matrices) {
    if (writer->format != FORMAT_NPY) {
        return sink_write(&writer->output, matrices->text.bytes, matrices->text.size);
    }
    writer->shape.axes[0] += writer->counts_matrices ? matrices->count : 0;
    const size_t size = matrices->count * MATRIX_SIZE * writer->real_size;
    return writer->scratch >= 0
               ? write_all(writer->scratch, scratch_folder(), matrices->values.bytes, size)
               : sink_write(&writer->output, matrices->values.bytes, size);
}

static bool rewind_file(int descriptor, const char *name) {
    return lseek(descriptor, 0, SEEK_SET) == 0 || FAIL_TO("seek", name);
}

bool finish_writing(table_writer *writer) {
    sink *output = &writer->output;
    if (!writer->counts_matrices) {
        return true;
    }
    if (writer->scratch < 0) {
        return rewind_file(output->descriptor, output->name) && write_header(writer);
    }
    uint64_t copied;
    return rewind_file(writer->scratch, scratch_folder()) && write_header(writer) &&
           copy_bytes(writer->scratch, scratch_folder(), output->descriptor, output->name,
                      UINT64_MAX, &copied);
}
