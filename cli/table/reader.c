#include "table/reader.h"

#include "base/buffer.h"
#include "table/choice.h"

static bool refuse_other_formats(const source *input) {
    static const struct {
        const char *magic, *advice;
    } formats[] = {
        {"PK\3\4", "a zip archive (.npz, .xlsx or .pt): save one array as .npy, or a sheet as CSV"},
        {"\x1f\x8b", "compressed with gzip: pipe it through zcat"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd: pipe it through zstdcat"},
        {"\xfd\x37zXZ", "compressed with xz: pipe it through xzcat"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"},
        {"\x89HDF", "an HDF5 file: save the array as .npy"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (source_starts_with(input, formats[i].magic, strlen(formats[i].magic))) {
            return FAIL_IN(input->name, "is %s", formats[i].advice);
        }
    }
    return true;
}

bool open_table(table_reader *reader, const char *path, const schema *table, text_options options) {
    reader->format = READS_NOTHING;
    reader->table = table;
    if (!open_source(&reader->input, path) || !refuse_other_formats(&reader->input)) {
        return false;
    }
    if (source_starts_with(&reader->input, NPY_MAGIC, strlen(NPY_MAGIC))) {
        reader->format = READS_NPY;
        const bool opened = open_npy(&reader->npy, &reader->input, table);
        reader->real_size = reader->npy.header.real_size;
        reader->table = opened && reader->npy.width != table->width ? table->narrower : table;
        return opened;
    }
    if (table->narrower != NULL && !choose_text_schema(&reader->input, options, &reader->table)) {
        return false;
    }
    reader->format = READS_TEXT;
    reader->real_size = sizeof(double);
    return open_text(&reader->text, &reader->input, reader->table, options);
}

void close_table(table_reader *reader) {
    if (reader->format == READS_TEXT) {
        close_text(&reader->text);
    }
    close_source(&reader->input);
}

bool read_table(table_reader *reader, void *values, uint64_t *lines, size_t capacity,
                size_t *count) {
    return reader->format == READS_NPY ? read_npy(&reader->npy, values, capacity, count)
                                       : read_text(&reader->text, values, lines, capacity, count);
}

double share_read(const table_reader *reader) {
    if (reader->format == READS_NPY) {
        return reader->npy.count > 0 ? (double)reader->npy.done / (double)reader->npy.count : 1;
    }
    return reader->input.is_file ? (double)reader->input.position / (double)reader->input.size : -1;
}
