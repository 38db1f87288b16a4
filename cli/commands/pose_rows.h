/* The rows of one pose file, in memory. */
#ifndef CLI_POSE_ROWS_H
#define CLI_POSE_ROWS_H

#include "commands/pose_columns.h"
#include "text/options.h"

typedef struct pose_rows {
    const char *name;
    const schema *table;
    raygem_pose_kind kind;
    size_t count;
    double *rows;
    double *thresholds_rad, *qualities; /* NULL unless their columns were asked for */
    uint64_t *lines;                    /* of each row, if the file is text */
    uint8_t *mask;                      /* room for the inliers */
    bool is_text;
} pose_rows;

/* Free the rows even if loading them failed. */
bool load_pose_rows(const pose_columns *columns, text_options text, const char *path,
                    pose_rows *given);
void free_pose_rows(pose_rows *given);

/* Records why the library calls this row invalid, and gives false. */
bool refuse_invalid_row(const pose_rows *given, size_t index);

#endif
