/* From one file of rows to one line of JSON. */
#ifndef CLI_POSE_FILE_H
#define CLI_POSE_FILE_H

#include <raygem/raygem.h>

#include "base/buffer.h"
#include "commands/pose_columns.h"
#include "text/options.h"

typedef struct pose_request {
    pose_columns columns;
    raygem_pose_options options;
    text_options text;
    bool wants_mask;
} pose_request;

typedef enum pose_outcome {
    POSE_FOUND,
    POSE_NOT_FOUND, /* the file is sound, and its status says why it gives no pose */
    POSE_FAILED     /* last_failure() has the cause */
} pose_outcome;

/* Appends a line, whatever the outcome. */
pose_outcome solve_pose_file(const pose_request *request, const char *path, buffer *json);

#endif
