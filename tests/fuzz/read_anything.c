#include "read_anything.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/buffer.h"
#include "table/reader.h"

static void require(bool promise, const char *text) {
    if (!promise) {
        fprintf(stderr, "broken promise: %s (last failure: %s)\n", text, last_failure()->message);
        abort();
    }
}

/* Returns the count of records, or 0 if the file was refused. */
static size_t read_in_batches(const char *path, const schema *table, size_t capacity,
                              buffer *values) {
    last_failure()->message[0] = '\0';
    table_reader reader;
    bool ok = open_table(&reader, path, table, (text_options){0});
    const size_t record_size = ok ? reader.table->width * reader.real_size : 0;
    /* Exactly as large as promised, so that a sanitizer sees any overrun. */
    void *records = allocate(capacity * record_size);
    size_t total = 0;
    for (size_t count = capacity; ok && count == capacity;) {
        ok = read_table(&reader, records, NULL, capacity, &count);
        append(values, records, ok ? count * record_size : 0);
        total += ok ? count : 0;
    }
    free(records);
    close_table(&reader);
    require(ok || strstr(last_failure()->message, path) != NULL, "a refusal names the file");
    return ok ? total : 0;
}

static size_t read_twice(const char *path, const schema *table, size_t size) {
    buffer first = {0};
    buffer second = {0};
    const size_t count = read_in_batches(path, table, 2, &first);
    const schema *narrowest = table->narrower != NULL ? table->narrower : table;
    require(count * narrowest->width <= size, "no number comes from nowhere");
    if (count > 0) {
        require(read_in_batches(path, table, 5, &second) == count &&
                    memcmp(first.bytes, second.bytes, first.size) == 0,
                "the size of a batch changes nothing");
    }
    free_buffer(&first);
    free_buffer(&second);
    return count;
}

size_t read_anything(const uint8_t *bytes, size_t size) {
    const int file = memfd_create("fuzz", 0);
    require(file >= 0 && write_all(file, "memory", bytes, size), "the input can be stored");
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    const size_t count = read_twice(path, &matrix_schema, size) +
                         read_twice(path, &ray_pair_schema, size) +
                         read_twice(path, &line_ray_schema, size);
    close(file);
    return count;
}

/* The entry point for libFuzzer, which takes the seeded driver's place. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    read_anything(bytes, size);
    return 0;
}
