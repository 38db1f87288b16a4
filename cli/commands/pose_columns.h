/* The columns that a pose command reads: those of its rows, then any that the user names. */
#ifndef CLI_POSE_COLUMNS_H
#define CLI_POSE_COLUMNS_H

#include <raygem/pose.h>

#include "base/failure.h"
#include "table/schema.h"

enum { MOST_POSE_COLUMNS = POSE_ROW_SIZE + 2 };

/* Once settled it points into itself, and must not move. */
typedef struct pose_columns {
    raygem_pose_kind kind; /* ray pairs; or lines, whose second table is that of points */
    const char *threshold_name, *quality_name; /* NULL unless given */

    schema tables[2];
    const char *names[2][MOST_POSE_COLUMNS];
    char keys[2][32];
    char row_widths[80], shapes[40];
} pose_columns;

bool settle_columns(pose_columns *columns);

#endif
