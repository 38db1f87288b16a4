#ifndef RAYGEM_SRC_BACKEND_ERROR_H
#define RAYGEM_SRC_BACKEND_ERROR_H

#include <raygem/core.h>

enum { RAYGEM_MESSAGE_SIZE = 512 };

/* Sets this thread's raygem_last_error() and returns `error`. */
raygem_error raygem_fail(raygem_error error, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));

#endif
