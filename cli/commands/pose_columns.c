#include "commands/pose_columns.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Headers are matched without case, punctuation or a unit in brackets. */
static void put_key(char *key, size_t size, const char *name) {
    size_t length = 0;
    for (const char *at = name; *at != '\0' && length + 1 < size; at++) {
        if ((*at == '(' || *at == '[') && length > 0 && !isdigit((unsigned char)at[1])) {
            break;
        }
        if (isalnum((unsigned char)*at)) {
            key[length++] = (char)tolower(*at);
        }
    }
    key[length] = '\0';
}

static bool add_column(pose_columns *columns, size_t table_count, const char *name, char *key) {
    if (name == NULL) {
        return true;
    }
    put_key(key, sizeof columns->keys[0], name);
    bool is_new = *key != '\0';
    for (size_t i = 0; i < columns->tables[0].width; i++) {
        is_new = is_new && strcmp(key, columns->names[0][i]) != 0;
    }
    for (size_t t = 0; t < table_count; t++) {
        columns->names[t][columns->tables[t].width++] = key;
        columns->tables[t].short_width++;
    }
    return is_new || FAIL_USAGE("\"%s\" names no column of its own",
                                excerpt_of(name, name + strlen(name)).text);
}

static void describe_widths(pose_columns *columns, size_t table_count) {
    const size_t wide = columns->tables[0].width;
    const size_t narrow = columns->tables[1].width;
    char *widths = columns->row_widths;
    if (table_count == 1) {
        snprintf(widths, sizeof columns->row_widths, "%zu", wide);
        snprintf(columns->shapes, sizeof columns->shapes, "(n, %zu)", wide);
    } else {
        snprintf(widths, sizeof columns->row_widths, "%zu for a line or %zu for a point", wide,
                 narrow);
        snprintf(columns->shapes, sizeof columns->shapes, "(n, %zu) or (n, %zu)", wide, narrow);
    }
    for (size_t t = 0; t < table_count; t++) {
        columns->tables[t].row_widths = widths;
        columns->tables[t].shapes = columns->shapes;
    }
}

bool settle_columns(pose_columns *columns) {
    const schema *given =
        columns->kind == RAYGEM_RELATIVE_POSE ? &ray_pair_schema : &line_ray_schema;
    size_t count = 0;
    for (; given != NULL && count < 2; given = given->narrower, count++) {
        schema *table = &columns->tables[count];
        *table = *given;
        for (size_t i = 0; i < given->width; i++) {
            columns->names[count][i] = given->names[i];
        }
        table->names = columns->names[count];
        table->narrower = given->narrower != NULL ? table + 1 : NULL;
    }
    const bool ok = add_column(columns, count, columns->threshold_name, columns->keys[0]) &&
                    add_column(columns, count, columns->quality_name, columns->keys[1]);
    describe_widths(columns, count);
    return ok;
}
