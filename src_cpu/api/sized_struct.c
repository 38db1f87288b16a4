#include "sized_struct.h"

#include <string.h>

#include "backend/error.h"

enum { LARGEST_PLAUSIBLE_SIZE = 4096 };

static size_t size_of(const void *sized) { return *(const size_t *)sized; }

static void copy_shared_fields(void *to, const void *from) {
    const size_t shared = size_of(to) < size_of(from) ? size_of(to) : size_of(from);
    memcpy((size_t *)to + 1, (const size_t *)from + 1, shared - sizeof(size_t));
}

void raygem_write_sized(void *theirs, size_t size, const void *defaults) {
    if (theirs == NULL || size < sizeof size) {
        return;
    }
    memset(theirs, 0, size);
    *(size_t *)theirs = size;
    copy_shared_fields(theirs, defaults);
}

raygem_error raygem_read_sized(void *ours, const void *theirs, size_t first_size,
                               const char *name) {
    const size_t size = size_of(theirs);
    if (size < first_size || size > LARGEST_PLAUSIBLE_SIZE) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "%s.struct_size is %zu: start from the struct's defaults function", name,
                           size);
    }
    for (size_t i = size_of(ours); i < size; i++) {
        if (((const unsigned char *)theirs)[i] != 0) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s sets a field newer than raygem %s", name,
                               raygem_version());
        }
    }
    copy_shared_fields(ours, theirs);
    return RAYGEM_OK;
}
