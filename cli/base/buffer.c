#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *reallocate(void *memory, size_t size) {
    void *moved = realloc(memory, size > 0 ? size : 1);
    if (moved == NULL) {
        fputs("raygem: out of memory\n", stderr);
        exit(EXIT_FAILED);
    }
    return moved;
}

char *copy_text(const char *text) {
    const size_t size = strlen(text) + 1;
    return memcpy(allocate(size), text, size);
}

char *reserve(buffer *to, size_t size) {
    if (to->bytes == NULL || size > to->capacity - to->size) {
        to->capacity = 2 * to->size + size;
        to->bytes = reallocate(to->bytes, to->capacity);
    }
    return to->bytes + to->size;
}

void append(buffer *to, const void *bytes, size_t size) {
    memcpy(reserve(to, size), bytes, size);
    to->size += size;
}

void append_text(buffer *to, const char *text) { append(to, text, strlen(text)); }

void append_format(buffer *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    vsnprintf(reserve(to, length + 1), length + 1, format, arguments);
    va_end(arguments);
    to->size += length;
}

void free_buffer(buffer *unwanted) {
    free(unwanted->bytes);
    *unwanted = (buffer){0};
}
