/* Tells data from the lines around it. Whatever may be a damaged row counts as data, so that it is
 * refused rather than skipped. */
#ifndef CLI_LINE_KIND_H
#define CLI_LINE_KIND_H

#include "text/lines.h"

/* Nothing but white space, separators and empty quotes. */
bool is_blank(span line);

/* The text after the comment marker, or NULL if the line is no comment. */
const char *comment_text(span line);

/* The ``` around text copied from Markdown. */
bool is_code_fence(span line);

/* Starts like a number, or stands for a missing one. */
bool resembles_number(span token);

/* `width` is the fewest numbers that a sound row has. */
bool resembles_data(span line, size_t width);

/* "Columns 1 through 8" or "1.0e+03 *": MATLAB's and Octave's display splits and rescales. */
bool is_display_caption(span line);

/* The bracket that opens a printed array, or NULL. */
const char *find_array_start(span line);

#endif
