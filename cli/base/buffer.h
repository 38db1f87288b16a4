/* Memory of bounded size, and text built up in it. Running out of it ends the program. */
#ifndef CLI_BUFFER_H
#define CLI_BUFFER_H

#include "base/failure.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

__attribute__((returns_nonnull)) void *reallocate(void *memory, size_t size);
static inline void *allocate(size_t size) { return reallocate(NULL, size); }
char *copy_text(const char *text);

typedef struct buffer {
    char *bytes;
    size_t size, capacity;
} buffer;

/* Where up to `size` more bytes may be written. The caller then adds what it used to the size. */
char *reserve(buffer *to, size_t size);

void append(buffer *to, const void *bytes, size_t size);
void append_text(buffer *to, const char *text);
PRINTF_LIKE(2) void append_format(buffer *to, const char *format, ...);
void free_buffer(buffer *unwanted);

#endif
