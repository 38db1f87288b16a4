#ifndef CLI_PRINT_H
#define CLI_PRINT_H

#include "base/buffer.h"

/* What printing a number may overwrite; it keeps 24 bytes at most. */
enum { NUMBER_ROOM = 48 };

/* Writes as few digits as safely read back to the same double, and returns their end. */
char *print_number(char *to, double value);

void append_number(buffer *to, double value);

#endif
