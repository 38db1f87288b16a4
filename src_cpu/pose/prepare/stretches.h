/* Lays out a problem's rows for scoring many poses. */
#ifndef RAYGEM_SRC_POSE_PREPARE_STRETCHES_H
#define RAYGEM_SRC_POSE_PREPARE_STRETCHES_H

#include "backend/stage_routines.h"
#include "columns.h"

/* With `by_camera_pair` the rows of each large pair are copied together. Otherwise the result reads
 * the columns of `rows`, whose padding must have a sharpness of NaN. Release it with free(block).
 */
raygem_error raygem_lay_out_stretches(const working_columns *rows, int by_camera_pair,
                                      scoring_rows *laid);

#endif
