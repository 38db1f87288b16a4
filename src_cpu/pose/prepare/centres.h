/* Central cameras in disguise. */
#ifndef RAYGEM_SRC_POSE_PREPARE_CENTRES_H
#define RAYGEM_SRC_POSE_PREPARE_CENTRES_H

#include "columns.h"

/* Ray pairs whose origins differ, but whose rays pass through one point in each frame, become
 * central. */
void raygem_find_hidden_centres(working_columns *rows);

#endif
