/* What the records of a table are. */
#ifndef CLI_SCHEMA_H
#define CLI_SCHEMA_H

#include <stddef.h>

enum { MATRIX_SIDE = 6, MATRIX_SIZE = 36, POSE_ROW_SIZE = 12, POINT_ROW_SIZE = 9 };

typedef struct schema {
    size_t width;       /* numbers in a record */
    size_t short_width; /* numbers in the shortest row: less if a record may be a block of rows */
    const char *const *names; /* of the columns; NULL if they are numbered instead */
    const char *command;
    const struct schema *lookalike; /* another command's table, to name in a refusal */
    const struct schema
        *narrower; /* takes this one's place in a file that has its width or names */
    const char *row_widths, *shapes; /* for messages */
} schema;

extern const schema matrix_schema, ray_pair_schema, line_ray_schema, point_ray_schema;

/* Numbers in memory are floats or doubles, told apart by their size. */
static inline double real_at(const void *reals, size_t real_size, size_t index) {
    return real_size == sizeof(float) ? ((const float *)reals)[index]
                                      : ((const double *)reals)[index];
}

#endif
