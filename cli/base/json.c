#include "base/json.h"

#include <math.h>

#include "base/utf8.h"
#include "numbers/print.h"

/* JSON asks for the C0 controls. The rest are line ends to some readers of JSON Lines. */
static bool needs_escape(uint32_t code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x2028 || code == 0x2029;
}

void append_json_string(buffer *to, const char *text) {
    append_text(to, "\"");
    while (*text != '\0') {
        uint32_t code;
        const size_t length = decode_utf8(text, &code);
        if (length == 0 || needs_escape(code)) {
            append_format(to, "\\u%04x", length == 0 ? REPLACEMENT_CHARACTER : code);
        } else {
            append_text(to, code == '"' || code == '\\' ? "\\" : "");
            append(to, text, length);
        }
        text += length > 0 ? length : 1;
    }
    append_text(to, "\"");
}

void append_json_vector(buffer *to, const double *values, size_t count) {
    append_text(to, "[");
    for (size_t i = 0; i < count; i++) {
        append_text(to, i > 0 ? ", " : "");
        if (isfinite(values[i])) {
            append_number(to, values[i]);
        } else {
            append_text(to, "null");
        }
    }
    append_text(to, "]");
}

void append_json_matrix(buffer *to, const double *values, size_t side) {
    append_text(to, "[");
    for (size_t row = 0; row < side; row++) {
        append_text(to, row > 0 ? ", " : "");
        append_json_vector(to, values + row * side, side);
    }
    append_text(to, "]");
}
