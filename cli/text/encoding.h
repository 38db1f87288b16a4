/* Character encodings. Numbers are ASCII in UTF-8 and in every legacy code page alike, so only
 * UTF-16 and UTF-32 need decoding. */
#ifndef CLI_ENCODING_H
#define CLI_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct encoding {
    size_t unit_size;
    bool big_endian;
} encoding;

/* By the byte-order mark, or else by the zero bytes of the first characters. */
encoding detect_encoding(const unsigned char *head, size_t size);

/* Writes UTF-8, at most twice the size of the units, and returns its end. */
char *decode_units(char *to, const unsigned char *units, size_t count, encoding from);

/* Replaces typographic spaces, minus signs, quotes and full-width forms by ASCII, and drops
 * invisible marks. Works in place on a terminated line, and returns its new end. */
char *simplify_typography(char *begin, char *end);

#endif
