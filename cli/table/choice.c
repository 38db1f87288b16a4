#include "table/choice.h"

#include <string.h>

enum { PREVIEW_SIZE = 1 << 20 };

typedef struct trial {
    bool fits; /* the layout, or in brackets the first row, is the table's */
    header names;
} trial;

static trial try_table(source preview, const schema *table, text_options options) {
    text_reader reader;
    double record[MATRIX_SIZE];
    size_t count = 0;
    const bool opened = open_text(&reader, &preview, table, options);
    const bool fits = opened && (!reader.bracketed || read_text(&reader, record, NULL, 1, &count));
    const trial found = {fits, reader.above.header};
    close_text(&reader);
    return found;
}

static bool has_name(const schema *table, const char *name) {
    for (size_t i = 0; i < table->width; i++) {
        if (strcmp(table->names[i], name) == 0) {
            return true;
        }
    }
    return false;
}

/* The narrower table's names are among the wider one's, so a faulty header of the wider table may
 * pass for a sound one of the narrower. */
static bool names_wider_column(const header *names, const schema *wider) {
    for (size_t i = 0; i < wider->width && names->match != NAMES_UNKNOWN; i++) {
        if (names->column_of[i] > 0 && !has_name(wider->narrower, wider->names[i])) {
            return true;
        }
    }
    return false;
}

bool choose_text_schema(source *input, text_options options, const schema **table) {
    source preview;
    if (!source_preview(input, PREVIEW_SIZE, &preview)) {
        return false;
    }
    const trial wide = try_table(preview, *table, options);
    if (!wide.fits && !names_wider_column(&wide.names, *table)) {
        const trial narrow = try_table(preview, (*table)->narrower, options);
        *table = narrow.fits || narrow.names.match != NAMES_UNKNOWN ? (*table)->narrower : *table;
    }
    return true;
}
