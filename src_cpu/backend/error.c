#include "error.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local char last_error[RAYGEM_MESSAGE_SIZE];

raygem_error raygem_fail(raygem_error error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(last_error, sizeof last_error, format, arguments);
    va_end(arguments);
    return error;
}

const char *raygem_last_error(void) { return last_error; }
