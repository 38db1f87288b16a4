#include "tables.h"

#include <stdlib.h>

double nth_value(size_t index) {
    return (double)((long)((index + 1) * 7919 % 100003) - 50000) / 64;
}

static const char *expand_values(buffer *text, const char *at, size_t *taken) {
    char *separator;
    const size_t count = strtoul(at, &separator, 10);
    const char *end = strchr(separator, '}');
    const bool comma = end - separator == 2 && separator[0] == separator[1];
    for (size_t i = 0; i < count; i++) {
        append(text, separator, i == 0 ? 0 : (size_t)(end - separator) - comma);
        const size_t start = text->size;
        append_format(text, "%.12g", nth_value((*taken)++));
        char *point = strchr(text->bytes + start, '.');
        if (comma && point != NULL) {
            *point = ',';
        }
    }
    return end;
}

static const char *expand_names(buffer *text, const char *at) {
    char *separator;
    const size_t count = strtoul(at, &separator, 10);
    const char *end = strchr(separator, '>');
    for (size_t i = 0; i < count; i++) {
        append(text, separator, i > 0);
        append_format(text, "%.*s%zu", (int)(end - separator - 1), separator + 1, i);
    }
    return end;
}

size_t write_pattern(const char *pattern) {
    buffer text = {0};
    size_t taken = 0;
    for (const char *at = pattern; *at != '\0'; at++) {
        if (*at == '{') {
            at = expand_values(&text, at + 1, &taken);
        } else if (*at == '<') {
            at = expand_names(&text, at + 1);
        } else {
            append(&text, at, 1);
        }
    }
    write_file("table", text.bytes, text.size);
    free_buffer(&text);
    return taken;
}

void write_npy(const char *path, int version, const char *dictionary, const void *bytes,
               size_t size) {
    buffer file = {0};
    append_format(&file, "\x93NUMPY%c%c", version, 0);
    const uint32_t length = (uint32_t)strlen(dictionary) + 1;
    append(&file, &length, version == 1 ? 2 : 4);
    append_format(&file, "%s\n", dictionary);
    append(&file, bytes, size);
    write_file(path, file.bytes, file.size);
    free_buffer(&file);
}

const double *load_table(const char *path, const schema *table, text_options options,
                         size_t *count) {
    enum { BATCH_SIZE = 7 };
    static buffer values;
    values.size = 0;
    table_reader reader;
    bool ok = open_table(&reader, path, table, options);
    for (size_t got = BATCH_SIZE; ok && got == BATCH_SIZE;) {
        double records[BATCH_SIZE * MATRIX_SIZE];
        ok = read_table(&reader, records, NULL, BATCH_SIZE, &got);
        for (size_t i = 0; ok && i < got * table->width; i++) {
            append(&values, &(double){real_at(records, reader.real_size, i)}, sizeof(double));
        }
    }
    close_table(&reader);
    *count = values.size / sizeof(double);
    reserve(&values, 1);
    return ok ? (const double *)values.bytes : NULL;
}

void expect_values(const char *path, const schema *table, text_options options, size_t count,
                   const char *label) {
    size_t got;
    const double *values = load_table(path, table, options, &got);
    cr_expect_not_null(values, "%s\n%s", label, last_failure()->message);
    if (values == NULL) {
        return;
    }
    size_t same = 0;
    while (same < got && values[same] == nth_value(same)) {
        same++;
    }
    cr_expect(got == count && same == count, "%s\n%zu values, %zu right, of %zu", label, got, same,
              count);
}

void expect_refusal(const char *path, const schema *table, uint64_t line, const char *cause) {
    size_t count;
    *last_failure() = (failure){0};
    cr_expect_null(load_table(path, table, (text_options){0}, &count), "read despite: %s", cause);
    const failure *got = last_failure();
    cr_expect(strstr(got->message, path) == got->message && got->line == line &&
                  strstr(got->message, cause) != NULL,
              "expected line %d, %s; got %s", (int)line, cause, got->message);
}
