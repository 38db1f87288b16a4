/* Tells which of two tables a text holds, by trying both on its start. */
#ifndef CLI_TABLE_CHOICE_H
#define CLI_TABLE_CHOICE_H

#include "text/reader.h"

/* Replaces *table by its narrower one if the header or the first row asks for that. Nothing of the
 * input is used up. */
bool choose_text_schema(source *input, text_options options, const schema **table);

#endif
