#ifndef TESTS_READ_ANYTHING_H
#define TESTS_READ_ANYTHING_H

#include <stddef.h>
#include <stdint.h>

/* Gives the bytes to both readers, and aborts if one breaks a promise. Returns how many records
 * they held as matrices and as rays, together. */
size_t read_anything(const uint8_t *bytes, size_t size);

#endif
