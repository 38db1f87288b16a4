#include "base/failure.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "base/utf8.h"

failure *last_failure(void) {
    static _Thread_local failure latest;
    return &latest;
}

void record_failure(exit_code code, const char *file, uint64_t line, const char *format, ...) {
    failure *latest = last_failure();
    latest->code = code;
    latest->line = line;
    int used = 0;
    if (file != NULL && line > 0) {
        used = sprintf(latest->message, "%.4096s: line %" PRIu64 ": ", file, line);
    } else if (file != NULL) {
        used = sprintf(latest->message, "%.4096s: ", file);
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(latest->message + used, sizeof latest->message - (size_t)used, format, arguments);
    va_end(arguments);
}

void record_system_failure(const char *file, const char *action) {
    record_failure(EXIT_FAILED, file, 0, "cannot %s: %s", action, strerror(errno));
}

bool library_ran(raygem_error error) {
    if (error == RAYGEM_OK) {
        return true;
    }
    const exit_code code = error == RAYGEM_ERROR_UNAVAILABLE ? EXIT_UNAVAILABLE
                           : error == RAYGEM_ERROR_ARGUMENT  ? EXIT_USAGE
                                                             : EXIT_FAILED;
    record_failure(code, NULL, 0, "%s", raygem_last_error());
    return false;
}

static bool is_control(uint32_t code) { return code < 0x20 || (code >= 0x7f && code < 0xa0); }

void print_failure(void) {
    buffer line = {0};
    append_text(&line, "raygem: ");
    for (const char *at = last_failure()->message; *at != '\0';) {
        uint32_t code;
        const size_t length = decode_utf8(at, &code);
        if (length == 0 || is_control(code)) {
            append_format(&line, "\\x%02x", (unsigned char)*at++);
        } else {
            append(&line, at, length);
            at += length;
        }
    }
    append_text(&line, "\n");
    fwrite(line.bytes, 1, line.size, stderr);
    free_buffer(&line);
}

excerpt excerpt_of(const char *begin, const char *end) {
    excerpt quoted;
    const int room = (int)(sizeof quoted.text - sizeof "...");
    const bool cut = end - begin > room;
    snprintf(quoted.text, sizeof quoted.text, "%.*s%s", cut ? room : (int)(end - begin), begin,
             cut ? "..." : "");
    return quoted;
}
