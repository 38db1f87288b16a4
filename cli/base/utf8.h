#ifndef CLI_UTF8_H
#define CLI_UTF8_H

#include <stddef.h>
#include <stdint.h>

enum { REPLACEMENT_CHARACTER = 0xfffd };

/* The length of the character that starts a terminated string, or 0 if it is not UTF-8. */
size_t decode_utf8(const char *text, uint32_t *code);

/* Writes up to four bytes and returns their end. */
char *encode_utf8(char *to, uint32_t code);

#endif
