#ifndef CLI_JSON_H
#define CLI_JSON_H

#include "base/buffer.h"

/* Bytes that are not UTF-8 become U+FFFD. */
void append_json_string(buffer *to, const char *text);

/* Numbers that are not finite become null. */
void append_json_vector(buffer *to, const double *values, size_t count);
void append_json_matrix(buffer *to, const double *values, size_t side);

#endif
